"""The swap-point table, one instrument's explanation, and the cost of holding it."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.arrays import at, first_given
from pricing.conventions import currencies
from pricing.desk.swap_points import order
from pricing.desk.swap_points.points import SwapPoints
from pricing.explain.steps import worked
from pricing.labels import Labels
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports import words
from pricing.reports.report import Block, Chart, Facts, Formula, Heading, Paragraph, Report, Series
from pricing.reports.table import Field, Table, money, number
from pricing.workings.formula import Cell, references
from pricing.workings.printing import shown
from pricing.workings.table import Figure
from pricing.workings.term import Term


@dataclass(frozen=True)
class Holding:
    """A position that is opened on `start` and closed on `end`."""

    start: dt.date
    end: dt.date
    lots: float = 1.0

    def __post_init__(self) -> None:
        if self.end < self.start:
            raise AliquotError(tr("A position cannot be closed before it is opened."))
        if not 0 < self.lots < math.inf:
            raise AliquotError(tr("The number of lots must be above zero."))

    @property
    def nights(self) -> int:
        return (self.end - self.start).days


def live_columns(points: SwapPoints) -> list[tuple[Field, Term]]:
    """The figures of the published table."""
    long, short, account = points.long, points.short, points.account
    return [
        (number("long", tr("Long (points)"), 4), long.points),
        (number("short", tr("Short (points)"), 4), short.points),
        (money("long_cash", tr("Long per lot")), long.cash),
        (money("short_cash", tr("Short per lot")), short.cash),
        (money("long_account", tr("Long in {currency}", currency=account)), long.in_account),
        (money("short_account", tr("Short in {currency}", currency=account)), short.in_account),
        (number("long_yearly_pct", tr("Long (% a year)"), 2), long.yearly * 100),
        (number("short_yearly_pct", tr("Short (% a year)"), 2), short.yearly * 100),
        (number("margin_pct", tr("Margin (%)"), 2), points.margin * 100),
    ]


def points_table(points: SwapPoints) -> Table:
    figures: list[tuple[Field, object]] = [(field, points.shown(one)) for field, one in live_columns(points)]
    figures.insert(2, (Field("currency", tr("Currency")), points.quote))
    if points.margin_pct is not None:
        agreed = points.at_margin(None)
        long = points.shown(points.long.points) - agreed.shown(agreed.long.points)
        short = points.shown(points.short.points) - agreed.shown(agreed.short.points)
        figures[2:2] = [
            (number("long_change", tr("Change, long"), 4), long),
            (number("short_change", tr("Change, short"), 4), short),
        ]
    note = tr("For one night. A positive figure is credited to the client, a negative one is charged.")
    return Table.of("swap_points", tr("Swap points"), [(Field("symbol", tr("Symbol")), points.symbol), *figures], note)


def rate_table(points: SwapPoints, codes: Sequence[str]) -> Table:
    """The reference rate and basis in force: the book's, else those of Annex 1."""
    sheet, annex, currency = points.book["CfdRates"], order.annex_1(), Labels.of(codes)
    rows = currency.rows_in(sheet.labels("currency"))
    names = currency.rename(lambda code: annex[code].name if code in annex else None)
    bases = currency.map(lambda code: annex[code].basis if code in annex else order.USUAL_BASIS, None, float)
    return Table.of(
        "rates",
        tr("Interest rates"),
        [
            (Field("currency", tr("Currency")), currency),
            (number("rate_pct", tr("Rate (%)"), 3), at(sheet.numbers("rate_pct"), rows)),
            (number("basis", tr("Days a year"), 0), first_given(at(sheet.numbers("basis"), rows), bases)),
            (Field("rate_name", tr("Reference rate")), sheet.labels("rate_name").take(rows).otherwise(names)),
        ],
    )


def carry_chart(points: SwapPoints) -> Chart:
    rows = np.flatnonzero(~points.failed)
    names = points.symbol.texts[rows]
    sides = ((tr("Long"), points.long), (tr("Short"), points.short))
    series = [Series(name, names, side.yearly.value[rows] * 100, "bars") for name, side in sides]
    return Chart(tr("Carry of long and short positions"), "", tr("% of the price a year"), series)


def holding_table(points: SwapPoints, holding: Holding) -> Table:
    """Every calendar night counts, at today's points."""
    nights, size, account = holding.nights, holding.nights * holding.lots, points.account
    long, short = points.long, points.short
    return Table.of(
        "holding",
        tr("Holding from {start} to {end}", start=holding.start, end=holding.end),
        [
            (Field("symbol", tr("Symbol")), points.symbol),
            (number("nights", tr("Nights"), 0), np.full(len(points), nights)),
            (number("long", tr("Long (points)"), 4), points.shown(long.points) * nights),
            (number("short", tr("Short (points)"), 4), points.shown(short.points) * nights),
            (Field("currency", tr("Currency")), points.quote),
            (money("long_cash", tr("Long")), points.shown(long.cash) * size),
            (money("short_cash", tr("Short")), points.shown(short.cash) * size),
            (money("long_account", tr("Long in {currency}", currency=account)), points.shown(long.in_account) * size),
            (
                money("short_account", tr("Short in {currency}", currency=account)),
                points.shown(short.in_account) * size,
            ),
        ],
        tr("Lots: {lots}. Every calendar night counts, at today's points.", lots=words.figure(holding.lots)),
    )


