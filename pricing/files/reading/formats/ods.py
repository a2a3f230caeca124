"""ods workbooks. Each cell states its own type, a percentage included, so one pass gives everything."""

import datetime as dt
import re
import zipfile
from xml.parsers import expat

from pricing.book.cells import Percent, error_cell
from pricing.files.reading import refusals
from pricing.files.reading.formats.values import GENERATED_NAME, fill_merged, generated_names, uncalculated
from pricing.files.reading.grid import Grid, Rows
from pricing.language import tr
from pricing.problems import AliquotError, Place

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_PADDED = re.compile(r"0\d+")


def ods_grids(archive: zipfile.ZipFile, file: str) -> list[Grid]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise refusals.protected(file)
    scan = _Scan(file)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.text
    parser.ParseFile(archive.open("content.xml"))
    if not scan.sheets:
        raise AliquotError(tr("{file} holds no spreadsheet and no CSV file. Choose another file.", file=file))
    return [
        Grid(file, name, rows, from_1904=scan.from_1904, generated=name in scan.generated)
        for name, rows in scan.sheets.items()
    ]


class _Scan:
    """Runs of blank cells and rows are only counted: a sheet often ends with a million of them."""

    def __init__(self, file: str) -> None:
        self.sheets: dict[str, Rows] = {}
        self.generated: set[str] = set()
        self.from_1904 = False
        self._file, self._where = file, file
        self._rows: Rows = []
        self._row: list[object] = []
        self._merged: list[tuple[int, int, int]] = []
        self._height = self._width = self._column = self._repeats = self._comments = 0
        self._cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._in_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell, self._paragraphs = attributes, []
        elif tag == "text:p" and not self._comments:
            self._paragraphs.append("")
            self._in_paragraph = True
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 1000))
        elif tag == "table:table-row":
            self._row, self._column = [], 0
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "office:annotation":
            self._comments += 1
        elif tag == "table:table":
            name = attributes.get("table:name", "")
            self._rows = self.sheets[name] = []
            self._where, self._height, self._width, self._merged = str(Place(name, file=self._file)), 0, 0, []
        elif tag == "table:null-date":
            self.from_1904 = attributes.get("table:date-value", "").startswith("1904")
        elif tag == "table:named-expression" and attributes.get("table:name") == GENERATED_NAME:
            self.generated = generated_names(attributes.get("table:expression", ""))

    def text(self, text: str) -> None:
        if self._in_paragraph:
            self._paragraphs[-1] += text

    def end(self, tag: str) -> None:
        if tag == "text:p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            if self._row:
                self._rows.extend([] for _ in range(self._height - len(self._rows)))
                self._rows.extend(list(self._row) for _ in range(self._repeats))
            self._height += self._repeats
        elif tag == "office:annotation":
            self._comments -= 1
        elif tag == "table:table":
            for top, bottom, column in self._merged:
                fill_merged(self._rows, top, bottom, column)

    def _end_cell(self) -> None:
        value, repeats = self._value(), int(self._cell.get("table:number-columns-repeated", 1))
        if value != "":
            self._width = max(self._width, self._column + repeats)
            refusals.check_extent(self._where, self._height + self._repeats, self._width)
            self._row += [""] * (self._column - len(self._row)) + [value] * repeats
            spanned = int(self._cell.get("table:number-rows-spanned", 1))
            if spanned > 1 and self._cell.get("table:number-columns-spanned", "1") == "1":
                self._merged.append((self._height, self._height + spanned - 1, self._column))
        self._column += repeats

    def _value(self) -> object:
        cell, text = self._cell, "\n".join(self._paragraphs)
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error":
            return error_cell(text or "#N/A")
        if kind in ("float", "currency", "percentage") and "office:value" in cell:
            number = float(cell["office:value"])
            if kind == "percentage":
                return Percent(number)
            return text if _PADDED.fullmatch(text) and int(text) == number else number
        if kind == "date":
            return dt.date.fromisoformat(cell["office:date-value"][:10])
        if kind == "boolean":
            return cell.get("office:boolean-value") == "true"
        if "table:formula" in cell and kind != "string" and not self._paragraphs:
            return uncalculated(cell["table:formula"].partition("=")[2])
        return cell.get("office:string-value") or text
