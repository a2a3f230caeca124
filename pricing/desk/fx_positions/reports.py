"""Positions by currency, what they are made of, and the overall position worked through."""

import math

import numpy as np

from pricing.arrays import Ints
from pricing.desk.fx_positions import exposures
from pricing.desk.fx_positions.positions import GOLD, ITEM, FxPositions
from pricing.language import mark, tr
from pricing.problems import AliquotError
from pricing.reports import words
from pricing.reports.report import Block, Chart, Formula, Heading, Paragraph, Report, Series
from pricing.reports.table import Field, Table, money, number

_MOST_TERMS = 12
# By basis: the paragraph of the official information, and what it comes to.
_REASONS = {
    exposures.VALUE: ("3(a)", mark("The whole value moves with the rate, so the position is the value.")),
    exposures.BOOK_VALUE: ("3(a)", mark("The book value on Positions stands in for the fair value.")),
    exposures.LEG: ("3(b)", mark("Each side of a derivative is a position of its own, at its present value.")),
    exposures.DELTA: ("1", mark("An option counts by its delta in one currency, and by the rest in the other.")),
    exposures.UNDERLYING: ("1", mark("The security that is delivered moves with the currency of its price.")),
    exposures.PRICED: ("1", mark("The price is quoted in this currency, so this rate moves the value.")),
    ITEM: ("3(c)–(f)", mark("No valuation sees this item. Its amount is converted at the spot rate.")),
}


def position_table(positions: FxPositions) -> Table:
    return Table.of(
        "positions",
        tr("Positions by currency"),
        [
            (Field("fund", tr("Fund")), positions.fund),
            (Field("currency", tr("Currency")), positions.currency),
            (money("long", tr("Long")), positions.long),
            (money("short", tr("Short")), positions.short),
            (money("net", tr("Net")), positions.net),
            (Field("reporting_currency", tr("In")), positions.home.take(positions.fund_row)),
            (number("nav_pct", tr("% of NAV"), 2), positions.share_of_nav(positions.net, positions.fund_row)),
            (number("spot", tr("Spot rate"), 6, detail=True), positions.spot),
            (money("net_in_currency", tr("Net in its currency"), detail=True), positions.net / positions.spot),
        ],
    )


def overall_table(positions: FxPositions) -> Table:
    every = np.arange(len(positions.funds))
    return Table.of(
        "funds",
        tr("Overall position"),
        [
            (Field("fund", tr("Fund")), positions.funds),
            (Field("currency", tr("In")), positions.home),
            (money("net_longs", tr("Net longs")), positions.net_longs),
            (money("net_shorts", tr("Net shorts")), positions.net_shorts),
            (money("gold", tr("Gold"), detail=not np.nansum(positions.gold)), positions.gold),
            (money("overall", tr("Overall position")), positions.overall),
            (number("nav_pct", tr("% of NAV"), 2), positions.share_of_nav(positions.overall, every)),
            (money("own_funds", tr("Own funds"), detail=True), positions.own_funds),
            (money("capital_charge", tr("Capital charge")), positions.charge),
            (Field("complete", tr("Complete"), "flag", detail=True), positions.complete),
        ],
        _beyond_the_source(),
    )


def part_table(positions: FxPositions, rows: Ints) -> Table:
    """The given rows of `positions.parts`."""
    parts, position = positions.parts, positions.of_part[rows]
    amount, spot = parts.amount[rows], np.append(positions.spot, np.nan)[position]
    return Table.of(
        "parts",
        tr("What the positions are made of"),
        [
            (Field("fund", tr("Fund")), parts.fund.take(rows)),
            (Field("currency", tr("Currency")), parts.currency.take(rows)),
            (Field("id", tr("Id")), parts.ids.take(rows)),
            (Field("name", tr("Name")), parts.name.take(rows)),
            (Field("class", tr("Class")), parts.kind.take(rows)),
            (Field("basis", tr("Basis")), parts.basis.rename(tr).take(rows)),
            (money("amount", tr("In its currency")), amount / spot),
            (money("position", tr("Position"), total=True), amount),
        ],
    )


def parts_of(positions: FxPositions, rows: Ints) -> Ints:
    """The parts of some positions, position by position and the largest first."""
    parts = np.flatnonzero(np.isin(positions.of_part, rows))
    size = np.nan_to_num(np.abs(positions.parts.amount[parts]), nan=np.inf)
    return parts[np.lexsort((-size, positions.of_part[parts]))]


def position_chart(positions: FxPositions, fund: int) -> Chart:
    rows = np.flatnonzero(positions.fund_row == fund)
    names = positions.currency.texts[rows]
    sides = ((tr("Long"), positions.long), (tr("Short"), positions.short), (tr("Net"), positions.net))
    series = [Series(name, names, values[rows], "bars") for name, values in sides]
    return Chart(tr("FX positions of {fund}", fund=positions.funds[fund]), "", positions.home[fund], series)