def swap_report(points: SwapPoints, holding: Holding | None = None) -> Report:
    """The table that a broker publishes."""
    used = [*points.base.distinct(), *points.quote.rename(currencies.major).distinct()]
    blocks: list[Block] = [*_what_if(points), points_table(points)]
    blocks += [holding_table(points, holding)] if holding else []
    blocks += [carry_chart(points), rate_table(points, list(dict.fromkeys(used)))]
    return Report(tr("Swap points"), _subtitle(points), blocks, _figures(points), points.problems, "swap_points")


def explain_points(points: SwapPoints, row: int) -> Report:
    """The order's formulas with one row's numbers."""
    problems, title = points.findings.of(row), points.symbol[row] or tr("Swap points")
    if points.failed[row]:
        return Report(title, _subtitle(points), [], _figures(points), problems)
    base, quote, long, short = points.base[row], points.quote[row], points.long, points.short
    rule = (
        Paragraph(tr("A currency pair: X is {base} and Y is {quote}.", base=base, quote=quote), "applied", "§ 1(1)(a)")
        if base
        else Paragraph(tr("A commodity: X is its currency, {quote}.", quote=quote), "applied", "§ 1(1)(b)")
    )
    cash = [long.cash, short.cash, *([long.in_account, short.in_account] if quote != points.account else [])]
    results = [long.future, long.points, short.future, short.points]
    costs = [one for one in (*cash, long.yearly, short.yearly) if math.isfinite(one.value[row])]
    behind = sorted(_behind([*results, *costs], row), key=lambda figure: figure.order)
    weeks = [one for one in behind if not one.is_input and one not in (*results, *costs)]
    blocks = [
        *_what_if(points),
        rule,
        *(worked(Cell(one, row)) for one in (*weeks, *results)),
        Heading(tr("In cash")),
        *(worked(Cell(one, row)) for one in costs),
        Heading(tr("Inputs")),
        Facts([(_named(one), shown(one, row)) for one in behind if one.is_input]),
        rate_table(points, [base, quote] if base else [currencies.major(quote)]),
    ]
    return Report(title, _subtitle(points), blocks, _figures(points), problems)


def explain_holding(points: SwapPoints, row: int, holding: Holding) -> list[Block]:
    """One instrument's holding cost, worked through for both sides."""
    if points.failed[row]:
        return []
    nights, lots = words.figure(holding.nights), words.figure(holding.lots)
    blocks: list[Block] = [Formula(tr("Calendar nights"), f"n = {holding.end} − {holding.start}", "", nights)]
    for name, side in ((tr("Held long"), points.long), (tr("Held short"), points.short)):
        cash, in_account = (one.value[row] * holding.nights * holding.lots for one in (side.cash, side.in_account))
        if math.isfinite(cash):
            result = words.cash(cash, points.quote[row])
            if math.isfinite(in_account) and points.quote[row] != points.account:
                result += f" = {words.cash(in_account, points.account)}"
            symbols = tr("H = {cash} · lots · n", cash=side.cash.symbol)
            blocks.append(Formula(name, symbols, f"{shown(side.cash, row)} · {lots} · {nights}", result))
        else:
            result = tr("{points} points", points=words.figure(side.points.value[row] * holding.nights, 4))
            blocks.append(
                Formula(name, f"H = {side.points.symbol} · n", f"{shown(side.points, row)} · {nights}", result)
            )
    if not points.sheet.has("lot_size")[row]:
        blocks.append(Paragraph(tr("Enter the lot size to see the cost in cash."), "notice"))
    return blocks


def _behind(figures: Sequence[Figure], row: int) -> set[Figure]:
    found, waiting = set[Figure](), list(figures)
    while waiting:
        figure = waiting.pop()
        found.add(figure)
        if not figure.is_input:
            waiting += [one.figure for one in references(figure.definition(row)) if isinstance(one, Cell)]
    return found


def _named(figure: Figure) -> str:
    label = tr(figure.label)
    return label if label.lower() == figure.symbol else f"{label}, {figure.symbol}"


def _what_if(points: SwapPoints) -> list[Block]:
    if points.margin_pct is None:
        return []
    text = tr(
        "Every margin is set to {margin} %. This is not the table in force.", margin=words.figure(points.margin_pct)
    )
    return [Paragraph(text, "warning", tr("What if"))]


def _subtitle(points: SwapPoints) -> str:
    return tr("{date} · BOSSA order 17/2017/CZ", date=points.date)


def _figures(points: SwapPoints) -> dict[str, object]:
    return {"valuation_date": points.date, "account_currency": points.account}
