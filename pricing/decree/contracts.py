"""What all contracts share: when they are held, a market price (Art. 9(1)), and what comes first."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pricing.arrays import NO_DATE, Bools, Floats, Ints, bounds_of
from pricing.book.sheet import Sheet
from pricing.book.validation.duplicates import group_keys
from pricing.decree.precedence import ORDINARY, precedence
from pricing.decree.priced import Priced, combined
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.curves import CurveChoice
from pricing.market.market import Market
from pricing.market.prices import Quotes
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, call, choose


@dataclass(frozen=True)
class Side:
    """A part of the model value that is exposed to one currency; `amount` is in the contract's own currency."""

    owner: Ints
    currency: Labels
    amount: Floats


@dataclass(frozen=True, kw_only=True)
class Model:
    """A family's contracts by their ordinary rule. `sides` add up to `value`; without any, it is all in `currency`.

    `figures` are further columns that an explanation draws on, by name. `curves` are those discounted on.
    """

    sheet: Sheet
    rows: Ints
    held: Bools
    fund: Labels
    party: Labels
    table: Workings
    currency: Labels
    value: Term
    rule: Labels
    findings: Findings
    accrued: Floats | None = None
    sides: Sequence[Side] = ()
    short: Bools | None = None
    curves: CurveChoice | None = None
    figures: Mapping[str, Figure] = field(default_factory=dict)
    # For a derivative: its value at a market price.
    at_price: Callable[[Term], Term] | None = None
    # Claims by their nature; otherwise a contract is a liability when its value is negative.
    receivable: Bools | None = None
    liability: Bools | None = None


@dataclass(frozen=True, kw_only=True)
class Contracts(Priced):
    model: Model
    at_market: Bools
    quotes: Quotes | None
    spared: Bools


def settle(market: Market, model: Model, spared: Bools | None = None) -> Contracts:
    """Puts a market price, insolvency and overrides ahead of the ordinary rule.

    `spared` says which contracts are the fund's debts, where that is not to be judged by their value.
    """
    table, size, ids = model.table, len(model.rows), model.sheet.labels("id").take(model.rows)
    value, rule, ordinary = model.value, model.rule, model.findings
    at_market, quotes = np.zeros(size, bool), None
    if model.at_price:
        quotes, ordinary = market.prices.last(ids), Findings(size)
        at_market = quotes.date == market.date
        quoted_in = market.prices.sheet.labels("currency").take(np.where(at_market, quotes.row, -1))
        conversions = market.fx.convert(quoted_in.otherwise(model.currency), model.currency)
        quotes = replace(quotes, price=quotes.price * conversions.rate)
        ordinary.inherit(conversions.findings)
        published = table.input("P_m", mark("Market price"), quotes.price)
        value = choose((at_market, model.at_price(published)), default=value)
        rule = rule.where(~at_market, "Art. 9(1)")
        ordinary.inherit(quotes.findings, where=at_market | quotes.doubtful)
        ordinary.inherit(model.findings, where=~at_market)
    # A derivative that cannot be valued may be a liability, so it is not written off either.
    owed = value.value < 0 if model.liability is None else model.liability
    spared = owed | (ordinary.failed & bool(model.at_price)) if spared is None else spared
    first = precedence(market, ids, model.party, spared, model.receivable)
    agreed: Term = table.input("P_a", mark("Agreed value"), first.price, "money")
    if model.liability is not None:
        agreed = choose((model.liability & (agreed.value > 0), -agreed), default=agreed)
    price = table.step("P", mark("Value"), choose((first.step != ORDINARY, agreed), default=value), "money")
    findings = combined(market, model.sheet, model.rows, first, ordinary)
    return Contracts(
        sheet=model.sheet,
        rows=model.rows,
        ids=ids,
        currency=model.currency,
        price=price,
        rule=rule.where(first.ordinary, first.rule),
        findings=findings,
        precedence=first,
        accrued=None if model.accrued is None else np.where(first.ordinary, model.accrued, np.nan),
        price_date=np.where(at_market & first.ordinary, market.date, NO_DATE),
        model=model,
        at_market=at_market,
        quotes=quotes,
        spared=spared,
    )


def in_portfolio(market: Market, sheet: Sheet, from_date: bool = False) -> Bools:
    """A bad row stays in, so that its fund is incomplete."""
    gone = (sheet.dates("trade_date") > market.date) | (sheet.dates("settled") <= market.date)
    if from_date:
        gone |= sheet.dates("date") > market.date
    held: Bools = ~gone | market.invalid[sheet.name].failed
    return held


