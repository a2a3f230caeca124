"""A report as JSON: one line a row, ISO dates, and null for whatever is missing."""

import datetime as dt
import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pricing.reports.problem_table import problem_table
from pricing.reports.report import Block, Facts, Formula, Heading, Paragraph, Report
from pricing.reports.table import Table

# ASCII escapes survive any code page between here and the program that reads them.
_dump = json.JSONEncoder(allow_nan=False).encode


def report_json(report: Report) -> str:
    """Tables that share a key are joined; a figure takes the place of a table with its key."""
    lists: dict[str, list[Any]] = {}
    for block in report.blocks:
        if isinstance(block, Table) and block.key != "problems":
            lists.setdefault(block.key, []).extend(_rows(block))
    if any(isinstance(block, Paragraph | Facts | Formula) for block in report.blocks):
        lists.setdefault("steps", [step for block in report.blocks for step in _steps(block)])
    lists["problems"] = _rows(problem_table(report.problems))
    content = {"title": report.title, **_plain(report.figures)}
    content |= {key: rows for key, rows in lists.items() if key not in report.figures}
    return "{\n" + ",\n".join(f" {_dump(key)}: {_lines(value)}" for key, value in content.items()) + "\n}\n"


def _lines(value: Any) -> str:
    if isinstance(value, list) and value:
        return "[\n  " + ",\n  ".join(map(_dump, value)) + "\n ]"
    return _dump(value)


def _rows(table: Table) -> list[dict[str, Any]]:
    columns = []
    for field in table.fields:
        cells = list(map(_plain, table.cells(field.key)))
        if field.decimals == 0:
            cells = [int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in cells]
        columns.append(cells)
    keys = [field.key for field in table.fields]
    return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]


def _steps(block: Block) -> Iterator[Mapping[str, object]]:
    match block:
        case Heading(text):
            yield {"type": "heading", "text": text}
        case Paragraph(text, tone, lead):
            yield {"type": "paragraph", "tone": tone, "lead": lead or None, "text": text}
        case Facts(items):
            yield from ({"type": "fact", "label": label, "value": value} for label, value in items)
        case Formula(label, symbols, numbers, result):
            yield {"type": "formula", "label": label, "symbols": symbols, "numbers": numbers, "result": result}
        case Table():
            yield {"type": "table", "key": block.key, "title": block.title, "note": block.note or None}


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, np.generic | np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, Table):
        return _rows(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value
