"""A report table on paper. Text wraps and the type shrinks until it fits; a figure is never cut."""

from dataclasses import dataclass
from typing import Any

from reportlab.platypus import LongTable

from pricing.files.writing import house_style as house
from pricing.files.writing.pdf_fonts import BOLD, REGULAR, drawable, width_of
from pricing.files.writing.totals import totals
from pricing.language import tr
from pricing.reports import words
from pricing.reports.table import Field, Table

_SIZE = 8.0
_PADDING = 4.0
_NARROWEST_TEXT = 90.0
_MOST_LINES = 30
_TALLEST_ENDING = 300.0


@dataclass(frozen=True)
class _Column:
    """`cells` start with the title. `natural` is the width on one line, `least` the width when wrapped."""

    cells: list[str]
    is_text: bool
    natural: float
    least: float


class PaperTable:
    def __init__(self, table: Table) -> None:
        sums = totals(table)
        self._has_total = bool(sums)
        shown = [one for one in table.fields if not one.detail and any(x is not None for x in table.cells(one.key))]
        self._columns = [_column(table, field, sums, at == 0) for at, field in enumerate(shown)]

    @property
    def least_width(self) -> float:
        return sum(column.least for column in self._columns)

    def flowable(self, room: float) -> Any:
        """None for a table with nothing in it."""
        if not self._columns:
            return None
        scale = min(1.0, room / self.least_width)
        wanted = sum(column.natural - column.least for column in self._columns)
        share = min(1.0, max(room - self.least_width, 0) / wanted) if wanted else 0.0
        widths = [column.least + (column.natural - column.least) * share for column in self._columns]
        texts = [
            [_wrapped(cell, width - 2 * _PADDING, BOLD if at == 0 else REGULAR) if column.is_text or at == 0 else cell
             for at, cell in enumerate(column.cells)]
            for column, width in zip(self._columns, widths, strict=True)
        ]  # fmt: skip
        rows = [list(row) for row in zip(*texts, strict=True)]
        leading = _SIZE * scale * 1.2
        heights = [(max(cell.count("\n") for cell in row) + 1) * leading + 4 for row in rows]
        scaled = [width * scale for width in widths]
        style = self._style(scale, leading)
        if self._has_total and len(rows) > 2 and sum(heights[-3:]) < _TALLEST_ENDING:
            # The total takes the last rows with it to a new page.
            style.append(("NOSPLIT", (0, len(rows) - 3), (-1, len(rows) - 1)))
        return LongTable(rows, scaled, heights, style, repeatRows=1, hAlign="LEFT")

    def _style(self, scale: float, leading: float) -> list[tuple[Any, ...]]:
        whole, header, last = ((0, 0), (-1, -1)), ((0, 0), (-1, 0)), ((0, -1), (-1, -1))
        style: list[tuple[Any, ...]] = [
            ("FONT", *whole, REGULAR, _SIZE * scale, leading),
            *((f"{side}PADDING", *whole, _PADDING * scale) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", *whole, 2) for side in ("TOP", "BOTTOM")),
            ("VALIGN", *whole, "TOP"),
            ("ROWBACKGROUNDS", (0, 1), (-1, -1), [None, house.BAND]),
            ("FONTNAME", *header, BOLD),
            ("VALIGN", *header, "BOTTOM"),
            ("BACKGROUND", *header, house.INK),
            ("TEXTCOLOR", *header, "#FFFFFF"),
            ("LINEBELOW", *last, 0.5, house.RULE),
            *(("ALIGN", (at, 0), (at, -1), "RIGHT") for at, column in enumerate(self._columns) if not column.is_text),
        ]
        if self._has_total:
            style += [("FONTNAME", *last, BOLD), ("LINEABOVE", *last, 0.6, house.INK)]
        return style


def _column(table: Table, field: Field, sums: dict[str, float], is_first: bool) -> _Column:
    cells = [words.cell(field, value) for value in table.cells(field.key)]
    if sums:
        cells.append(words.cell(field, sums.get(field.key)) or (tr("Total") if is_first else ""))
    title, *cells = map(drawable, (field.title, *cells))
    body = max(width_of(cell, _SIZE, BOLD) for cell in set(cells))
    word = max((width_of(word, _SIZE, BOLD) for word in title.split(" ")), default=0)
    least = max(min(body, _NARROWEST_TEXT) if field.kind == "text" else body, word)
    natural = max(min(body, 6 * _NARROWEST_TEXT), least, min(width_of(title, _SIZE, BOLD), _NARROWEST_TEXT))
    edge = 2 * _PADDING + 0.5
    return _Column([title, *cells], field.kind in ("text", "flag"), natural + edge, least + edge)


def _wrapped(text: str, room: float, font: str) -> str:
    """Broken at spaces, or inside a word that is wider than the column."""
    if "\n" not in text and width_of(text, _SIZE, font) <= room:
        return text
    lines: list[str] = []
    for paragraph in text.split("\n"):
        line = ""
        for letter in paragraph:
            if letter != " " and line and width_of(line + letter, _SIZE, font) > room:
                head, space, tail = line.rpartition(" ")
                lines.append(head if space else line)
                line = tail if space else ""
            line += letter
        lines.append(line)
    return "\n".join(lines if len(lines) <= _MOST_LINES else [*lines[:_MOST_LINES], "…"])
