"""A workbook in the house style: typed cells, headers, widths and print set-up."""

import datetime as dt
import io
import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import xlsxwriter

from pricing.arrays import Floats
from pricing.book.cells import cell_text
from pricing.files.atomic import replacing
from pricing.files.writing import house_style as house
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.version import VERSION

Worksheet: TypeAlias = Any
Style: TypeAlias = dict[str, Any]

MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_LONGEST_CONSTANT = 255
# Excel counts a 29 February 1900, so it and other readers disagree about earlier days.
_FIRST_DAY = dt.date(1900, 3, 1)
_DAY_ZERO = dt.date(1899, 12, 30)
_MOMENT_FORMATS = {dt.datetime: "yyyy-mm-dd hh:mm:ss", dt.time: "hh:mm:ss", dt.timedelta: "[h]:mm:ss"}

DATE: Style = {"num_format": "yyyy-mm-dd"}
TITLE: Style = {"bold": True, "font_size": 16, "font_color": house.INK}
HEADING: Style = {"bold": True, "font_size": 12, "font_color": house.INK}
NOTE: Style = {"font_color": house.GREY}
HEADER: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": house.INK, "text_wrap": True, "valign": "vcenter"}
INPUT: Style = {"font_color": "#0000FF", "bg_color": "#FFF9E5"}
LINK: Style = {"font_color": house.SERIES[0], "underline": 1}


@contextmanager
def new_workbook(path: Path, title: str) -> Iterator["Workbook"]:
    """A workbook that replaces `path` once the block has ended well."""
    with replacing(path) as draft:
        workbook = Workbook(title)
        yield workbook
        draft.write_bytes(workbook.finish())


def number_style(decimals: int | None) -> Style:
    return {} if decimals is None else {"num_format": f"#,##0.{'0' * decimals}".rstrip(".")}


def fewest_decimals(values: Floats, choices: Sequence[int]) -> int:
    """The first choice that shows every value in full, else the last."""
    known = values[np.isfinite(values)]
    return next((count for count in choices if np.allclose(known.round(count), known, 1e-14, 1e-12)), choices[-1])


def serial(date: dt.date) -> int:
    return (date - _DAY_ZERO).days


@cache
def quoted(sheet_name: str) -> str:
    """A sheet's name as a formula writes it."""
    escaped = sheet_name.replace("'", "''")
    return sheet_name if re.fullmatch(r"[A-Za-z]{2,}", sheet_name) else f"'{escaped}'"


def width_for(texts: Iterable[str], title: str = "", most: int = 60) -> float:
    """A column's width. Its title may wrap, and leaves room for the filter's button."""
    longest = max(map(len, texts), default=0)
    title_needs = max([len(title) / 2 + 1, *map(len, title.split())])
    return min(max(longest * 1.1 + 2, title_needs * 1.1 + 5, 9), most)


def lines_needed(text: str, width: float) -> int:
    """Lines break between words, so each may end well short of the width."""
    letters = max(int(width / 1.08), 1)
    return sum(len(textwrap.wrap(line, letters)) if len(line) > letters else 1 for line in text.splitlines() or [""])


class _Exact(float):
    """XlsxWriter prints 16 digits, and some numbers need 17 to come back the same."""

    def __format__(self, _spec: str) -> str:
        return float.__repr__(self).removesuffix(".0")


