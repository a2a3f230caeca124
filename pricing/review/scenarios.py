"""What if? The book valued again with its curves, premiums, share prices and FX rates moved."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from pricing.arrays import Bools, Floats, Ints, at, given, round_half_away
from pricing.book.book import Book
from pricing.book.validation import validate
from pricing.conventions.currencies import major
from pricing.decree.appraisal import Appraisal, Shock
from pricing.decree.contracts import Contracts
from pricing.decree.equities import Equities
from pricing.decree.holdings import Holdings
from pricing.decree.options import Options
from pricing.decree.securities import HeldPremiums
from pricing.labels import Labels
from pricing.language import mark, tr
from pricing.problems import AliquotError, Problem
from pricing.reports.report import Block, Report
from pricing.reports.table import Field, Table, money, number
from pricing.review.portfolio import scratch
from pricing.review.positions import Held, Progress, errors_of, unwatched
from pricing.valuation import Valuation

# A twist turns between these maturities, in days.
SHORT_END, LONG_END = 2 * 365, 10 * 365


@dataclass(frozen=True)
class Move:
    """One row of Scenarios."""

    currency: str = ""
    rates_bp: float = 0
    short_bp: float = 0
    long_bp: float = 0
    premium_bp: float = 0
    shares_pct: float = 0
    fx_pct: float = 0

    def covers(self, currency: Labels) -> Bools:
        return currency.map(lambda code: major(self.currency) in ("", major(code)), not self.currency, bool)


READY_MADE = {
    mark("Rates +100 bp"): Move(rates_bp=100),
    mark("Rates −100 bp"): Move(rates_bp=-100),
    mark("Steeper: short −50, long +50 bp"): Move(short_bp=-50, long_bp=50),
    mark("Flatter: short +50, long −50 bp"): Move(short_bp=50, long_bp=-50),
    mark("Premiums +100 bp"): Move(premium_bp=100),
    mark("Shares −20 %"): Move(shares_pct=-20),
    mark("Foreign currencies −10 %"): Move(fx_pct=-10),
    mark("Crisis: shares −30 %, premiums +150, rates −50 bp"): Move(rates_bp=-50, premium_bp=150, shares_pct=-30),
}


def scenarios_of(book: Book) -> dict[str, list[Move]]:
    """The user's own, then the ready-made ones. A scenario with an invalid row is left out whole."""
    sheet, failed = book["Scenarios"], validate(book).findings["Scenarios"].failed
    names, own = sheet.labels("scenario"), dict[str, list[Move]]()
    spoilt = {"", *names.take(np.flatnonzero(failed)).distinct()}
    for row in (row for row in range(len(sheet)) if names[row] not in spoilt):
        figures = {one.name: float(sheet.numbers(one.name)[row]) for one in fields(Move)[1:]}
        own.setdefault(names[row], []).append(Move(sheet.labels("currency")[row], **figures))
    return own | {tr(name): [move] for name, move in READY_MADE.items() if tr(name) not in {*own, *spoilt}}


