"""The lines of an exposure: each party's liabilities and the value of the derivatives (1(3))."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools
from pricing.book.sheet import Sheet
from pricing.book.sheets import DERIVATIVES
from pricing.decree.appraisal import Appraisal
from pricing.decree.contracts import Contracts, agreement_rows, workings_for
from pricing.decree.financing import is_cash, is_open, unpaid_distributions
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.market.market import Market
from pricing.problems import Findings, Problem
from pricing.workings.table import Figure, Workings
from pricing.workings.term import Term, choose, entry, fraction

# What each kind of line is called, and the paragraph that makes it count.
KINDS = {
    "bought": (mark("Securities bought"), mark("1(3), Liabilities (a)")),
    "repurchase": (mark("Repurchase price"), mark("1(3), Liabilities (b)(i)")),
    "borrowed": (mark("Securities borrowed"), mark("1(3), Liabilities (a)(i)")),
    "securities": (mark("Securities collateral"), mark("1(3), Liabilities (a)(ii)")),
    "cash": (mark("Cash collateral"), mark("1(3), Liabilities (b)(ii)")),
    "distribution": (mark("Unpaid distribution"), mark("1(3), Liabilities (c)")),
    "derivative": (mark("Derivative"), mark("1(3), Potential final settlement amount")),
}


@dataclass(frozen=True)
class Lines:
    """One kind of line, for every row of a sheet; only the `counted` rows are part of an exposure.

    `amount` is in `currency`, before its `factor`. `value` is in the agreement's currency, positive when they owe it.
    `is_open` rows keep their group going. `how` says in English where the amount came from.
    """

    kind: str
    sheet: Sheet
    counted: Bools
    is_open: Bools
    they_owe: Bools
    asset: Labels
    currency: Labels
    amount: Term
    factor: Term | None
    rate: Term
    value: Figure
    how: Labels
    findings: Findings


def lines_of(appraisal: Appraisal) -> list[Lines]:
    """`appraisal` values swaps and FRAs by the market model."""
    book, found = appraisal.market.book, list[Lines]()
    with np.errstate(all="ignore"):
        for name, family in (("Repos", _repos), ("SecurityLoans", _loans)):
            found += family(appraisal) if len(book[name]) else ()
        for name in DERIVATIVES:
            if book[name].has("agreement").any():
                found.append(_derivatives(appraisal.market, appraisal.contracts[name]))
        found += _collateral(appraisal) if len(book["Collateral"]) else ()
    return found


class _Draft:
    """A kind of line while its amount is worked out."""

    def __init__(self, market: Market, sheet: Sheet, kind: str, counted: Bools) -> None:
        self.market, self.sheet, self.kind, self.counted = market, sheet, kind, counted
        self.table: Workings = workings_for(KINDS[kind][0], sheet)
        self.findings = Findings(len(sheet))
        self.asset = self.how = Labels.repeat(None, len(sheet))

    def securities(self, appraisal: Appraisal, column: str, needed: Bools | None = None) -> tuple[Figure, Labels]:
        """The market value, accrued interest included, and its currency."""
        self.asset = self.sheet.labels(column)
        found, table = appraisal.securities.underlying(self.asset), self.table
        self.findings.inherit(found.findings, where=needed)
        self.how = found.rule
        quantity = table.input("N", mark("Quantity"), entry(self.sheet, "quantity"))
        price = table.input("P", mark("Price with interest"), found.price)
        worth = choose((found.is_debt, quantity * price / 100), default=quantity * price)
        return table.step("MV", mark("Market value"), worth, "money"), found.currency

    def lacks(self, where: Bools, column: str, message: str) -> None:
        def describe(row: int) -> Problem:
            id, remedy = self.sheet.labels("id")[row], tr("Enter margin_ratio_pct or start_value.")
            return Problem("error", "no_margin_ratio", tr(message, id=id), remedy, self.sheet.place(row, column), id)

        self.findings.error(where, describe)

    def finish(
        self, amount: Term, currency: Labels, they_owe: Bools, factor: Term | None = None, is_open: Bools | None = None
    ) -> Lines:
        """A signed amount keeps its sign where `they_owe`."""
        market, sheet, findings = self.market, self.sheet, Findings(len(self.sheet))
        wanted = market.book["Agreements"].labels("currency").take(agreement_rows(market, sheet))
        conversions = market.fx.convert(currency, wanted)
        nothing = np.zeros(len(sheet), bool) if factor is None else factor.value == 0
        weighted = (amount if factor is None else amount * factor) * conversions.rate
        signed = choose((nothing, 0.0), (they_owe, weighted), default=-weighted)
        value = self.table.step("L", mark("In the exposure"), signed, "money")
        findings.inherit(market.invalid[sheet.name])
        valid = ~findings.failed
        findings.inherit(self.findings, where=valid)
        findings.inherit(conversions.findings, where=valid & wanted.given & currency.given & ~nothing)

        def not_finite(row: int) -> Problem:
            id = sheet.labels("id")[row]
            message = tr("The terms and rates of {id} give no finite value.", id=id)
            return Problem("error", "not_finite", message, tr("Check its terms and the curve."), sheet.place(row), id)

        findings.error(~np.isfinite(value.value) & ~findings.failed & wanted.given, not_finite)
        keeps_open = self.counted if is_open is None else is_open
        owed_to_us = they_owe ^ (amount.value < 0)
        return Lines(
            self.kind, sheet, self.counted, keeps_open, owed_to_us, self.asset, currency,
            amount, factor, conversions.rate, value, self.how, findings,
        )  # fmt: skip


def _running(market: Market, sheet: Sheet) -> Bools:
    """A bad row stays in, so that its group gets no call."""
    return is_open(market, sheet) | market.invalid[sheet.name].failed


def _repos(appraisal: Appraisal) -> Iterator[Lines]:
    market, model = appraisal.market, appraisal.contracts["Repos"].model
    sheet, running, we_buy = model.sheet, _running(market, model.sheet), model.sheet.labels("side").among("buyer")
    cash = _Draft(market, sheet, "repurchase", running)
    at_start = cash.table.input("MV₀", mark("Value at the start"), entry(sheet, "start_value"), "money")
    agreed = sheet.has("margin_ratio_pct")
    source = choose((agreed, fraction(sheet, "margin_ratio_pct")), default=at_start / model.figures["cash"])
    ratio = cash.table.step("k", mark("Margin ratio"), source, "rate")
    message = mark("The repo {id} has no margin ratio, and no value at the start from which it would follow.")
    cash.lacks(~agreed & ~sheet.has("start_value"), "margin_ratio_pct", message)
    cash.how = Labels.pick((agreed, mark("agreed ratio")), default=mark("ratio at the start"))
    yield cash.finish(model.figures["total"], model.currency, we_buy, ratio)
    bought = _Draft(market, sheet, "bought", running)
    yield bought.finish(*bought.securities(appraisal, "security"), ~we_buy)
    yield _distributions(market, sheet, model.currency)


def _loans(appraisal: Appraisal) -> Iterator[Lines]:
    market, sheet = appraisal.market, appraisal.market.book["SecurityLoans"]
    loans = _Draft(market, sheet, "borrowed", _running(market, sheet))
    agreed, unsecured = sheet.has("margin_ratio_pct"), sheet.labels("unsecured").among("yes")
    opened = sheet.numbers("start_collateral") > 0
    collateral = loans.table.input("C₀", mark("Collateral at the start"), entry(sheet, "start_collateral"), "money")
    at_start = loans.table.input("MV₀", mark("Value at the start"), entry(sheet, "start_value"), "money")
    source = choose(
        (agreed, fraction(sheet, "margin_ratio_pct")), (unsecured, 0.0), (opened, collateral / at_start), default=1.0
    )
    ratio = loans.table.step("k", mark("Margin ratio"), source, "rate")
    message = mark("The loan {id} has opening collateral, but no value at the start to set it against.")
    loans.lacks(~agreed & ~unsecured & opened & ~sheet.has("start_value"), "start_value", message)
    worth, currency = loans.securities(appraisal, "security", ratio.value != 0)
    yield loans.finish(worth, currency, sheet.labels("side").among("lender"), ratio)
    yield _distributions(market, sheet, currency)


def _collateral(appraisal: Appraisal) -> Iterator[Lines]:
    market, model = appraisal.market, appraisal.contracts["Collateral"].model
    sheet, in_cash = model.sheet, is_cash(market, model.sheet.labels("asset"))
    moved, posted = ~(sheet.dates("date") > market.date), sheet.labels("direction").among("posted")
    never = np.zeros(len(sheet), bool)

    def percentage(draft: _Draft) -> Figure:
        return draft.table.input("v", mark("Valuation percentage"), fraction(sheet, "valuation_pct"), "rate")

    cash = _Draft(market, sheet, "cash", moved & in_cash)
    cash.findings.inherit(model.findings)
    cash.asset = model.currency
    yield cash.finish(model.figures["total"], model.currency, posted, percentage(cash), never)
    paper = _Draft(market, sheet, "securities", moved & ~in_cash)
    worth, currency = paper.securities(appraisal, "asset")
    yield paper.finish(worth, currency, posted, percentage(paper), never)
    yield _distributions(market, sheet, currency.where(~in_cash, model.currency), moved)


def _distributions(market: Market, sheet: Sheet, currency: Labels, where: Bools | bool = True) -> Lines:
    unpaid = _Draft(market, sheet, "distribution", (np.nan_to_num(sheet.numbers("distribution")) != 0) & where)
    amount = unpaid.table.input("D", mark("Unpaid distribution"), entry(sheet, "distribution"), "money")
    unpaid.findings.inherit(unpaid_distributions(sheet))
    return unpaid.finish(amount, currency, np.ones(len(sheet), bool))


def _derivatives(market: Market, contracts: Contracts) -> Lines:
    """A close-out amount, so neither an override nor an insolvency changes it."""
    model, sheet = contracts.model, contracts.sheet
    draft = _Draft(market, sheet, "derivative", model.held & sheet.has("agreement"))
    table, quoted = draft.table, sheet.has("bid_value") & sheet.has("ask_value")
    bid = table.input("bid", mark("Bid value"), entry(sheet, "bid_value"), "money")
    ask = table.input("ask", mark("Ask value"), entry(sheet, "ask_value"), "money")
    # A future's model is only a stand-in for its price; any other price serves where the model gives nothing.
    priced = ~quoted & contracts.at_market & (model.findings.failed | (sheet.name == "Futures"))
    amount = choose((quoted, (bid + ask) / 2), default=model.value)
    if model.at_price and contracts.quotes:
        published = table.input("P_m", mark("Market price"), contracts.quotes.price)
        amount = choose((priced, model.at_price(published)), default=amount)
        draft.findings.inherit(contracts.quotes.findings, where=priced)
    draft.findings.inherit(model.findings, where=~quoted & ~priced)
    draft.how = Labels.pick((quoted, mark("mid quote")), (priced, mark("market price")), default=mark("market model"))

    def describe(row: int) -> Problem:
        id = sheet.labels("id")[row]
        message = (
            tr("The bid value of {id} is above its ask value.", id=id)
            if quoted[row]
            else tr("{id} has only one of bid_value and ask_value, so it is not used.", id=id)
        )
        return Problem("warning", "close_out_quote", message, tr("Check both."), sheet.place(row, "bid_value"), id)

    draft.findings.remark((bid.value > ask.value) | (sheet.has("bid_value") != sheet.has("ask_value")), describe)
    close_out = table.step("CO", mark("Close-out value"), amount, "money")
    finished = np.zeros(len(sheet), bool)
    if "receivable" in model.figures:
        finished = (model.figures["receivable"].value == 0) & (model.figures["liability"].value == 0)
    running = draft.counted & ~(finished & (close_out.value == 0))
    return draft.finish(close_out, model.currency, np.ones(len(sheet), bool), is_open=running)