def workings_for(title: str, sheet: Sheet, rows: Ints | None = None) -> Workings:
    ids = sheet.labels("id") if rows is None else sheet.labels("id").take(rows)
    table = Workings(title, len(ids))
    table.caption(mark("Id"), ids.__getitem__)
    return table


def agreement_rows(market: Market, sheet: Sheet) -> Ints:
    """Each row's place on Agreements, or -1."""
    return sheet.labels("agreement").rows_in(market.book["Agreements"].labels("agreement"))


def counterparty(market: Market, sheet: Sheet) -> Labels:
    """The contract's own, else that of its agreement."""
    agreed = market.book["Agreements"].labels("counterparty").take(agreement_rows(market, sheet))
    return sheet.labels("counterparty").otherwise(agreed) if "counterparty" in sheet.spec else agreed


def fund_currency(market: Market, fund: Labels) -> Labels:
    """EUR for a fund that is not on Funds."""
    funds = market.book["Funds"]
    return funds.labels("currency").take(fund.rows_in(funds.labels("fund"))).otherwise("EUR")


def derivative(market: Market, sheet: Sheet) -> dict[str, Any]:
    """The fields of Model that are the same for every family of derivatives."""
    return {
        "sheet": sheet,
        "rows": np.arange(len(sheet)),
        "held": in_portfolio(market, sheet),
        "fund": sheet.labels("fund"),
        "party": counterparty(market, sheet),
    }


def two_sides(table: Workings, receivable: Term, liability: Term) -> tuple[Figure, Figure, Figure]:
    """Annexes 5 and 9: P = P_poh − P_zav."""
    owed_to_us = table.step("P_poh", mark("Receivable side"), receivable, "money")
    owed_by_us = table.step("P_zav", mark("Liability side"), liability, "money")
    return (
        owed_to_us,
        owed_by_us,
        table.step("P_t", mark("Theoretical value"), call("-", owed_to_us, owed_by_us), "money"),
    )


def warn_finished(findings: Findings, sheet: Sheet, rows: Ints, finished: Bools) -> None:
    def describe(row: int) -> Problem:
        id = sheet.labels("id")[rows[row]]
        message = tr("{id} has no payment left, so it is worth 0.", id=id)
        remedy = tr("Enter the day on which it was settled.")
        return Problem("warning", "finished", message, remedy, sheet.place(rows[row], "settled"), id)

    findings.remark(finished, describe)


def by_market_model(market: Market, sheet: Sheet, findings: Findings, model: str | None) -> Bools:
    """Where interest is simple at any maturity (Art. 9(5)). `model` overrules the book."""
    if model is None:
        market.needs_setting(findings, "model", ~sheet.has("model"))
        return sheet.labels("model").otherwise(str(market.book.setting("model"))).among("market")
    return np.full(len(sheet), model == "market")


@dataclass(frozen=True)
class Groups:
    """The rows of one fund and id are one contract's flows. `flows` lists those that count, contract by contract."""

    first: Ints
    of_row: Ints
    flows: Ints
    owner: Ints
    bounds: Ints

    @staticmethod
    def of(sheet: Sheet, counts: Bools) -> "Groups":
        _, first, group = np.unique(group_keys(sheet, ("fund", "id")), return_index=True, return_inverse=True)
        group = np.argsort(np.argsort(first))[group]
        flows = np.flatnonzero(counts)
        flows = flows[np.lexsort((sheet.dates("date")[flows], group[flows]))]
        return Groups(
            np.sort(first), group, flows, group[flows], bounds_of(np.bincount(group[flows], minlength=len(first)))
        )

    def any(self, rows: Bools) -> Bools:
        return np.bincount(self.of_row[rows], minlength=len(self.first)) > 0

    def lead(self, market: Market, sheet: Sheet) -> Ints:
        """The row that stands for each contract: a bad one if it has any, so that no override can hide it."""
        lead, failed = self.first.copy(), np.flatnonzero(market.invalid[sheet.name].failed)[::-1]
        lead[self.of_row[failed]] = failed
        return lead

    def label(self, labels: Labels) -> Labels:
        """The first text that any row of a contract has."""
        rows, first = np.flatnonzero(labels.given)[::-1], np.full(len(self.first), -1)
        first[self.of_row[rows]] = rows
        return labels.take(first)