def fx_report(
    positions: FxPositions, fund: str | None = None, currency: str | None = None, itemised: bool = False
) -> Report:
    """A `currency` is always itemised."""
    if fund is not None and not positions.funds.among(fund).any():
        raise AliquotError(tr("The book has no fund {fund}.", fund=fund))
    funds = np.flatnonzero(positions.funds.among(fund) if fund else positions.funds.given)
    kept = np.isin(positions.fund_row, funds)
    rows = np.flatnonzero(kept & positions.currency.among(currency) if currency else kept)
    blocks: list[Block] = [position_table(positions).take(rows), overall_table(positions).take(funds)]
    blocks += [position_chart(positions, one) for one in np.unique(positions.fund_row[kept]).tolist()]
    if currency or itemised:
        blocks.append(part_table(positions, parts_of(positions, rows)))
    blocks += _left_out(positions, fund)
    figures = {"valuation_date": positions.date}
    return Report(tr("FX positions"), _subtitle(positions), blocks, figures, positions.problems(fund), "positions")


def explain_overall(positions: FxPositions, fund: int) -> Report:
    name, home = positions.funds[fund], positions.home[fund]
    title = tr("Overall position of {fund}", fund=name)
    if not positions.complete[fund]:
        blocks: list[Block] = [Paragraph(tr("There is none until every foreign position is known."), "error")]
        return Report(title, _subtitle(positions), blocks, problems=positions.problems(name))
    overall, limit, nav = positions.overall[fund], positions.limit[fund], positions.nav[fund]
    rows = (positions.fund_row == fund) & ~positions.currency.among(GOLD)
    longs, shorts, gold = positions.net_longs[fund], -positions.net_shorts[fund], positions.gold[fund]
    numbers = f"max({words.cash(longs)}; {words.cash(shorts)}) + {words.cash(gold)}"
    blocks = [
        Paragraph(_beyond_the_source(), "notice"),
        Formula(
            tr("Net longs"),
            "L = Σ max(net; 0)",
            _added(positions.net[rows & (positions.net > 0)]),
            words.cash(longs, home),
        ),
        Formula(
            tr("Net shorts"),
            "S = Σ max(−net; 0)",
            _added(-positions.net[rows & (positions.net < 0)]),
            words.cash(shorts, home),
        ),
        Formula(
            tr("Overall position; G is the net position in gold"),
            "O = max(L; S) + |G|",
            numbers,
            words.cash(overall, home),
        ),
    ]
    if nav > 0:
        share = f"{words.figure(overall / nav * 100, 2)} %"
        blocks.append(Formula(tr("Share of NAV"), "s = O / NAV", f"{words.cash(overall)} / {words.cash(nav)}", share))
    blocks.append(Heading(tr("Capital charge")))
    if math.isnan(limit):
        blocks.append(Paragraph(tr("The fund has no own_funds on Funds, so no charge is worked out."), "skipped"))
    else:
        own = f"2 % · {words.cash(positions.own_funds[fund])}"
        blocks.append(Formula(tr("Free of charge up to"), tr("F = 2 % · own funds"), own, words.cash(limit, home)))
        charge = words.cash(positions.charge[fund], home)
        blocks.append(
            Formula(tr("Capital charge"), "K = 8 % · O", f"8 % · {words.cash(overall)}", charge)
            if overall > limit
            else Paragraph(tr("The overall position does not exceed it, so there is no charge."), "applied")
        )
    return Report(title, _subtitle(positions), [*blocks, *_left_out(positions, name)])


def explain_part(positions: FxPositions, part: int) -> Report:
    parts, row = positions.parts, int(positions.of_part[part])
    id, amount, currency = parts.ids[part], parts.amount[part], parts.currency[part]
    title, subtitle = tr("{id} in {currency}", id=id, currency=currency), parts.name[part] or parts.kind[part]
    if math.isnan(amount) or row < 0:
        return Report(title, subtitle, problems=[one for one in positions.problems() if one.id == id])
    home, spot = positions.home[positions.fund_row[row]], positions.spot[row]
    paragraph, reason = _REASONS[parts.basis[part]]
    numbers = f"{words.figure(spot)} · {words.cash(amount / spot, currency)}" if math.isfinite(spot) else ""
    label = tr("Long position") if amount > 0 else tr("Short position")
    legend = tr("S is {home} for one {currency}, and V the value in {home}.", home=home, currency=currency)
    blocks: list[Block] = [
        Paragraph(tr(reason), "applied", tr("Point {number}", number=paragraph)),
        Formula(label, "P = S · ∂V/∂S", numbers, words.cash(amount, home)),
        Paragraph(legend),
    ]
    return Report(title, subtitle, blocks)


def _left_out(positions: FxPositions, fund: str | None) -> list[Block]:
    sheet = positions.book["FxItems"]
    rows = np.flatnonzero(positions.left_out & (sheet.labels("fund").among(fund) if fund else True))
    columns = [
        (Field("fund", tr("Fund")), sheet.labels("fund")),
        (Field("id", tr("Id")), sheet.labels("id")),
        (Field("currency", tr("Currency")), sheet.labels("currency")),
        (money("amount", tr("In its currency")), sheet.numbers("amount")),
        (money("value", tr("At spot")), positions.item_values),
    ]
    table = Table.of("left_out", tr("Left out"), columns, tr("Own equity gives no position (point 4)."))
    return [table.take(rows)] if len(rows) else []


def _added(values: np.ndarray) -> str:
    return " + ".join(map(words.cash, values.tolist())) if 1 < len(values) <= _MOST_TERMS else ""


def _beyond_the_source() -> str:
    return tr("The overall position and the capital charge go beyond the text of the official information.")


def _subtitle(positions: FxPositions) -> str:
    return tr("{date} · Czech National Bank, official information of 18 July 2007", date=positions.date)
