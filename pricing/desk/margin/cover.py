"""What a transfer consists of: collateral that is returned first (2(3)), then new collateral (2(4), (5))."""

import math
from dataclasses import dataclass

import numpy as np

from pricing.arrays import round_half_away
from pricing.desk.margin.assets import rounded_up, worth_of
from pricing.desk.margin.calls import Margin
from pricing.desk.margin.groups import Line
from pricing.labels import Labels
from pricing.language import tr
from pricing.reports.table import Field, Table, money, number

_HALF_CENT = 0.005


@dataclass(frozen=True)
class Returned:
    """`interest` goes with returned cash. `credit` is what the return takes off the exposure, without its sign."""

    line: Line
    quantity: float
    interest: float
    market_value: float
    credit: float


@dataclass(frozen=True)
class Cover:
    """`rest` is left for new collateral to cover."""

    returned: list[Returned]
    rest: float


def cover_of(margin: Margin, number: int) -> Cover:
    """Cash goes back before securities, and the oldest first. A finished group returns everything."""
    group, excess = margin.groups[number], float(margin.excess.value[number])
    held = [line for line in group.lines if line.is_collateral]
    if group.finished:
        return Cover([_returned(line, math.inf) for line in held], 0.0)
    held = [line for line in held if line.they_owe == (excess > 0) and line.value]
    held.sort(key=lambda line: (line.part.kind != "cash", line.part.sheet.dates("date")[line.row]))
    rest, returned = abs(excess), []
    for line in held:
        if rest > _HALF_CENT:
            returned.append(_returned(line, rest))
            rest -= returned[-1].credit
    return Cover(returned, rest if rest > _HALF_CENT else 0.0)


def _returned(line: Line, wanted: float) -> Returned:
    part, row, cash = line.part, line.row, line.part.kind == "cash"
    whole, amount = float(part.sheet.numbers("quantity")[row]), float(part.amount.value[row])
    quantity = whole if abs(line.value) <= wanted else min(rounded_up(whole * wanted / abs(line.value), cash), whole)
    share = quantity / whole
    interest = (amount - whole) * share if cash else math.nan
    return Returned(line, quantity, interest, amount * float(part.rate.value[row]) * share, abs(line.value) * share)


def returned_table(margin: Margin, number: int, cover: Cover) -> Table:
    rows, currency = cover.returned, margin.currency[number]
    names = [margin.them[number] if one.line.they_owe else margin.us[number] for one in rows]
    finished = bool(margin.finished[number])
    return Table.of(
        "returned",
        tr("Collateral to return") if finished else tr("Returned first"),
        [
            *group_columns(margin, [number] * len(rows)),
            (Field("id", tr("Id")), [one.line.id for one in rows]),
            (Field("by", tr("Returned by"), detail=not finished), names),
            (Field("asset", tr("Asset")), [one.line.part.asset[one.line.row] for one in rows]),
            (money("quantity", tr("Quantity")), [one.quantity for one in rows]),
            (money("interest", tr("Plus interest")), [one.interest for one in rows]),
            (money("credit", tr("Covers ({currency})", currency=currency)), [one.credit for one in rows]),
        ],
    )


def new_collateral_table(margin: Margin, group_number: int, cover: Cover) -> Table:
    """Each row alone would cover the rest. 2(6)(b) tests the market value that moves, returns included."""
    group, currency = margin.groups[group_number], margin.currency[group_number]
    eligible = margin.eligibility.assets(group.terms, bool(margin.excess.value[group_number] > 0))
    assets = Labels.of(eligible)
    with np.errstate(all="ignore"):
        worth = worth_of(margin.appraisal.securities, assets, currency)
        percent = np.array([last_percentage(margin, group.agreement, asset) for asset in eligible])
        credit = worth.unit * percent / 100
        needed = cover.rest / np.where(credit > 0, credit, np.nan)
    quantity = np.array(list(map(rounded_up, needed, worth.is_cash)))
    moved = round_half_away(needed * worth.unit + sum(one.market_value for one in cover.returned))
    due = [None if math.isnan(one) else bool(one > margin.minimum.value[group_number]) for one in moved]
    note = tr("Any one row covers it. An asset has the valuation percentage at which it last moved, else 100 %.")
    return Table.of(
        "cover",
        tr("New collateral"),
        [
            *group_columns(margin, [group_number] * len(assets)),
            (Field("asset", tr("Asset")), assets),
            (money("quantity", tr("Quantity")), quantity),
            (number("valuation_pct", tr("Valued at (%)")), percent),
            (money("market_value", tr("Market value ({currency})", currency=currency)), quantity * worth.unit),
            (Field("above_minimum", tr("Above the minimum"), "flag"), due),
            (Field("eligible_as", tr("Eligible as"), detail=True), list(eligible.values())),
        ],
        note if np.isfinite(needed).all() else f"{note} {tr('A row without a quantity has no price or FX rate.')}",
    )


def last_percentage(margin: Margin, agreement: str, asset: str) -> float:
    sheet = margin.book["Collateral"]
    same = sheet.labels("agreement").among(agreement) & sheet.labels("asset").among(asset, asset.lower())
    rows = np.flatnonzero(same & (sheet.dates("date") <= margin.market.date))
    rows = rows[np.argsort(sheet.dates("date")[rows], kind="stable")]
    return float(sheet.numbers("valuation_pct")[rows[-1]]) if len(rows) else 100.0


def group_columns(margin: Margin, numbers: list[int]) -> list[tuple[Field, object]]:
    """For programs, which get the tables of several statements as one."""
    return [
        (Field("agreement", tr("Agreement"), detail=True), [margin.groups[one].agreement for one in numbers]),
        (Field("group", tr("Group"), detail=True), [margin.groups[one].name for one in numbers]),
    ]
