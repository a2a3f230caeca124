"""The valuation's positions as this tab lists them."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pricing.arrays import Ints
from pricing.language import tr
from pricing.reports.table import Field, Table

if TYPE_CHECKING:
    from pricing.valuation import Valuation

# A column adds up only over rows that agree in another.
UNITS = {
    "value": "fund_currency",
    "local_value": "currency",
    "accrued": "currency",
    "dv01": "fund_currency",
    "weight_pct": "fund",
    "contribution": "fund",
}
# Shown at first; the rest is in the column chooser.
_FIRST = (
    *("name", "fund", "class", "currency", "quantity", "price", "price_date"),
    *("accrued", "yield_pct", "spread_bp", "value", "weight_pct", "rule"),
)
_FOR_WIDE_SCREENS = ("class", "price_date")
_WIDE_SCREEN = 1700
# What gives way in a narrow window, first to last. The name, the value and the rule never do.
EXPENDABLE = (
    *_FOR_WIDE_SCREENS,
    "currency",
    "accrued",
    "spread_bp",
    "yield_pct",
    "weight_pct",
    "quantity",
    "price",
    "fund",
)
_FOR_DEBT = ("accrued", "yield_pct", "spread_bp")


def shown_positions(valuation: "Valuation", fund: str | None) -> tuple[Ints, Table]:
    """The valuation's rows that are in view, and their table."""
    table, funds = valuation.position_table, valuation.fund_table
    rows = np.arange(len(table)) if fund is None else np.flatnonzero(table["fund"] == fund)
    table = table if fund is None else table.take(rows)
    currency_of = dict(zip(funds["fund"].tolist(), funds["currency"].tolist(), strict=True))
    currencies = np.fromiter(map(currency_of.get, table["fund"].tolist()), object, len(table))
    fields = sorted(table.fields, key=lambda one: _FIRST.index(one.key) if one.key in _FIRST else len(_FIRST))
    fields = [replace(one, detail=one.key not in _FIRST, total=one.total or one.key == "weight_pct") for one in fields]
    fields.append(Field("fund_currency", tr("Fund's currency"), detail=True))
    return rows, named(replace(table, fields=fields, columns={**table.columns, "fund_currency": currencies}))


def named(table: Table) -> Table:
    """With the name first, and the id in its place where there is none."""
    names = np.where(table["name"].astype(bool), table["name"], table["id"])
    fields = sorted(table.fields, key=lambda one: one.key != "name")
    return replace(table, fields=fields, columns={**table.columns, "name": names})


def shown_contributions(every: Table, rows: Ints, positions: Table) -> Table:
    """Those of the `positions` in view that move with interest rates, by name. `rows` are theirs in `every`."""
    borrowed = [one for one in positions.fields if one.key in ("name", "fund_currency")]
    fields = [*borrowed, *(replace(one, detail=one.key == "id") for one in every.fields if one.key != "name")]
    columns = {**every.take(rows).columns, **{one.key: positions[one.key] for one in borrowed}}
    moving = np.flatnonzero(np.abs(columns["dv01"]) > 1e-9)
    return replace(every, fields=fields, columns=columns).take(moving)


def hidden_columns(positions: Table, fund_count: int, screen_width: int) -> list[str]:
    """Those that would say nothing here, or do not fit."""
    hidden = [key for key in _FOR_DEBT if np.isnan(positions[key]).all()]
    if fund_count == 1:
        hidden.append("fund")
    if np.array_equal(positions["currency"], positions["fund_currency"]):
        hidden.append("currency")
    return hidden if screen_width >= _WIDE_SCREEN else [*hidden, *_FOR_WIDE_SCREENS]


def tones(positions: Table, valuation: "Valuation") -> Any:
    """An error for each position without a value, else a warning for each that has one."""
    warned = {problem.id for problem in valuation.problem_list if problem.severity == "warning" and problem.id}
    found = np.full(len(positions), None, object)
    if warned:
        found[np.fromiter(map(warned.__contains__, positions["id"].tolist()), bool, len(positions))] = "warning"
    found[np.isnan(positions["value"])] = "error"
    return found


def held_row(positions: Table, instrument: str, fund: str | None) -> int:
    """The instrument's first position, in `fund` if that holds it; -1 when nobody does."""
    rows = np.flatnonzero(positions["id"] == instrument)
    return int(next(iter(rows[positions["fund"][rows] == fund]), next(iter(rows), -1)))