def run_scenarios(
    valuation: Valuation, fund: str | None = None, only: Sequence[str] = (), progress: Progress = unwatched
) -> Report:
    """The tables are `scenarios`, by fund, and `positions`, which lists those that move."""
    every, held, funds = scenarios_of(valuation.book), Held(valuation), valuation.appraisal.funds
    if unknown := [name for name in only if name not in every]:
        raise AliquotError(
            tr("There is no scenario {name}. There are: {names}.", name=unknown[0], names="; ".join(every))
        )
    chosen, shocker = list(only or every), _Shocker(valuation.appraisal)
    lines, changes = [], np.zeros((len(chosen), len(held)))
    for done, name in enumerate(chosen):
        progress(done, len(chosen))
        changes[done] = round_half_away(held.total(held.slots, shocker.change(every[name])))
        total = np.bincount(held.fund.rows_in(funds.names) + 1, changes[done], len(funds.names) + 1)[1:]
        change = np.where(funds.complete, np.round(total, 2), np.nan) + 0.0
        after = replace(funds, valued=np.round(funds.valued + change, 2))
        columns = {"fund": funds.names.texts, "currency": funds.currency.texts, "change": change, "nav": after.nav}
        columns |= {
            "change_pct": change / np.where(funds.nav == 0, np.nan, funds.nav) * 100,
            "unit_value": after.unit_value,
        }
        lines += [{"scenario": name} | {key: one[row] for key, one in columns.items()} for row in range(len(change))]
    table = Table.from_rows(
        "scenarios", tr("By fund"), _fields(), [one for one in lines if fund in (None, one["fund"])]
    )
    shown = given(held.value) & (held.fund.among(fund) if fund else True)
    blocks: list[Block] = [table, _positions(held, chosen, changes, shown)]
    of_sheet = [one for one in validate(valuation.book).problems(["Scenarios"]) if one.place.sheet == "Scenarios"]
    problems = [*errors_of(valuation, fund), *of_sheet, *_unmoved(valuation, fund)]
    return Report(tr("Scenarios"), str(valuation.date), blocks, {"valuation_date": valuation.date}, problems)


class _Shocker:
    def __init__(self, appraisal: Appraisal) -> None:
        self.appraisal, self.book = appraisal, scratch(appraisal.market.book)
        # Debt at a market price comes back from its implied premium only to the solver's precision.
        self.base = self._appraise([], "")

    def change(self, moves: list[Move]) -> Floats:
        """For each position. "All currencies" means something else to each fund's currency."""
        funds, base = self.appraisal.funds, self.base
        homes = funds.currency.distinct() if any(move.fx_pct and not move.currency for move in moves) else [""]
        change = np.full(len(base), np.nan)
        for home in homes:
            shocked = self._appraise(moves, major(home))
            before = dict(zip(map(id, shocked.holdings), base.holdings, strict=True))
            worth = shocked.numbers(lambda part, before=before: _worth(part, before[id(part)]))  # type: ignore[misc]
            mine = at(funds.currency.among(home), funds.of_position) if home else True
            change = np.where(mine, worth - base.exact, change)
        return np.where(given(self.appraisal.value), change, np.nan)

    def _appraise(self, moves: list[Move], home: str) -> Appraisal:
        book, held = self.book, self.appraisal.securities.held_premiums
        currency, owners = book["Bonds"].labels("currency"), _curve_currencies(book)
        premiums = held.bonds + sum(move.premium_bp / 1e4 * move.covers(currency) for move in moves)

        def shift(curve: str, days: Ints) -> Floats:
            total = np.zeros(len(days))
            for move in (move for move in moves if major(move.currency) in ("", owners.get(curve, curve))):
                total += move.rates_bp + np.interp(days, (SHORT_END, LONG_END), (move.short_bp, move.long_bp))
            return total / 1e4

        moved = _with_rates_moved(_with_shares_moved(book, moves), moves, home)
        return Appraisal(moved, self.appraisal.market.date, Shock(shift, HeldPremiums(premiums, held.paper)))


def _worth(part: Holdings, base: Holdings) -> Floats:
    """A derivative at a market price moves by as much as its model does; what is already fixed does not move."""
    now, was, amount = part.priced, base.priced, part.amount.value
    if isinstance(now, Contracts) and isinstance(was, Contracts):
        follows = now.at_market & now.precedence.ordinary & ~_has_duration(now) & ~was.model.findings.failed
        amount = amount + np.where(follows, now.model.value.value - was.model.value.value, 0)[part.instrument]
        if isinstance(now.model, Options):
            amount = np.where(now.model.expired[part.instrument], base.amount.value, amount)
    elif isinstance(now, Equities):
        amount = np.where(at(now.rule.among("Art. 7(2)"), part.instrument), base.amount.value, amount)
    worth: Floats = amount * part.conversions.rate.value
    return worth


