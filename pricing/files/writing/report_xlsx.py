"""A report as a workbook: a page to read, and a sheet to filter for each table that needs one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, zip_longest
from pathlib import Path

from pricing.files.writing import chart_layout, xlsx
from pricing.files.writing import house_style as house
from pricing.files.writing.joining import joined
from pricing.files.writing.xlsx import Style, Workbook, Worksheet
from pricing.files.writing.xlsx_charts import CHART_ROWS, Charts
from pricing.files.writing.xlsx_tables import Formulas, column_width, fill_table_sheet, put_table, put_totals
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.problem_table import problem_table
from pricing.reports.report import Block, Chart, Facts, Formula, Heading, Paragraph, Report
from pricing.reports.table import Table

_LONGEST_ON_PAGE = 60
_PAGE_WIDTH = 110
_LABEL_WIDTH = 30
_WRAP: Style = {"text_wrap": True, "valign": "top"}


def write_report_xlsx(report: Report, path: Path) -> None:
    with xlsx.new_workbook(path, report.title) as workbook:
        tables = [block for block in report.blocks if isinstance(block, Table)]
        on_page = [for_page(table) for table in tables if len(table) <= _LONGEST_ON_PAGE]
        page = Page(workbook, workbook.add_sheet(workbook.reserve("Report"), tab=house.INK), on_page)
        page.title(report.title, report.subtitle)
        page.problems(report.problems, workbook.reserve("Problems"))
        sheets = {key: _add_sheet(workbook, parts) for key, parts in _needing_sheets(tables, report.main).items()}
        for block in report.blocks:
            if not isinstance(block, Table):
                page.add(block)
                continue
            if len(block) <= _LONGEST_ON_PAGE:
                page.table(for_page(block))
            else:
                page.add(Heading(block.title))
                if block.note:
                    page.text(block.note, xlsx.NOTE)
            if name := sheets.get(block.key):
                page.link(name, tr("All rows and columns are on sheet {sheet}.", sheet=name))
        if report.problems:
            add_problems(workbook, "Problems", report.problems)


def _needing_sheets(tables: Sequence[Table], main: str | None) -> dict[str, list[Table]]:
    """By key: the main table, and those that the page does not show in full."""
    cut = (one for one in tables if len(one) > _LONGEST_ON_PAGE or any(field.detail for field in one.fields))
    keys = {main or next((one.key for one in tables), ""), *(one.key for one in cut)}
    return {one.key: [part for part in tables if part.key == one.key] for one in tables if one.key in keys}


def _add_sheet(workbook: Workbook, parts: Sequence[Table]) -> str:
    table = joined(parts)
    name = workbook.reserve(table.key.replace("_", " ").capitalize())
    sheet = workbook.add_sheet(name)
    fill_table_sheet(workbook, sheet, table)
    put_totals(workbook, sheet, len(table) + 2, 1, table)
    return name


def for_page(table: Table) -> Table:
    return replace(table, fields=[field for field in table.fields if not field.detail])


def add_problems(workbook: Workbook, reserved: str, problems: Sequence[Problem]) -> None:
    table = problem_table(problems)
    sheet = workbook.add_sheet(reserved, tab=house.LOSS if problems else None)
    # The message ends with its remedy and its file.
    fields = [one for one in table.fields if one.key not in ("remedy", "file")]
    fill_table_sheet(workbook, sheet, replace(table, fields=fields))


class Page:
    """A sheet that is read from top to bottom. Its columns are sized for `tables`; text runs across them.

    Text ends at a readable length, or with `full_width` where the one table does, whose titles then take one line.
    """

    def __init__(self, workbook: Workbook, sheet: Worksheet, tables: Sequence[Table], full_width: bool = False) -> None:
        self._workbook, self.sheet = workbook, sheet
        self._charts = Charts(workbook)
        self._last: type | None = None
        self.row = 0
        needs = ([column_width(table, field) for field in table.fields] for table in tables)
        self._widths = [max(widths) for widths in zip_longest(*needs, fillvalue=0.0)]
        for at, field in enumerate(tables[0].fields if full_width else ()):
            self._widths[at] = max(self._widths[at], len(field.title) + 4)
        while sum(self._widths) < _PAGE_WIDTH or len(self._widths) < 3:
            self._widths.append(16)
        for column, width in enumerate(self._widths):
            sheet.set_column(column, column, width)
        edges = list(accumulate(self._widths))
        self._end = max(next(at for at, edge in enumerate(edges) if edge >= _PAGE_WIDTH), 2)
        if full_width:
            self._end = len(edges) - 1
        self._label_end = min(next(at for at, edge in enumerate(edges) if edge >= _LABEL_WIDTH), self._end - 1)
        sheet.hide_gridlines(2)
        if edges[-1] < _PAGE_WIDTH * 1.6:
            sheet.set_portrait()

    def title(self, title: str, subtitle: str) -> None:
        self._workbook.put(self.sheet, 0, 0, title, xlsx.TITLE)
        self.sheet.set_row(0, 26)
        self.row = 1
        if subtitle:
            self.text(subtitle, xlsx.NOTE)

    def problems(self, problems: Sequence[Problem], sheet_name: str) -> None:
        if problems:
            errors, warnings = (sum(one.severity == kind for one in problems) for kind in ("error", "warning"))
            counts = {"errors": errors, "warnings": warnings, "notices": len(problems) - errors - warnings}
            text = tr("Errors: {errors}. Warnings: {warnings}. Notices: {notices}.", **counts)
            self.link(sheet_name, text, {"font_color": house.LOSS, "bold": True} if errors else {})

    def add(self, block: Block) -> None:
        if isinstance(block, Heading) or self._last not in (Heading, type(block)):
            self.row += 1
        self._last = type(block)
        match block:
            case Heading(text):
                self._workbook.put(self.sheet, self.row, 0, text, xlsx.HEADING)
                self.row += 1
            case Paragraph(text, tone, lead):
                sign, colour = house.TONES[tone]
                self.text(sign + (f"{lead}: {text}" if lead else text), {"font_color": colour})
            case Facts(items):
                for label, value in items:
                    self.labelled(label, value)
            case Formula(label, symbols, numbers, result):
                self.labelled(label, symbols, {"italic": True})
                if numbers:
                    self.labelled("", f"= {numbers}")
                if result:
                    self.labelled("", f"= {result}", {"bold": True})
            case Chart() if not chart_layout.is_empty(block):
                self.chart(self._charts.draw(block))

    def chart(self, drawn: object) -> None:
        self.sheet.insert_chart(self.row, 0, drawn, {"y_offset": 12})
        self.row += CHART_ROWS

    def table(
        self, table: Table, formulas: Formulas | None = None, constants: Mapping[str, Style] | None = None
    ) -> None:
        """The table's first row goes to `self.row + 3`, below a gap, its title and its header."""
        self.add(Heading(table.title))
        top = self.row
        self.row = put_table(self._workbook, self.sheet, top, table, self._widths, formulas, constants)
        self.row = put_totals(self._workbook, self.sheet, self.row, top + 1, table)
        self._last = Table
        if table.note:
            self.text(table.note, xlsx.NOTE)

    def text(self, text: str, *styles: Style) -> None:
        self._finish_row(self._span(0, self._end, text, *styles))

    def labelled(self, label: str, text: str, *styles: Style, label_style: Style = xlsx.NOTE) -> None:
        lines = self._span(0, self._label_end, label, label_style)
        self._finish_row(max(lines, self._span(self._label_end + 1, self._end, text, *styles)))

    def link(self, sheet_name: str, text: str, *styles: Style) -> None:
        style = self._workbook.style(xlsx.LINK, *styles)
        self.sheet.write_url(self.row, 0, f"internal:{xlsx.quoted(sheet_name)}!A1", style, text)
        self.row += 1

    def linked(self, sheet_name: str, text: str) -> None:
        """A line of a table of contents."""
        self.labelled("", text)
        self.row -= 1
        self.link(sheet_name, sheet_name, _WRAP)

    def _span(self, first: int, last: int, text: str, *styles: Style) -> int:
        if last > first:
            self.sheet.merge_range(self.row, first, self.row, last, "", self._workbook.style(_WRAP, *styles))
        self._workbook.put(self.sheet, self.row, first, text, _WRAP, *styles)
        return xlsx.lines_needed(text, sum(self._widths[first : last + 1]))

    def _finish_row(self, lines: int) -> None:
        # Excel does not fit a row's height to merged cells.
        self.sheet.set_row(self.row, min(lines * 15 + 1, 400))
        self.row += 1
