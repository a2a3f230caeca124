"""CSV that a program reads exactly and a spreadsheet opens without running anything."""

import csv
import io
import math
from collections.abc import Iterable

import numpy as np

from pricing.book.cells import cell_text
from pricing.files.writing.joining import joined
from pricing.reports.problem_table import problem_table
from pricing.reports.report import Facts, Formula, Paragraph, Report
from pricing.reports.table import Field, Table

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(rows: Iterable[Iterable[object]], line_end: str = "\r\n") -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator=line_end).writerows(map(_field, row) for row in rows)
    return text.getvalue()


def encoded(text: str) -> bytes:
    """Without the BOM, Excel reads UTF-8 in the system's code page."""
    return text.encode("utf-8-sig", "replace")


def report_csv(report: Report, line_end: str = "\r\n") -> str:
    """The report's main table with its keys as the header; its steps if it has no table."""
    tables = [block for block in report.blocks if isinstance(block, Table)]
    key = report.main or (tables[0].key if tables else None)
    parts = [table for table in tables if table.key == key]
    if not parts:
        parts = [_step_table(report) if report.blocks else problem_table(report.problems)]
    table = joined(parts)
    keys = [field.key for field in table.fields]
    return csv_text([keys, *zip(*map(table.cells, keys), strict=True)], line_end)


def _step_table(report: Report) -> Table:
    rows: list[dict[str, str]] = []
    for block in report.blocks:
        match block:
            case Paragraph(text, _, lead):
                rows.append({"label": lead, "value": text})
            case Facts(items):
                rows += ({"label": label, "value": value} for label, value in items)
            case Formula(label, symbols, numbers, result):
                rows.append({"label": label, "value": result, "symbols": symbols, "numbers": numbers})
    return Table.from_rows("steps", "", [Field(key, key) for key in ("label", "value", "symbols", "numbers")], rows)


def _field(cell: object) -> str:
    if isinstance(cell, bool | np.bool_):
        return "true" if cell else "false"
    if isinstance(cell, float | int):
        return cell_text(cell) if math.isfinite(cell) else ""
    text = cell_text(cell)
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text
