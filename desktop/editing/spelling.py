"""Cells as the user's locale writes them, and typed text as cells."""

import datetime as dt

import numpy as np
from PySide6.QtCore import QLocale

from desktop import figures
from pricing.book.cells import Cell, Convention, cell_text, parse_cell
from pricing.book.declaration import Column
from pricing.language import tr


def convention() -> Convention:
    locale = QLocale()
    pattern = locale.dateFormat(QLocale.FormatType.ShortFormat)
    day_first = None if pattern.startswith("y") else pattern.find("d") < pattern.find("M")
    return Convention(decimal="," if locale.decimalPoint() == "," else ".", day_first=day_first)


def typed(column: Column, text: str) -> Cell:
    return parse_cell(column, text, convention())


def editable(cell: Cell) -> str:
    """Text that reads back as the same cell."""
    if isinstance(cell, float):
        return np.format_float_positional(cell, trim="-").replace(".", convention().decimal or ".")
    return cell.isoformat() if isinstance(cell, dt.date) else cell_text(cell)


def shown(cell: Cell, decimals: int = 0) -> str:
    """Like `editable`, with thousands set apart, and with at least so many decimals."""
    return figures.figure(cell, max(decimals, decimals_of(cell))) if isinstance(cell, float) else editable(cell)


def decimals_of(number: float) -> int:
    """Without the noise of binary fractions."""
    return len(np.format_float_positional(number, precision=15, fractional=False, trim="-").partition(".")[2])


def default_of(column: Column) -> Cell:
    return parse_cell(column, column.default)


def help_of(column: Column) -> str:
    return " ".join(filter(None, [tr("Required.") if column.required else "", tr(column.help)]))
