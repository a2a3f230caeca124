"""Checks that follow from a column's declaration."""

import numpy as np

from pricing.book.cells import cell_text
from pricing.book.declaration import Column, Kind, Order
from pricing.book.validation.check import Check
from pricing.language import mark, tr
from pricing.problems import Problem

FREQUENCIES = (1, 2, 3, 4, 6, 12)
# Beyond this, a float no longer holds cents.
LARGEST = 1e15


def check_cells(check: Check) -> None:
    for column in check.sheet.spec.columns:
        _check_presence(check, column)
        if column.kind.is_number and column.name in check.sheet.columns:
            _check_range(check, column)
    for order in check.sheet.spec.order:
        _check_order(check, order)


def _check_presence(check: Check, column: Column) -> None:
    sheet, name = check.sheet, column.name
    if name in sheet.columns:
        bad = sheet.bad
        check.add(check.unread(name), name, "bad_cell", lambda row: (bad[row, name].message, bad[row, name].remedy))
    if not column.required:
        return
    if name in sheet.columns or sheet.origin is None:
        check.flag(check.blank(name), name, "blank", mark("{column} is required, and is blank."), mark("Fill it in."))
        return
    message = tr("The required column {column} is missing.", column=name)
    problem = Problem("error", "no_column", message, tr("Add it to the header row."), sheet.place(None, name))
    check.findings.error(np.ones(len(sheet), bool), lambda _: problem)


def _check_range(check: Check, column: Column) -> None:
    name, correct = column.name, mark("Correct the cell.")
    values, entered = check.sheet.numbers(name), check.sheet.has(name)
    low = -LARGEST if column.minimum is None else column.minimum
    high = LARGEST if column.maximum is None else column.maximum
    if column.positive:
        check.flag(values <= 0, name, "range", mark("{column} is {value}, and must be above zero."), correct)
    else:
        message = mark("{column} is {value}, and must be at least {limit}.")
        check.flag(values < low, name, "range", message, correct, more=lambda _: {"limit": cell_text(low)})
    message = mark("{column} is {value}, and must be at most {limit}.")
    check.flag(values > high, name, "range", message, correct, more=lambda _: {"limit": cell_text(high)})
    if column.kind is Kind.WHOLE:
        message = mark("{column} is {value}, and must be a whole number.")
        check.flag(entered & (values != np.floor(values)), name, "range", message, correct)
    if column.kind is Kind.FREQUENCY:
        message = mark("{column} is {value}, and must be 1, 2, 3, 4, 6 or 12 payments a year.")
        check.flag(entered & ~np.isin(values, FREQUENCIES), name, "range", message, correct)


def _check_order(check: Check, order: Order) -> None:
    earlier, later = check.sheet.dates(order.earlier), check.sheet.dates(order.later)
    after = mark("{column} is {value}, and must be after {other}, which is {date}.")
    not_before = mark("{column} is {value}, and must not be before {other}, which is {date}.")
    check.flag(
        later <= earlier if order.strict else later < earlier,
        order.later,
        "date_order",
        after if order.strict else not_before,
        mark("Correct one of the two dates."),
        more=lambda row: {"other": order.earlier, "date": earlier[row]},
    )
