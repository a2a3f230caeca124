"""xls workbooks, and the password-protected xlsx files that come in the same container."""

import io
from typing import Any

import xlrd

from pricing.book.cells import error_cell
from pricing.book.spelling.dates import serial_date
from pricing.files.reading import refusals
from pricing.files.reading.formats.number_formats import Shown, meaningful_styles
from pricing.files.reading.formats.values import ERROR_CODES, GENERATED_NAME, fill_merged, generated_names, uncalculated
from pricing.files.reading.grid import Grid, Rows

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_LAST_SERIAL = 2_957_003
# How the library xlwt records the author. It cannot calculate, and stores an empty text for every formula.
_XLWT, _START = b"\x5c\x00\x70\x00None ", 4096


def xls_grids(data: bytes, file: str) -> list[Grid]:
    if _ENCRYPTED in data:
        raise refusals.protected(file)
    try:
        workbook = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # xlrd meets damage with whatever exception its parsing runs into.
        raise (refusals.protected(file) if "encrypted" in str(error) else refusals.damaged(file, error)) from error
    codes = {number: one.format_str or "" for number, one in workbook.format_map.items()}
    styles = meaningful_styles([style.format_key for style in workbook.xf_list], codes)
    lists = (name.result for name in workbook.name_obj_list if name.name == GENERATED_NAME)
    ours = generated_names(next((str(one.value) for one in lists if one), ""))
    from_1904, grids = bool(workbook.datemode), []
    for sheet in workbook.sheets():
        rows = [[_cell(cell, styles, from_1904) for cell in row] for row in sheet.get_rows()]
        if _XLWT in data[:_START]:
            _mark_uncalculated(sheet, rows)
        for top, below, left, beyond in sheet.merged_cells:
            if beyond == left + 1:
                fill_merged(rows, top, below - 1, left)
        grids.append(Grid(file, sheet.name, rows, from_1904=from_1904, generated=sheet.name in ours))
    return grids


def _mark_uncalculated(sheet: Any, rows: Rows) -> None:
    for at, row in enumerate(rows):
        for column, kind in enumerate(sheet.row_types(at)):
            if kind == xlrd.XL_CELL_TEXT and row[column] == "":
                row[column] = uncalculated("?")


def _cell(cell: Any, styles: dict[int, Shown], from_1904: bool) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(ERROR_CODES.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value <= _LAST_SERIAL:
        return serial_date(int(cell.value), from_1904)
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in styles:
        return styles[cell.xf_index](cell.value)
    return cell.value
