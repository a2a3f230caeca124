"""From an instrument's price to a position's value in its fund's currency, the only figure that is rounded."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at, given
from pricing.book.sheet import Sheet
from pricing.decree.bonds import Bonds
from pricing.decree.contracts import Contracts, fund_currency
from pricing.decree.precedence import NO_ASSETS
from pricing.decree.priced import Priced
from pricing.decree.securities import Securities
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.fx import Conversions
from pricing.market.market import Market
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, call, choose, entry


@dataclass(frozen=True)
class Holdings:
    """The positions in one family. `rows` are on `sheet`: Positions, or the contracts' own.

    `instrument` is each one's row in `priced`. `amount` is in the instrument's currency, `value` and its
    unrounded `exact` in the fund's. Where `failed`, those mean nothing and `findings` says why.
    """

    sheet: Sheet
    rows: Ints
    fund: Labels
    ids: Labels
    priced: Priced
    instrument: Ints
    amount: Term
    accrued: Floats
    conversions: Conversions
    exact: Floats
    value: Figure
    findings: Findings
    failed: Bools


def security_holdings(securities: Securities) -> list[Holdings]:
    """A position whose id names no security goes with the shares, and fails there."""
    market = securities.market
    sheet, located = market.book["Positions"], securities.locate(market.book["Positions"].labels("id"))
    located[2][securities.redeemed_lots] = len(securities.equities.sheet) + np.arange(len(securities.redeemed_lots))
    members = (located[0] >= 0, located[1] >= 0, (located[0] < 0) & (located[1] < 0))
    holdings = []
    for family, found, member in zip(securities.families, located, members, strict=True):
        rows = np.flatnonzero(member)
        if not len(rows):
            continue
        instrument, fund = found[rows], sheet.labels("fund").take(rows)
        table = _table(mark("Security positions"), fund, sheet.labels("id").take(rows))
        quantity = table.input("N", mark("Quantity"), entry(sheet, "quantity", rows))
        price = family.price.at(instrument)
        if isinstance(family, Bonds) and given(family.due.value).any():
            bought_ex = sheet.dates("acquired")[rows] >= family.flows.due_from[instrument]
            due = family.due.at(instrument)
            price = price + choose((given(due.value) & ~bought_ex, due), default=0)
        worth = quantity * price / 100 if family.is_debt else quantity * price
        amount = table.step("A", mark("Value in its currency"), worth, "money")
        accrued = None if family.accrued is None else quantity.value * family.accrued[instrument] / 100
        holdings.append(_in_fund(market, table, sheet, rows, fund, family, instrument, amount, accrued))
    return holdings


def contract_holdings(market: Market, contracts: Contracts) -> Holdings:
    held = np.flatnonzero(contracts.model.held)
    fund = contracts.model.fund.take(held)
    table = _table(mark("Contract positions"), fund, contracts.ids.take(held))
    accrued = None if contracts.accrued is None else contracts.accrued[held]
    return _in_fund(
        market, table, contracts.sheet, contracts.rows[held], fund, contracts, held, contracts.price.at(held), accrued
    )


def _table(title: str, fund: Labels, ids: Labels) -> Workings:
    table = Workings(title, len(ids))
    table.caption(mark("Fund"), fund.__getitem__)
    table.caption(mark("Id"), ids.__getitem__)
    return table


def _in_fund(
    market: Market,
    table: Workings,
    sheet: Sheet,
    rows: Ints,
    fund: Labels,
    priced: Priced,
    instrument: Ints,
    amount: Term,
    accrued: Floats | None,
) -> Holdings:
    ids, findings, funds = sheet.labels("id").take(rows), Findings(len(rows)), market.book["Funds"]
    home = fund_currency(market, fund)
    # Nothing is nothing in any currency, so a write-off needs no rate.
    currency = priced.currency.take(instrument).where(at(priced.precedence.step, instrument) != NO_ASSETS, home)
    conversions = market.fx.convert(currency, home)
    exact = amount * conversions.rate
    value = table.step("V", mark("Value in the fund's currency"), call("round", exact), "money")

    findings.inherit(market.invalid[sheet.name], rows)
    findings.inherit(priced.findings, instrument)
    findings.inherit(conversions.findings, where=currency.given)
    if unread := [row for row, column in funds.bad if column == "currency"]:
        listed = fund.rows_in(funds.labels("fund"))
        findings.inherit(market.invalid["Funds"], listed, np.isin(listed, unread))

    def not_a_number(row: int) -> Problem:
        message = tr("The terms and rates of {id} give no finite value.", id=ids[row])
        return Problem(
            "error", "not_finite", message, tr("Check its terms and the curve."), sheet.place(rows[row]), ids[row]
        )

    findings.error(~(np.abs(value.value) < 1e15) & ~findings.failed, not_a_number)
    accrued = np.full(len(rows), np.nan) if accrued is None else accrued
    return Holdings(
        sheet,
        rows,
        fund,
        ids,
        priced,
        instrument,
        amount,
        accrued,
        conversions,
        exact.value,
        value,
        findings,
        findings.failed,
    )
