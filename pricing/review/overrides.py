"""What was agreed: the register of overrides, each with its effect against the standard rule."""

from typing import Any

import numpy as np

from pricing.arrays import Floats
from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.decree.appraisal import Appraisal
from pricing.language import mark, tr
from pricing.reports import words
from pricing.reports.report import Report
from pricing.reports.table import Field, Table, date, money, number
from pricing.review.portfolio import scratch
from pricing.review.positions import Held, by_instrument, identity, share_of_nav
from pricing.valuation import Valuation

STATES = {
    "applied": mark("Applied"),
    "unused": mark("In force, not used"),
    "future": mark("Not yet in force"),
    "expired": mark("Expired"),
    "invalid": mark("Invalid"),
}


def applied_overrides(held: Held) -> Floats:
    """For each position, the row of Overrides that gave its price, premium or cut; NaN where none did."""
    securities = held.appraisal.securities
    figures = []
    for priced in (*securities.families, *held.appraisal.contracts.values()):
        rows = priced.precedence.override
        if priced is securities.equities:
            rows = np.where(priced.precedence.ordinary, securities.equities.cut, rows)
        elif priced is securities.bonds and securities.bonds.premiums:
            rows = np.where(priced.precedence.ordinary, securities.bonds.premiums.override, rows)
        figures.append((priced, np.where(rows >= 0, rows, np.nan)))
    return by_instrument(held.appraisal, *figures)[held.lead]


def by_standard_rule(held: Held) -> Appraisal:
    market = held.appraisal.market
    return Appraisal(scratch(market.book).with_sheets(Book()["Overrides"]), market.date)


def register(valuation: Valuation, fund: str | None = None) -> Report:
    """A line for each override and each fund that holds its instrument. Those that count most come first."""
    held, market = Held(valuation), valuation.appraisal.market
    sheet, lines = market.book["Overrides"], []
    if len(sheet):
        standard, applied, names = by_standard_rule(held), applied_overrides(held), held.column("name")
        without, lead = held.value_in(standard), held.first(held.find(*identity(standard)))
        rules = standard.labels(lambda part: part.priced.rule.take(np.where(part.failed, -1, part.instrument)))
        effect = np.round(held.value - without, 2)
        in_bp, rules, holders = share_of_nav(held.appraisal, effect, held.fund), rules.take(lead), _holders(held, sheet)
        failed = market.invalid["Overrides"].failed
        for row in range(len(sheet)):
            terms, state = _terms(sheet, row), "invalid" if failed[row] else _state(sheet, row, market.date)
            for key in holders.get(terms["id"], [None]):
                line = terms | {"state": state}
                if key is not None:
                    line |= {"fund": held.fund[key], "name": names[key]}
                if key is not None and applied[key] == row and state != "invalid":
                    line |= {"state": "applied", "value": held.value[key], "standard": without[key]}
                    line |= {"standard_rule": rules[key] or None, "effect": effect[key], "effect_bp": in_bp[key]}
                lines.append(line | {"state_text": tr(STATES[line["state"]])})
    lines = [line for line in lines if fund is None or line.get("fund") == fund]
    lines.sort(key=lambda line: (list(STATES).index(line["state"]), -abs(np.nan_to_num(line.get("effect", 0)))))
    note = tr("Where an applied override shows no effect, the standard rule gives no value to compare it with.")
    table = Table.from_rows("overrides", tr("Overrides"), _fields(), lines, note)
    problems = [one for one in market.validation.problems(["Overrides"]) if one.place.sheet == "Overrides"]
    problems += [one for one in valuation.problem_list if one.code == "two_overrides"]
    return Report(
        tr("Register of overrides"), str(valuation.date), [table], {"valuation_date": valuation.date}, problems
    )


def _holders(held: Held, sheet: Sheet) -> dict[str, list[Any]]:
    holders: dict[str, list[Any]] = {}
    for key in np.flatnonzero(held.ids.rows_in(sheet.labels("id")) >= 0).tolist():
        holders.setdefault(held.ids[key], []).append(key)
    return holders


def _state(sheet: Sheet, row: int, today: np.datetime64) -> str:
    if sheet.dates("from")[row] > today:
        return "future"
    return "expired" if sheet.dates("to")[row] < today else "unused"


def _terms(sheet: Sheet, row: int) -> dict[str, Any]:
    figures = {name: float(sheet.numbers(name)[row]) for name in ("price", "spread_bp", "cut_pct")}
    texts = {
        "price": mark("Price {figure}"),
        "spread_bp": mark("Premium {figure} bp"),
        "cut_pct": mark("Cut {figure} %"),
    }
    agreed = ", ".join(tr(texts[name], figure=words.figure(one)) for name, one in figures.items() if one == one)
    labels = {name: sheet.labels(name)[row] or None for name in ("id", "basis", "reason", "agreed_by")}
    return {**figures, **labels, "agreed": agreed, "row": row} | {
        name: sheet.dates(name)[row] for name in ("from", "to")
    }


def _fields() -> list[Field]:
    return [
        Field("fund", tr("Fund")),
        Field("id", tr("Id")),
        Field("name", tr("Name"), detail=True),
        Field("state", tr("State code"), detail=True),
        Field("state_text", tr("State")),
        Field("agreed", tr("What was agreed")),
        money("effect", tr("Effect")),
        number("effect_bp", tr("bp of NAV"), 2),
        date("from", tr("From")),
        date("to", tr("To")),
        Field("reason", tr("Reason")),
        Field("agreed_by", tr("Agreed by")),
        Field("basis", tr("Basis"), detail=True),
        money("value", tr("Value"), detail=True),
        money("standard", tr("By the standard rule"), detail=True),
        Field("standard_rule", tr("Standard rule"), detail=True),
        number("price", tr("Price"), detail=True),
        number("spread_bp", tr("Premium (bp)"), detail=True),
        number("cut_pct", tr("Cut (%)"), detail=True),
        number("row", tr("Index on Overrides"), 0, detail=True),
    ]
