"""A report as plain text, for `print` and the clipboard."""

from pricing.reports import words
from pricing.reports.report import Block, Facts, Formula, Heading, Paragraph, Report
from pricing.reports.table import Table

TONE_SIGNS = {"applied": "✓ ", "skipped": "✗ ", "warning": "! ", "error": "! "}


def plain_text(report: Report) -> str:
    lines = [report.title, report.subtitle, *(line for block in report.blocks for line in _lines(block))]
    return "\n".join([*lines, *(f"! {problem}" for problem in report.problems)])


def _lines(block: Block) -> list[str]:
    match block:
        case Heading(text):
            return ["", text]
        case Paragraph(text, tone, lead):
            return [TONE_SIGNS.get(tone, "") + (f"{lead}: {text}" if lead else text)]
        case Facts(items):
            return [f"{label}: {value}" for label, value in items]
        case Formula(label, symbols, numbers, result):
            return [f"{label}: " + " = ".join(part for part in (symbols, numbers, result) if part)]
        case Table():
            return ["", block.title, *_grid(block)]
    return []


def _grid(table: Table) -> list[str]:
    columns = []
    for field in table.fields:
        if not field.detail:
            texts = [field.title, *(words.cell(field, value) for value in table.cells(field.key))]
            pad, width = (str.rjust if field.kind == "number" else str.ljust), max(map(len, texts))
            columns.append([pad(text, width) for text in texts])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
