"""Long, short and net by fund and currency; the overall position and its capital charge."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at
from pricing.book.sheets import VALUED
from pricing.conventions import currencies
from pricing.conventions.dates import as_date
from pricing.decree.appraisal import Appraisal
from pricing.decree.contracts import Contracts, fund_currency
from pricing.decree.holdings import Holdings
from pricing.desk.fx_positions.exposures import exposures, has_fixed_value
from pricing.desk.problems import gathered
from pricing.explain.classes import asset_class
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.problems import Findings, Problem

GOLD = "XAU"
FREE_SHARE_OF_OWN_FUNDS = 0.02
CAPITAL_RATE = 0.08
ITEM = mark("at spot")
CATEGORIES = {
    "participation": mark("Participation"),
    "net_investment_hedge": mark("Hedge of a net investment"),
    "forecast_transaction": mark("Forecast transaction"),
    "firm_commitment": mark("Firm commitment"),
    "own_equity": mark("Own equity"),
}


@dataclass(frozen=True)
class Parts:
    """What the positions are made of. `amount` is in the fund's currency, and NaN where it is not known.

    `basis` says in English how it was found. A blank currency could be any.
    """

    fund: Labels
    currency: Labels
    ids: Labels
    name: Labels
    kind: Labels
    basis: Labels
    amount: Floats

    @staticmethod
    def joined(parts: list["Parts"]) -> "Parts":
        names = ("fund", "currency", "ids", "name", "kind", "basis")
        labels = {name: Labels.join([getattr(one, name) for one in parts]) for name in names}
        return Parts(**labels, amount=np.concatenate([one.amount for one in parts]))


class FxPositions:
    """`fund`, `currency`, `long`, `short` and `net` have a row for each position; `of_part` is each part's row.

    `overall`, `charge` and the like have one for each of `funds`. Whatever lacks an input is NaN.
    """

    def __init__(self, appraisal: Appraisal) -> None:
        self.appraisal, self.market = appraisal, appraisal.market
        self.book, self.date = self.market.book, as_date(self.market.date)
        self._found: list[tuple[str, Problem]] = []
        self.funds = Labels.of(dict.fromkeys([*appraisal.funds.names.texts, *self._items_funds]))
        self.home = fund_currency(self.market, self.funds)
        parts = [one for holdings in appraisal.holdings for one in self._of_holdings(holdings)]
        self.parts = Parts.joined([*parts, self._of_items()])
        self._add_up()
        self._overall()

    def problems(self, fund: str | None = None) -> list[Problem]:
        """Those of the valuation are told only where they touch a foreign currency."""
        found = [problem for owner, problem in self._found if fund is None or owner in (fund, "")]
        found += [note for note in self.market.validation.notes(VALUED) if note.severity == "error"]
        for name in self.funds.take(np.flatnonzero(self.complete & self.has_nav & np.isnan(self.nav))).distinct():
            if fund in (None, name):
                message = tr("{fund} has no NAV, so its positions are not shown as a share of it.", fund=name)
                found.append(Problem("warning", "no_nav", message, tr("Correct the errors of its valuation.")))
        return gathered(self.market, ("Funds", "FxItems"), found)

    @cached_property
    def spot(self) -> Floats:
        """Of each position: units of the fund's currency for one of its own."""
        return self.market.fx.convert(self.currency, self.home.take(self.fund_row)).rate.value

    @property
    def _items_funds(self) -> list[str]:
        return self.book["FxItems"].labels("fund").distinct()

    def _money(self, currency: Labels) -> Labels:
        """Pence are pounds, and a currency that the euro replaced is the euro."""
        return currency.rename(
            lambda code: "EUR" if currencies.fixed_euro_rate(code, self.date) else currencies.major(code)
        )

    def _foreign(self, currency: Labels, fund: Labels, amount: Floats) -> Bools:
        foreign: Bools = ~currency.same_as(self._money(fund_currency(self.market, fund))) & (amount != 0)
        return foreign

    def _of_holdings(self, holdings: Holdings) -> list[Parts]:
        priced, parts = holdings.priced, []
        counts, lacks = np.zeros(len(holdings.rows), bool), np.zeros(len(holdings.rows), bool)
        for exposure in exposures(self.appraisal, holdings):
            currency = self._money(exposure.currency)
            kept = np.flatnonzero(self._foreign(currency, holdings.fund.take(exposure.holding), exposure.amount))
            unknown = kept[np.isnan(exposure.amount[kept])]
            lacks[exposure.holding[unknown]] = True
            rows, sheet = exposure.holding[kept], priced.sheet
            counts[rows] = True
            source = at(priced.rows, holdings.instrument[rows])
            names = sheet.labels("name").take(source) if "name" in sheet.spec else Labels.repeat(None, len(rows))
            fund, ids, kind = holdings.fund.take(rows), holdings.ids.take(rows), asset_class(sheet, source)
            basis, amount = exposure.basis.take(kept), exposure.amount[kept]
            parts.append(Parts(fund, currency.take(kept), ids, names, kind, basis, amount))
        self._note(holdings.findings, holdings.fund, holdings.ids, lacks | (counts & ~holdings.failed))
        self._note_unexplained(holdings, lacks & ~holdings.failed)
        if isinstance(priced, Contracts):
            self._note(self._hidden_legs(holdings, priced), holdings.fund, holdings.ids, ~holdings.failed)
        return parts

    def _note(self, findings: Findings, fund: Labels, ids: Labels, where: Bools) -> None:
        for row, problem in findings.each(where):
            if problem.severity == "error" and ids[row] and problem.id != ids[row]:
                message = tr("{id} has no value.", id=ids[row])
                problem = replace(problem, id=ids[row], message=f"{message} {problem.message}")
            self._found.append((fund[row] if problem.id else "", problem))

    def _note_unexplained(self, holdings: Holdings, where: Bools) -> None:
        """A written-off position needs no rate for its value, but does for its book value."""
        if where.any():
            home = fund_currency(self.market, holdings.fund)
            conversions = self.market.fx.convert(holdings.priced.currency.take(holdings.instrument), home)
            self._note(conversions.findings, holdings.fund, holdings.ids, where)

    def _hidden_legs(self, holdings: Holdings, contracts: Contracts) -> Findings:
        two_currencies = np.zeros(len(contracts.rows), bool)
        for side in contracts.model.sides:
            two_currencies[side.owner[~side.currency.same_as(contracts.currency.take(side.owner))]] = True

        def describe(row: int) -> Problem:
            id, currency = holdings.ids[row], contracts.currency[holdings.instrument[row]]
            message = tr(
                "{id} stands at a market price or an agreed value in {currency}, so its legs give no position.",
                id=id,
                currency=currency,
            )
            remedy = tr("To count them, enter them on FxItems.")
            return Problem("warning", "legs_not_counted", message, remedy, holdings.sheet.place(holdings.rows[row]), id)

        findings = Findings(len(holdings.rows))
        findings.remark((two_currencies & has_fixed_value(contracts))[holdings.instrument], describe)
        return findings

    def _of_items(self) -> Parts:
        sheet, invalid = self.book["FxItems"], self.market.invalid["FxItems"].failed
        fund, ids, category = sheet.labels("fund"), sheet.labels("id"), sheet.labels("category")
        conversions = self.market.fx.convert(sheet.labels("currency"), fund_currency(self.market, fund))
        self.item_values: Floats = np.where(invalid, np.nan, sheet.numbers("amount") * conversions.rate.value)
        self.left_out: Bools = category.among("own_equity")
        currency = self._money(sheet.labels("currency"))
        counts = ~self.left_out & self._foreign(currency, fund, self.item_values)
        self._note(conversions.findings, fund, ids, counts & ~invalid)
        rows, kind = np.flatnonzero(counts), category.rename(lambda name: tr(CATEGORIES[name]))
        nameless, basis = Labels.repeat(None, len(rows)), Labels.repeat(ITEM, len(rows))
        return Parts(
            fund.take(rows), currency.take(rows), ids.take(rows), nameless, kind.take(rows), basis,
            self.item_values[rows],
        )  # fmt: skip

    def _add_up(self) -> None:
        parts, codes = self.parts, Labels.of(sorted(self.parts.currency.names))
        fund, currency = parts.fund.rows_in(self.funds), parts.currency.rows_in(codes)
        placed = (fund >= 0) & (currency >= 0)
        keys, slot = np.unique(fund[placed] * len(codes) + currency[placed], return_inverse=True)
        self.of_part: Ints = np.full(len(fund), -1)
        self.of_part[placed] = slot
        self.fund_row: Ints = keys // max(len(codes), 1)
        self.fund, self.currency = self.funds.take(self.fund_row), codes.take(keys % max(len(codes), 1))
        amount = parts.amount[placed]
        self.long: Floats = np.bincount(slot, np.maximum(amount, 0), len(keys)).astype(float)
        self.short: Floats = np.bincount(slot, np.minimum(amount, 0), len(keys)).astype(float)
        self.net: Floats = self.long + self.short
        gaps = np.bincount(fund[np.isnan(parts.amount)] + 1, minlength=len(self.funds) + 1)
        unread = any(note.severity == "error" for note in self.market.validation.notes((*VALUED, "FxItems")))
        self._listed = self.funds.rows_in(self.book["Funds"].labels("fund"))
        self.complete: Bools = (gaps[1:] == 0) & ~at(self.market.invalid["Funds"].failed, self._listed)
        self.complete &= not (gaps[0] or unread)

    def _overall(self) -> None:
        funds, sheet, is_gold = self.appraisal.funds, self.book["Funds"], self.currency.among(GOLD)

        def total(values: Floats) -> Floats:
            return np.where(self.complete, np.bincount(self.fund_row, values, len(self.funds)), np.nan)

        self.net_longs = total(np.where(is_gold, 0, np.maximum(self.net, 0)))
        self.net_shorts = total(np.where(is_gold, 0, np.minimum(self.net, 0)))
        self.gold = total(np.where(is_gold, np.abs(self.net), 0))
        self.overall: Floats = np.maximum(self.net_longs, -self.net_shorts) + self.gold
        self.own_funds: Floats = at(sheet.numbers("own_funds"), self._listed)
        self.limit: Floats = self.own_funds * FREE_SHARE_OF_OWN_FUNDS
        charged = np.where(self.overall > self.limit, self.overall * CAPITAL_RATE, 0)
        self.charge: Floats = np.where(np.isnan(self.overall + self.limit), np.nan, charged)
        # A bank has own funds and no units; a share of its net assets would mean nothing.
        self.has_nav: Bools = at(sheet.has("units"), self._listed) | np.isnan(self.own_funds)
        self.nav: Floats = np.where(self.has_nav, at(funds.nav, self.funds.rows_in(funds.names), 0.0), np.nan)

    def share_of_nav(self, amount: Floats, fund_row: Ints) -> Floats:
        """In percent."""
        return amount / np.where(self.nav > 0, self.nav, np.nan)[fund_row] * 100