class Workbook:
    """`xlsx` is XlsxWriter's own object, for charts and validation."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._bytes = io.BytesIO()
        self.xlsx = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        self.xlsx.set_properties({"title": title, "comments": f"Aliquot {VERSION}"})
        self._styles: dict[tuple[Any, ...], Any] = {}
        self._taken = {"history"}
        self._generated: list[str] = []

    def reserve(self, wanted: str) -> str:
        """The nearest name that Excel allows and that no sheet has yet."""
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", wanted)[:_LONGEST_NAME].strip("'") or "_"
        name, count = stem, 1
        while name.lower() in self._taken:
            count += 1
            name = f"{stem[: _LONGEST_NAME - len(str(count)) - 3]} ({count})"
        self._taken.add(name.lower())
        return name

    def add_sheet(self, reserved: str, *, generated: bool = True, tab: str | None = None) -> Worksheet:
        """A `generated` sheet is no part of the book: reading the workbook skips it."""
        sheet = self.xlsx.add_worksheet(reserved)
        if generated:
            self._generated.append(reserved)
        if tab:
            sheet.set_tab_color(tab)
        a4 = 9
        sheet.set_paper(a4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer(f"&L&8 {self.title[:100].replace('&', '&&')}&C&8&A&R&8&P / &N")
        return sheet

    def style(self, *parts: Style) -> Any:
        merged = {name: value for part in parts for name, value in part.items()}
        key = tuple(merged.items())
        if key not in self._styles:
            self._styles[key] = self.xlsx.add_format(merged)
        return self._styles[key]

    def put(self, sheet: Worksheet, row: int, column: int, cell: object, *styles: Style) -> None:
        """One cell by its type. Text stays text, whatever it starts with."""
        self.put_column(sheet, row, column, [cell], *styles)

    def put_column(self, sheet: Worksheet, top: int, column: int, cells: Sequence[object], *styles: Style) -> None:
        self.check_size(sheet, top + len(cells), column + 1)
        plain, dated = self.style(*styles), self.style(*styles, DATE)
        for row, cell in enumerate(cells, top):
            if cell is None or cell == "":
                continue
            if isinstance(cell, bool | np.bool_):
                sheet.write_boolean(row, column, bool(cell), plain)
            elif isinstance(cell, float | int) and math.isfinite(cell):
                sheet.write_number(row, column, _Exact(cell), plain)
            elif type(cell) is dt.date and cell >= _FIRST_DAY:
                sheet.write_number(row, column, serial(cell), dated)
            elif type(cell) in _MOMENT_FORMATS:
                moment = cell.replace(tzinfo=None) if isinstance(cell, dt.datetime | dt.time) else cell
                shown = self.style(*styles, {"num_format": _MOMENT_FORMATS[type(cell)]})
                sheet.write_datetime(row, column, moment, shown)
            else:
                text = cell_text(cell)
                # The prefix keeps it text even after someone edits the cell.
                guarded = text.startswith(("=", "+", "-", "@", "'"))
                _put_text(sheet, row, column, text, self.style(*styles, {"quote_prefix": True}) if guarded else plain)

    def put_formula(self, sheet: Worksheet, row: int, column: int, formula: str, result: object, style: Any) -> None:
        """With its result stored, so that a preview shows it. `style` comes from `Workbook.style`."""
        if isinstance(result, dt.date):
            result = serial(result)
        sheet.write_formula(row, column, formula, style, "" if result is None else result)

    def make_list(self, sheet: Worksheet, rows: int, columns: int, frozen_columns: int = 0) -> None:
        """Freeze, filter and repeat on paper the header of a sheet that holds one table."""
        sheet.freeze_panes(1, frozen_columns)
        sheet.repeat_rows(0)
        if columns:
            sheet.autofilter(0, 0, rows, columns - 1)

    def check_size(self, sheet: Worksheet, rows: int, columns: int = 1) -> None:
        if rows > MOST_ROWS or columns > _MOST_COLUMNS:
            limit = tr("Sheet {sheet} is too large for Excel, which holds 1,048,576 rows.", sheet=sheet.name)
            raise AliquotError(f"{limit} {tr('Use CSV or a workspace, or leave out old rows.')}")

    def finish(self) -> bytes:
        if self._generated:
            names = "|".join(self._generated)
            parts = (names[at : at + _LONGEST_CONSTANT] for at in range(0, len(names), _LONGEST_CONSTANT))
            constants = ('"' + part.replace('"', '""') + '"' for part in parts)
            self.xlsx.define_name("Aliquot_generated", "=" + "&".join(constants))
        self.xlsx.close()
        return self._bytes.getvalue()


def _put_text(sheet: Worksheet, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _LONGEST_TEXT:
        place = {"sheet": sheet.name, "row": row + 1}
        raise AliquotError(tr("A text in sheet {sheet}, row {row} is too long for Excel. Shorten it.", **place))
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
