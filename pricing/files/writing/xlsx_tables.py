"""A report table as cells."""

from collections.abc import Mapping, Sequence

import numpy as np
from xlsxwriter.utility import xl_range

from pricing.files.writing import house_style as house
from pricing.files.writing import xlsx
from pricing.files.writing.totals import totals
from pricing.files.writing.xlsx import Style, Workbook, Worksheet
from pricing.language import tr
from pricing.reports import words
from pricing.reports.table import Field, Table

# By a field's key, a formula for each row; None where the cell is a constant.
Formulas = Mapping[str, Sequence[str | None]]

_SAMPLE = 500
_WIDEST = 70
_LINE_HEIGHT = 15
_INDENT = 3
_TOTAL: Style = {"bold": True, "top": 1, "top_color": house.INK}


def field_style(table: Table, field: Field) -> Style:
    if field.kind == "number":
        return xlsx.number_style(_decimals(table, field))
    return xlsx.DATE | {"align": "right"} if field.kind == "date" else {"align": "left", "indent": 1}


def column_width(table: Table, field: Field) -> float:
    values = table[field.key]
    if field.kind == "number":
        sizes = np.abs(values[np.isfinite(values)])
        texts = [words.figure(-sizes.sum() if field.total else -sizes.max(initial=0), _decimals(table, field))]
    else:
        texts = [words.cell(field, value) for value in values[:: len(values) // _SAMPLE + 1].tolist()]
    return xlsx.width_for(texts, field.title, _WIDEST)


def _decimals(table: Table, field: Field) -> int:
    return xlsx.fewest_decimals(table[field.key], (0, 2, 4, 6, 8)) if field.decimals is None else field.decimals


def put_table(
    workbook: Workbook,
    sheet: Worksheet,
    top: int,
    table: Table,
    widths: Sequence[float],
    formulas: Formulas | None = None,
    constants: Mapping[str, Style] | None = None,
) -> int:
    """Write the header at row `top` and the rows below it; return the next free row.

    `constants` styles the cells that have no formula, by their field's key: `xlsx.INPUT` marks inputs.
    """
    workbook.check_size(sheet, top + len(table) + 1)
    heights: dict[int, int] = {top: 1}
    wraps = any(field.kind == "text" and width >= _WIDEST for field, width in zip(table.fields, widths, strict=False))
    for column, (field, width) in enumerate(zip(table.fields, widths, strict=False)):
        style, cells = field_style(table, field), table.cells(field.key)
        # A header in the first row gets a filter's button at its right end.
        align = {"align": "right", "indent": 0 if top else 2} if field.kind in ("number", "date") else style
        workbook.put(sheet, top, column, field.title, xlsx.HEADER, align)
        heights[top] = max(heights[top], xlsx.lines_needed(field.title, width - 2))
        if wraps:
            style = style | {"valign": "top"}
        if field.kind == "flag":
            cells = [words.cell(field, cell) for cell in cells]
        elif field.kind == "text" and width >= _WIDEST:
            style = style | {"text_wrap": True}
            for row, cell in enumerate(cells, top + 1):
                heights[row] = max(heights.get(row, 1), xlsx.lines_needed(str(cell), width - _INDENT))
        live = workbook.style(style)
        for row, formula in enumerate((formulas or {}).get(field.key, ())):
            if formula:
                workbook.put_formula(sheet, top + 1 + row, column, formula, cells[row], live)
                cells[row] = None
        workbook.put_column(sheet, top + 1, column, cells, style, (constants or {}).get(field.key, {}))
    for row, lines in heights.items():
        if lines > 1:
            sheet.set_row(row, min(lines * _LINE_HEIGHT + 3, 400))
    return top + 1 + len(table)


def put_totals(workbook: Workbook, sheet: Worksheet, row: int, first_row: int, table: Table) -> int:
    """The sums of the table whose rows start at `first_row`, if it has any; return the next free row."""
    sums = totals(table)
    if not sums:
        return row
    for column, field in enumerate(table.fields):
        style = workbook.style(field_style(table, field), _TOTAL)
        if field.key in sums:
            cells = xl_range(first_row, column, first_row + len(table) - 1, column)
            workbook.put_formula(sheet, row, column, f"=SUBTOTAL(9,{cells})", sums[field.key], style)
        else:
            sheet.write(row, column, None if column else tr("Total"), style)
    return row + 1


def fill_table_sheet(
    workbook: Workbook,
    sheet: Worksheet,
    table: Table,
    formulas: Formulas | None = None,
    constants: Mapping[str, Style] | None = None,
) -> None:
    """A sheet that holds one table, with its header in the first row."""
    widths = [column_width(table, field) for field in table.fields]
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    put_table(workbook, sheet, 0, table, widths, formulas, constants)
    keys = [field.key for field in table.fields[:2]]
    workbook.make_list(sheet, len(table), len(widths), keys.index("id") + 1 if "id" in keys else 0)
