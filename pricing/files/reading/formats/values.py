"""The values of xlsx and xlsb sheets come from calamine, which is fast but shows no formats and no errors."""

import datetime as dt
import io
import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineError, CalamineWorkbook

from pricing.book.cells import BadCell, cell_text
from pricing.files.reading import refusals
from pricing.files.reading.formats.number_formats import Shown
from pricing.files.reading.grid import Merged, Rows
from pricing.language import tr
from pricing.problems import Place

ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
GENERATED_NAME = "Aliquot_generated"


@dataclass
class Marks:
    """What calamine would miss in one sheet, by (row, column), and how far the sheet's values reach."""

    shown: dict[tuple[int, int], Shown] = field(default_factory=dict)
    bad: dict[tuple[int, int], BadCell] = field(default_factory=dict)
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1


class Values:
    def __init__(self, data: bytes, file: str) -> None:
        self._file = file
        with self._refusing_damage():
            self._workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def rows(self, name: str, marks: Marks) -> Rows:
        refusals.check_extent(str(Place(name, file=self._file)), marks.height, marks.width)
        with self._refusing_damage():
            sheet = self._workbook.get_sheet_by_name(name)
            rows: Rows = sheet.to_python(skip_empty_area=False)
            merged = sheet.merged_cell_ranges or []
        for (row, column), shown in marks.shown.items():
            if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
                rows[row][column] = shown(rows[row][column])
        for (row, column), cell in marks.bad.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        for (top, left), (bottom, right) in merged:
            if left == right:
                fill_merged(rows, top, bottom, left)
        return rows

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # A panic in calamine's Rust arrives as a BaseException whose class cannot be imported.
            if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
                raise refusals.damaged(self._file, error) from error
            raise


def fill_merged(rows: Rows, top: int, bottom: int, column: int) -> None:
    """A text or a date merged down over several rows belongs to each. An amount would be counted twice."""
    cells = [row for row in rows[top : bottom + 1] if column < len(row)]
    if not cells or (value := cells[0][column]) == "":
        return
    if not isinstance(value, dt.date | BadCell) and not (isinstance(value, str) and any(map(str.isalpha, value))):
        remedy = tr("Unmerge the cells, and give each row its own figure.")
        value = Merged(f"↑ {cell_text(value)}", tr("The cell is merged with the one above."), remedy, value)
    for row in cells[1:]:
        if any(cell != "" for cell in row):
            row[column] = value


def worksheet_parts(archive: zipfile.ZipFile, relations: str) -> dict[str, str]:
    """The archive's member for each relation that is a worksheet, and not a chart or a macro."""
    return {
        relation.get("Id"): posixpath.normpath(posixpath.join("/xl", relation.get("Target", ""))).lstrip("/")
        for relation in fromstring(archive.read(relations))
        if relation.get("Type", "").endswith("/worksheet")
    }


def generated_names(constant: str) -> set[str]:
    """The sheets listed in a defined name's value: "Summary|Valuation", or several such joined by &."""
    return set(constant.removeprefix("of:").lstrip("=").replace('"&"', "").strip('"').split("|"))


def uncalculated(formula: str) -> BadCell:
    remedy = tr("Open the workbook in Excel or LibreOffice, let it calculate, and save it.")
    return BadCell("=" + formula, tr("The cell holds a formula with no stored result."), remedy)
