"""xlsx and xlsm workbooks."""

import re
import zipfile
from functools import cache
from xml.parsers import expat

from defusedxml.ElementTree import fromstring

from pricing.book.cells import error_cell
from pricing.files.reading.formats.number_formats import Shown, meaningful_styles
from pricing.files.reading.formats.values import (
    GENERATED_NAME,
    Marks,
    Values,
    generated_names,
    uncalculated,
    worksheet_parts,
)
from pricing.files.reading.grid import Grid

_TRUE = ("1", "true")
# A formula, an error, a cell beyond column AZ or row 1,999,999, or XML in a form that only a parser can judge.
_WORTH_A_LOOK = (
    rb"<f[ >/]",
    rb' t="e"',
    rb'<c r="(?:[B-Z][A-Z]|A[A-Z]{2}|[A-Z]+[2-9]\d{6}|[A-Z]+\d{8})',
    rb'<c(?! r=")\s',
)
_PLAIN_CELL = b'<c r="'


def xlsx_grids(archive: zipfile.ZipFile, data: bytes, file: str, generated: bool) -> list[Grid]:
    workbook = fromstring(archive.read("xl/workbook.xml"))
    from_1904 = any(one.get("date1904") in _TRUE for one in workbook.iterfind("{*}workbookPr"))
    recalculates = any(one.get("fullCalcOnLoad") in _TRUE for one in workbook.iterfind("{*}calcPr"))
    lists = (one.text or "" for one in workbook.iterfind(".//{*}definedName") if one.get("name") == GENERATED_NAME)
    ours = generated_names(next(lists, ""))
    parts, styles = worksheet_parts(archive, "xl/_rels/workbook.xml.rels"), _styles(archive)
    values, grids = Values(data, file), []
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        name = sheet.get("name")
        part = next((parts.get(value) for key, value in sheet.items() if key.endswith("}id")), None)
        if part and (generated or name not in ours):
            marks = _marks(archive.read(part), styles, recalculates and name not in ours)
            grids.append(Grid(file, name, values.rows(name, marks), from_1904=from_1904, generated=name in ours))
    return grids


def xlsx_names(archive: zipfile.ZipFile) -> list[str]:
    return [sheet.get("name", "") for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/*")]


def _styles(archive: zipfile.ZipFile) -> dict[int, Shown]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {int(one.get("numFmtId", 0)): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
    return meaningful_styles([int(one.get("numFmtId", 0)) for one in styles.iterfind("{*}cellXfs/{*}xf")], codes)


def _marks(xml: bytes, styles: dict[int, Shown], recalculates: bool) -> Marks:
    """Most large sheets hold plain values only, which a search of the bytes shows far sooner than parsing does."""
    signs = [*_WORTH_A_LOOK, *([rb' s="(?:%b)"' % b"|".join(b"%d" % style for style in styles)] if styles else [])]
    if _PLAIN_CELL in xml and 0 not in styles and not any(re.search(sign, xml) for sign in signs):
        return Marks()
    scan = _Scan(styles)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.text
    parser.Parse(xml, True)
    # A program that cannot calculate stores 0 for every formula, and asks Excel to calculate on opening.
    if recalculates and not scan.calculated:
        scan.marks.bad |= {at: uncalculated(formula) for at, formula in scan.zeros.items()}
    return scan.marks


@cache
def _column(letters: str) -> int:
    return (_column(letters[:-1]) + 1) * 26 + ord(letters[-1]) - ord("A") if letters else -1


class _Scan:
    def __init__(self, styles: dict[int, Shown]) -> None:
        self.marks = Marks()
        self.zeros: dict[tuple[int, int], str] = {}
        self.calculated = False
        self._styles = {str(style): shown for style, shown in styles.items()}
        self._row = self._column = -1
        self._cell: dict[str, str] | None = None
        self._parts: dict[str, str] = {}
        self._inside = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if self._cell is not None:
            self._inside = tag
            self._parts[tag] = ""
        elif tag == "c":
            self._cell, self._parts = attributes, {}
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self._row, self._column = int(reference[len(letters) :]) - 1, _column(letters[:4].upper())
            else:
                self._column += 1
        elif tag == "row" and self._cell is None:
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1

    def text(self, text: str) -> None:
        if self._inside:
            self._parts[self._inside] += text

    def end(self, tag: str) -> None:
        self._inside = ""
        if self._cell is not None and (tag == "c" or tag.endswith(":c")):
            if self._parts:
                self._mark(self._cell, (self._row, self._column))
            self._cell = None

    def _mark(self, cell: dict[str, str], at: tuple[int, int]) -> None:
        value, formula = self._parts.get("v"), self._parts.get("f")
        self.marks.reach(*at)
        if cell.get("t") == "e":
            self.marks.bad[at] = error_cell(value or "#N/A")
        elif shown := self._styles.get(cell.get("s", "0")):
            self.marks.shown[at] = shown
        if formula is None or "is" in self._parts:
            return
        if value is None or (not value and cell.get("t") != "str"):
            self.marks.bad[at] = uncalculated(formula)
        elif value == "0":
            self.zeros[at] = formula
        else:
            self.calculated = True
