"""Numbers as the user's locale writes them, which is also how their spreadsheet reads them."""

from typing import Any

from PySide6.QtCore import QLocale

from pricing.language import tr
from pricing.reports import words
from pricing.reports.table import Field


def figure(value: float, decimals: int | None = None) -> str:
    """With `decimals`, or as many as it needs; a dash when it is missing."""
    return words.figure(value, decimals, marks())


def marks() -> tuple[str, str]:
    locale = QLocale()
    return locale.groupSeparator(), locale.decimalPoint()


def cash(value: float, currency: str | None = "") -> str:
    return f"{figure(value, 2)} {currency or ''}".strip()


def percent(value: float, decimals: int = 1) -> str:
    return f"{figure(value, decimals)}\N{NO-BREAK SPACE}%"


def cell(field: Field, value: Any) -> str:
    """One cell of a table; empty when it is missing. Dates are ISO, which no locale misreads."""
    if value is None or value != value:
        return ""
    if field.kind == "number":
        return figure(float(value), field.decimals)
    if field.kind == "flag":
        return tr("yes") if value else tr("no")
    return str(value)
