"""Cells for a spreadsheet's clipboard: numbers in its locale, and text that stays text."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from numpy.typing import NDArray
from PySide6.QtCore import QStringListModel
from PySide6.QtGui import QGuiApplication

from desktop import figures
from pricing.reports.table import Field, Table

_CHUNK = 2000
_FORMULA = re.compile(r"\s*[=+\-@]")
# What a spreadsheet would take for a formula, a number, a date or a truth value.
_MISREAD = re.compile(r"\s*(?:[=+\-@'#(.,$€]|\d[\d\s.,:/%eE+\-]*$|(?:true|false)$|\d*\W?[^\W\d]{3,9}\W?\d{1,4}$)", re.I)
_BREAKS = re.compile(r"[\t\r\n]+")
_OPENING = b'<html><head><meta charset="utf-8"></head><body><table>'
# Excel reads the style, LibreOffice the attribute.
_TEXT_CELL = '<td style="mso-number-format:\'\\@\'" sdnum="1033;0;@">'


@dataclass(frozen=True)
class Copied:
    """In UTF-8. `html` is given only where plain text would be misread. Spreadsheets prefer it."""

    text: bytes
    html: bytes | None

    def put(self) -> None:
        # Made by Qt: the clipboard can outlive Python, and would crash destroying a QMimeData that Python made.
        maker = QStringListModel([""])
        data = maker.mimeData([maker.index(0)])
        data.clear()
        data.setData("text/plain", self.text)
        if self.html:
            data.setData("text/html", self.html)
        QGuiApplication.clipboard().setMimeData(data)


def copied(
    table: Table, decimal_point: str, headers: bool, progress: Callable[[int, int], None] = lambda done, total: None
) -> Copied:
    """The whole table, with numbers to 15 digits rather than as rounded for the screen."""
    are_text = [one.kind == "text" for one in table.fields]
    parts = [_block([[one.title] for one in table.fields], [True] * len(are_text))] if headers else []
    for start in range(0, len(table), _CHUNK):
        progress(start, len(table))
        columns = [_texts(one, table[one.key][start : start + _CHUNK], decimal_point) for one in table.fields]
        parts.append(_block(columns, are_text))
    text = b"".join(text for text, _, _ in parts)
    if not any(misread for _, _, misread in parts):
        return Copied(text, None)
    return Copied(text, b"".join([_OPENING, *(html for _, html, _ in parts), b"</table></body></html>"]))


def _texts(field: Field, values: NDArray[Any], decimal_point: str) -> list[str]:
    if field.kind == "number":
        return [f"{value:.15g}".replace(".", decimal_point) if value == value else "" for value in values.tolist()]
    if field.kind == "text":
        return ["" if value is None else str(value) for value in values.tolist()]
    return [figures.cell(field, value) for value in values.tolist()]


def _block(columns: Sequence[list[str]], are_text: Sequence[bool]) -> tuple[bytes, bytes, bool]:
    plain, marked, any_misread = [], [], False
    for cells, is_text in zip(columns, are_text, strict=True):
        if not is_text:
            plain.append(cells)
            marked.append([f"<td>{cell}" for cell in cells])
            continue
        distinct = set(cells)
        misread = set(filter(_MISREAD.match, distinct))
        any_misread |= bool(misread)
        as_plain = {cell: _plain(cell) for cell in distinct}
        as_html = {cell: (_TEXT_CELL if cell in misread else "<td>") + escape(cell) for cell in distinct}
        plain.append([as_plain[cell] for cell in cells])
        marked.append([as_html[cell] for cell in cells])
    text = "".join("\t".join(line) + "\n" for line in zip(*plain, strict=True))
    html = "".join(f"<tr>{'</td>'.join(line)}</td></tr>" for line in zip(*marked, strict=True))
    return text.encode(errors="replace"), html.encode(errors="replace"), any_misread


def _plain(text: str) -> str:
    text = _BREAKS.sub(" ", text)
    if _FORMULA.match(text):
        return f"'{text}"
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
