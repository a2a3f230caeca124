import datetime as dt

import openpyxl
import pytest

import pricing
from pricing.desk.swap_points.points import SwapPoints
from pricing.desk.swap_points.reports import Holding, swap_report
from pricing.files.writing.swap_points_xlsx import write_swap_points
from tests.builder import V
from tests.files.writing.office import recalculated, records

HOLDING = Holding(V, V + dt.timedelta(9), 2)


@pytest.fixture(scope="module")
def book(reference):
    desk = pricing.read_book(reference / "desk.xlsx")
    crossed = {"symbol": "=1+1", "bid": 2, "ask": 1, "multiplier": 1}
    return desk.with_sheets(desk["CfdQuotes"].with_rows([crossed]))


@pytest.fixture(scope="module")
def file(book, tmp_path_factory):
    path = tmp_path_factory.mktemp("swap") / "points.xlsx"
    write_swap_points(SwapPoints(book, V), path, HOLDING)
    return path


def tables(workbook):
    sheet = workbook["Swap points"]
    tops = [cell.row for cell in sheet["A"] if cell.value == "Symbol"]
    return [records(sheet, top)[:13] for top in tops]


def assert_shows(workbook, book):
    report = swap_report(SwapPoints(book, V), HOLDING)
    for rows, key in zip(tables(workbook), ("swap_points", "holding"), strict=True):
        table = report.tables[key]
        for field in table.fields:
            assert [row[field.title].value for row in rows] == pytest.approx(table.cells(field.key), abs=1e-7)


def test_every_figure_is_a_formula_with_its_result_stored(file, book):
    first = tables(openpyxl.load_workbook(file))[0]
    assert [title for title, cell in first[0].items() if cell.data_type != "f"] == ["Symbol", "Currency"]
    assert (first[-1]["Symbol"].data_type, first[-1]["Long (points)"].value) == ("s", None)
    assert_shows(openpyxl.load_workbook(file, data_only=True), book)


def test_libreoffice_gets_the_same_and_follows_a_changed_rate_and_quote(file, book, tmp_path):
    changed = openpyxl.load_workbook(file)
    records(changed["CfdRates"])[1]["rate_pct"].value = 7.5
    records(changed["CfdQuotes"])[3]["bid"].value = 150
    found = recalculated({"same": openpyxl.load_workbook(file), "changed": changed}, tmp_path)
    assert_shows(found["same"], book)
    sheets = book["CfdRates"].with_cells({(1, "rate_pct"): 7.5}), book["CfdQuotes"].with_cells({(3, "bid"): 150})
    assert_shows(found["changed"], book.with_sheets(*sheets))


def test_it_opens_as_a_book_and_carries_no_holdings(file, book):
    again = pricing.read_book(file)
    assert set(again.sheets) == {"CfdQuotes", "CfdRates", "FxRates", "Settings"}
    assert SwapPoints(again, V).long.points.value[:12].tolist() == SwapPoints(book, V).long.points.value[:12].tolist()