def _has_duration(contracts: Contracts) -> Bools:
    return contracts.sheet.has("duration")[contracts.rows]


def _unmoved(valuation: Valuation, fund: str | None) -> list[Problem]:
    found = [one for one in valuation.risk.problem_list if one.code == "no_duration"]
    found = [
        replace(one, message=tr("The price of {id} implies no risk premium, so no rate moves it.", id=one.id))
        for one in found
    ]
    for contracts in valuation.appraisal.contracts.values():
        stuck = contracts.at_market & contracts.model.held & contracts.model.findings.failed & ~_has_duration(contracts)
        for row in np.flatnonzero(stuck & (contracts.model.fund.among(fund) if fund else True)).tolist():
            message = tr("{id} has a market price and no model value, so it moves with FX only.", id=contracts.ids[row])
            remedy, place = tr("Give it an underlying or a duration."), contracts.sheet.place(contracts.rows[row])
            found.append(Problem("warning", "not_shocked", message, remedy, place, contracts.ids[row]))
    return found


def _curve_currencies(book: Book) -> dict[str, str]:
    """A curve that is named like an index belongs to the currency of what floats on it."""
    legs = ((book["Bonds"], ""), (book["FRAs"], ""), (book["Swaps"], "receive_"), (book["Swaps"], "pay_"))
    return {
        index.upper(): major(sheet.labels(leg + "currency")[int(sheet.labels(leg + "index").among(index).argmax())])
        for sheet, leg in legs
        for index in sheet.labels(leg + "index").distinct()
    }


def _with_shares_moved(book: Book, moves: list[Move]) -> Book:
    """The whole history moves, so that no volatility does."""
    if not any(move.shares_pct for move in moves):
        return book
    shares, prices = book["Equities"], book["Prices"]
    is_equity = ~shares.has("duration") & ~shares.labels("kind").among("property_fund")
    percent = sum(move.shares_pct * move.covers(shares.labels("currency")) for move in moves) * is_equity
    factor = np.maximum(1 + percent / 100, 0.01)
    moved = prices.numbers("price") * at(factor, prices.labels("id").rows_in(shares.labels("id")), 1.0)
    issued = shares.with_column("issue_price", shares.numbers("issue_price") * factor)
    return book.with_sheets(prices.with_column("price", moved), issued)


def _with_rates_moved(book: Book, moves: list[Move], home: str) -> Book:
    if not any(move.fx_pct for move in moves):
        return book

    def strength(code: str) -> float:
        moving = (move for move in moves if (major(move.currency) == code if move.currency else code != home))
        return max(1 + sum(move.fx_pct for move in moving) / 100, 0.01)

    sheet = book["FxRates"]
    base, quote = (sheet.labels(name).map(strength, 1.0, float) for name in ("base", "quote"))
    return book.with_sheets(sheet.with_column("rate", sheet.numbers("rate") * base / quote))


def _fields() -> list[Field]:
    return [
        Field("scenario", tr("Scenario")),
        Field("fund", tr("Fund")),
        Field("currency", tr("Currency"), detail=True),
        money("change", tr("Change")),
        number("change_pct", tr("Change (%)"), 2),
        money("nav", tr("NAV")),
        number("unit_value", tr("Unit value"), 6),
    ]


def _positions(held: Held, names: list[str], changes: Floats, shown: Bools) -> Table:
    scenario, keys = np.nonzero((changes != 0) & shown)
    order = np.lexsort((-np.abs(changes[scenario, keys]), scenario))
    scenario, keys = scenario[order], keys[order]
    columns = [
        (Field("scenario", tr("Scenario")), Labels(scenario, names)),
        (Field("fund", tr("Fund")), held.fund.take(keys)),
        (Field("id", tr("Id")), held.ids.take(keys)),
        (Field("name", tr("Name")), held.column("name")[keys]),
        (money("value", tr("Value")), held.value[keys]),
        (money("change", tr("Change")), changes[scenario, keys]),
    ]
    return Table.of("positions", tr("By position"), columns)
