"""The valuation workbook, which a depository can check with nothing but Excel."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from pricing.arrays import Ints
from pricing.files.writing import house_style as house
from pricing.files.writing import xlsx
from pricing.files.writing.book_xlsx import add_book, reserve_names
from pricing.files.writing.report_xlsx import Page, add_problems
from pricing.files.writing.short_history import with_short_history
from pricing.files.writing.valuation_formulas import expected_cells, position_formulas
from pricing.files.writing.workings_xlsx import LiveWorkings, check_cell_count
from pricing.files.writing.xlsx import Workbook
from pricing.files.writing.xlsx_charts import dress, look
from pricing.files.writing.xlsx_tables import fill_table_sheet
from pricing.language import mark, tr
from pricing.market.curves import Curve
from pricing.problems import Problem
from pricing.reports.report import Heading, Paragraph, Report
from pricing.reports.table import Field, Table, money
from pricing.valuation import Valuation
from pricing.workings.formula import Cell, Entry, Formula
from pricing.workings.table import Figure, Workings

_SUMMARY, _VALUATION, _PROBLEMS = "Summary", "Valuation", "Problems"
_COLUMNS = ("fund", "id", "name", "class", "currency", "quantity", "price", "accrued", "spread_bp", "local_value",
            "fx_rate", "value", "rule")  # fmt: skip
_AS_WRITTEN = {"font_color": house.GREY, "italic": True}
_GUIDE = (
    mark("Every value is a formula. Follow one back from sheet Valuation, through the workings, to the book's sheets."),
    mark("Blue cells are inputs. Change a price, a zero rate or a premium, and the NAV follows."),
    mark(
        "Bootstrapped zero rates, premiums implied by comparables, and the days of schedules are inputs of the "
        "workings. Excel does not solve them again, nor choose another rule: for that, open this file in Aliquot."
    ),
    mark("Grey figures stay as Aliquot wrote them, so the differences show the effect of your changes."),
    mark("Filter any sheet, but sort only Valuation: formulas point at the rows of the others."),
)


def write_valuation_xlsx(valuation: Valuation, path: Path, fund: str | None) -> list[Problem]:
    rows = _position_rows(valuation, fund)
    check_cell_count(expected_cells(valuation, rows))
    report = valuation.report(fund)
    left_out = len(valuation.book["Prices"])
    valuation = with_short_history(valuation)
    notes = _left_out(left_out - len(valuation.book["Prices"]))
    report = replace(report, problems=[*notes, *report.problems])
    book = valuation.book.with_setting("valuation_date", valuation.date)
    formulas, units = position_formulas(valuation, rows), _units(valuation, report.tables["funds"])
    curves = [(curve.name, *_chart_points(curve)) for curve in _curves_of_the_day(valuation)]
    wanted = [formula for column in (*formulas.values(), units) for formula in column if formula]
    wanted += [Cell(figure, row) for _, *figures in curves for figure in figures for row in range(len(figure.value))]

    with xlsx.new_workbook(path, f"{report.title} {valuation.date}") as workbook:
        summary, sheet = (workbook.add_sheet(workbook.reserve(one), tab=house.INK) for one in (_SUMMARY, _VALUATION))
        add_problems(workbook, workbook.reserve(_PROBLEMS), report.problems)
        live = LiveWorkings(workbook, book, reserve_names(workbook, book), wanted)
        positions = _position_table(valuation, rows)
        written = {key: live.excel_column(column) for key, column in formulas.items()}
        written["difference"] = _differences(positions, 1, "value", "exported")
        fill_table_sheet(workbook, sheet, positions, written, {one.key: _AS_WRITTEN for one in _figures(positions)})

        page = _summary(workbook, summary, report, positions, live.excel_column(units))
        for note in notes:
            page.add(Paragraph(f"{note.message} {note.remedy}", note.severity))
        _draw_curves(workbook, page, live, curves)
        _guide(page, live)
        live.write()
        add_book(workbook, book, live.book_names, live.entries)
    return notes


def _left_out(count: int) -> list[Problem]:
    message = tr("Rows of Prices that this valuation does not need were left out: {count}.", count=count)
    remedy = tr("Keep the original book: this workbook serves for its own valuation date only.")
    return [Problem("warning", "prices_left_out", message, remedy)] if count else []


def _position_rows(valuation: Valuation, fund: str | None) -> Ints:
    appraisal = valuation.appraisal
    if fund is not None:
        return np.flatnonzero(appraisal.fund.among(fund))
    return np.argsort(appraisal.funds.of_position, kind="stable")


def _position_table(valuation: Valuation, rows: Ints) -> Table:
    """Its header holds the keys, which programs look for in any language."""
    table = valuation.position_table.take(rows)
    fields = {field.key: field for field in table.fields}
    values = table["value"]
    columns = [(replace(fields[key], title=key, total=False), table[key]) for key in _COLUMNS]
    columns += [(money("exported", "exported"), values), (money("difference", "difference"), values * 0 + 0.0)]
    if np.isnan(values).any():
        remarks = np.where(np.isnan(values), tr("No value: see sheet Problems."), "")
        columns.append((Field("remark", "remark"), remarks))
    return Table.of(table.key, table.title, columns)


def _figures(table: Table) -> list[Field]:
    return [field for field in table.fields if field.kind == "number"]


def _column(table: Table, key: str) -> int:
    return [field.key for field in table.fields].index(key)


def _differences(table: Table, first_row: int, live: str, fixed: str) -> list[str | None]:
    now, then = _column(table, live), _column(table, fixed)
    return [
        None if cell is None else f"=ROUND({xl_rowcol_to_cell(row, now)}-{xl_rowcol_to_cell(row, then)},2)"
        for row, cell in enumerate(table.cells(live), first_row)
    ]


def _units(valuation: Valuation, funds: Table) -> list[Formula | None]:
    known = valuation.appraisal.funds
    rows = (int(known.row[known.names.texts == name][0]) for name in funds["fund"])
    return [
        None if units is None else Entry(valuation.book["Funds"], "units", row)
        for row, units in zip(rows, funds.cells("units"), strict=True)
    ]


def _summary(
    workbook: Workbook, sheet: xlsx.Worksheet, report: Report, positions: Table, units: Sequence[str | None]
) -> Page:
    funds = _fund_table(report.tables["funds"])
    page = Page(workbook, sheet, [funds], full_width=True)
    sheet.set_landscape()
    page.title(report.title, report.subtitle)
    page.problems(report.problems, _PROBLEMS)
    first_row = page.row + 3
    owners, values = (
        f"{_VALUATION}!{xl_range_abs(1, at, max(len(positions), 1), at)}"
        for at in (_column(positions, "fund"), _column(positions, "value"))
    )
    formulas: dict[str, Sequence[str | None]] = {"units": units}
    # SUMIF would ignore case, and take a star in a fund's code for a wildcard.
    total = f"=ROUND(SUMPRODUCT(--EXACT({owners},{{fund}}),{values}),2)"
    for key, pattern in (("nav", total), ("valued", total), ("unit_value", "=ROUND({nav}/{units},6)")):
        if key in funds.columns:
            formulas[key] = [
                None if cell is None else pattern.format(**_addresses(funds, row))
                for row, cell in enumerate(funds.cells(key), first_row)
            ]
    formulas["difference"] = _differences(funds, first_row, "nav", "exported")
    page.table(funds, formulas, {field.key: _AS_WRITTEN for field in _figures(funds)})
    for name, complete in zip(funds["fund"], report.tables["funds"]["complete"], strict=True):
        if not complete:
            page.add(Paragraph(tr("The fund is incomplete, so it has no NAV and no unit value."), "error", name))
    return page


def _addresses(table: Table, row: int) -> dict[str, str]:
    return {field.key: xl_rowcol_to_cell(row, column) for column, field in enumerate(table.fields)}


def _fund_table(funds: Table) -> Table:
    fields, nav = {field.key: field for field in funds.fields}, funds["nav"]
    keys = ("fund", "name", "currency", "nav", "units", "unit_value", "modified_duration")
    columns = [(fields[key], funds[key]) for key in keys]
    columns += [(money("exported", tr("NAV as exported")), nav), (money("difference", tr("Difference")), nav * 0 + 0.0)]
    if np.isnan(nav).any():
        columns.append((fields["valued"], np.where(np.isnan(nav), funds["valued"], np.nan)))
    return Table.of(funds.key, funds.title, columns)


def _curves_of_the_day(valuation: Valuation) -> list[Curve]:
    curves = valuation.appraisal.market.curves
    named = map(curves.get, valuation.book["Curves"].labels("curve").distinct())
    return [curve for curve in dict.fromkeys(named) if curve.usable]


def _chart_points(curve: Curve) -> tuple[Figure, Figure]:
    days, rate = curve.pillars
    table = Workings(mark("Curve chart"), len(curve.days))
    table.caption(mark("Curve"), lambda _: curve.name)
    table.caption(mark("Tenor"), curve.tenors.__getitem__)
    return table.step("t / 365", mark("Years"), days / 365), table.step("r", mark("Zero rate"), rate, "rate")


def _draw_curves(
    workbook: Workbook, page: Page, live: LiveWorkings, curves: Sequence[tuple[str, Figure, Figure]]
) -> None:
    if not curves:
        return
    drawn = workbook.xlsx.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    for at, (_, years, rate) in enumerate(curves):
        (name, top, x), (_, bottom, y) = live.place(years, 0), live.place(rate, len(rate.value) - 1)
        data = {"name": [name, top, 0], "categories": [name, top, x, bottom, x], "values": [name, top, y, bottom, y]}
        drawn.add_series(data | look("points", at) | {"line": look("line", at)["line"]})
    x_axis = {"name": tr("Years"), "num_format": "General", "min": 0}
    page.chart(dress(drawn, tr("Zero curves"), x_axis, {"name": tr("Zero rate"), "num_format": "0.00%"}, True))


def _guide(page: Page, live: LiveWorkings) -> None:
    page.add(Heading(tr("How to check it")))
    for text in _GUIDE:
        page.add(Paragraph(tr(text)))
    page.sheet.set_h_pagebreaks([page.row + 1])
    page.add(Heading(tr("Sheets")))
    page.linked(_VALUATION, tr("Each position's value in its fund's currency, and the rule that gave it."))
    page.linked(_PROBLEMS, tr("Errors, warnings and notices."))
    for name, figures in live.contents.items():
        page.linked(name, " · ".join(figures))
    page.text(tr("The sheets after these are the book, so Aliquot can open this file and value it again."), xlsx.NOTE)
