"""The swap-point table as a workbook in which every figure is a live formula."""

import math
from pathlib import Path

from pricing.book.book import Book
from pricing.desk.swap_points.points import SHEETS, SwapPoints
from pricing.desk.swap_points.reports import Holding, carry_chart, live_columns, swap_report
from pricing.files.writing import house_style as house
from pricing.files.writing import xlsx
from pricing.files.writing.book_xlsx import add_book, reserve_names
from pricing.files.writing.report_xlsx import Page, add_problems
from pricing.files.writing.workings_xlsx import LiveWorkings
from pricing.files.writing.xlsx import Workbook
from pricing.files.writing.xlsx_charts import dress, look
from pricing.language import tr
from pricing.reports.report import Paragraph
from pricing.reports.table import Table
from pricing.workings.formula import Constant, Formula, apply

_Formulas = dict[str, list[Formula | None]]


def write_swap_points(points: SwapPoints, path: Path, holding: Holding | None = None) -> None:
    """Beside the table stand its workings and the sheets that they read, so the workbook is itself a book."""
    report = swap_report(points, holding)
    formulas = _formulas(points, holding)
    with xlsx.new_workbook(path, report.title) as workbook:
        book = _inputs(points)
        names, page_name = reserve_names(workbook, book), workbook.reserve("Swap points")
        page = Page(workbook, workbook.add_sheet(page_name, tab=house.INK), [report.tables[key] for key in formulas])
        every = (one for table in formulas.values() for column in table.values() for one in column if one)
        live = LiveWorkings(workbook, book, names, every)
        page.title(report.title, report.subtitle)
        page.problems(report.problems, workbook.reserve("Problems"))
        for block in report.blocks:
            if isinstance(block, Paragraph):
                page.add(block)
        first_row = page.row + 3
        for key, columns in formulas.items():
            cells = {name: [live.excel(one) if one else None for one in column] for name, column in columns.items()}
            page.table(report.tables[key], cells)
        page.text(tr("Change a shaded cell on CfdQuotes, CfdRates or the workings, and the table follows."), xlsx.NOTE)
        if not points.failed.all():
            page.chart(_chart(workbook, points, report.tables["swap_points"], page_name, first_row))
        live.write()
        if report.problems:
            add_problems(workbook, "Problems", report.problems)
        add_book(workbook, book, names, live.entries)


def _inputs(points: SwapPoints) -> Book:
    """No fund's holdings go out with a broker's table."""
    sheets = {name: points.book[name] for name in (*SHEETS, "FxRates") if len(points.book[name])}
    return Book(sheets).with_setting("valuation_date", points.date)


def _formulas(points: SwapPoints, holding: Holding | None) -> dict[str, _Formulas]:
    table: _Formulas = {}
    for field, figure in live_columns(points):
        values = points.shown(figure).tolist()
        table[field.key] = [figure.formula(row) if math.isfinite(one) else None for row, one in enumerate(values)]
    if holding is None:
        return {"swap_points": table}
    held: _Formulas = {}
    for key in ("long", "short", "long_cash", "short_cash", "long_account", "short_account"):
        times = Constant(holding.nights * (1 if key in ("long", "short") else holding.lots))
        held[key] = [one and apply("*", one, times) for one in table[key]]
    return {"swap_points": table, "holding": held}


def _chart(workbook: Workbook, points: SwapPoints, table: Table, sheet: str, first_row: int) -> object:
    """Drawn from the table's own cells, so that it follows them."""
    chart, keys, last_row = carry_chart(points), [field.key for field in table.fields], first_row + len(table) - 1
    drawn = workbook.xlsx.add_chart({"type": "column"})
    for number, (series, key) in enumerate(zip(chart.series, ("long_yearly_pct", "short_yearly_pct"), strict=True)):
        names, values = ([sheet, first_row, column, last_row, column] for column in (0, keys.index(key)))
        drawn.add_series({"name": series.name, "categories": names, "values": values} | look("bars", number))
    return dress(drawn, chart.title, {"name": ""}, {"name": chart.y_title}, True)
