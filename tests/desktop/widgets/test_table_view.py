from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import QGuiApplication

from desktop.widgets.table_view import TableView
from pricing.reports.table import Field, Table, date, money, number

FIELDS = [
    Field("id", "Id"),
    Field("name", "Name"),
    Field("currency", "Currency"),
    money("value", "Value", total=True),
    date("maturity", "Maturity"),
    number("rate", "Rate", 4, detail=True),
]
ROWS = [
    {"id": "007", "name": "Štátny dlhopis", "currency": "EUR", "value": 1234.5, "maturity": "2030-01-31"},
    {"id": "B", "name": "=1+1", "currency": "USD", "value": -200.25, "maturity": "2027-06-30"},
    {"id": "C", "name": "zebra", "currency": "EUR", "value": 10_000.0},
    {"id": "D", "name": "Alfa <b>", "currency": "USD", "value": 50.0, "maturity": "2028-02-29"},
]


def table_of(rows):
    return Table.from_rows("t", "Test", FIELDS, rows)


@pytest.fixture
def view(show):
    view = show(TableView("test"), 800, 300)
    view.set_table(table_of(ROWS))
    return view


def texts(view, column):
    return [view.model.index(line, column).data() for line in range(view.model.rowCount())]


def select(view, top, left, bottom, right):
    cells = QItemSelection(view.model.index(top, left), view.model.index(bottom, right))
    view.grid.selectionModel().select(cells, QItemSelectionModel.ClearAndSelect)


def click_header(qtbot, view, column):
    header = view.grid.header
    qtbot.mouseClick(header.viewport(), Qt.LeftButton, pos=QPoint(header.sectionViewportPosition(column) + 20, 8))


def click_line(qtbot, view, line):
    qtbot.mouseClick(view.grid.viewport(), Qt.LeftButton, pos=view.grid.visualRect(view.model.index(line, 0)).center())


def test_numbers_are_right_aligned_in_the_locale(slovak_locale, view):
    assert texts(view, 3) == ["1\xa0234,50", "-200,25", "10\xa0000,00", "50,00"]
    assert view.model.index(0, 3).data(Qt.TextAlignmentRole) & Qt.AlignRight


def test_a_column_has_room_for_its_longest_figure_wherever_it_stands(show):
    plain, varied = np.ones(5000), np.full(5000, 1000.0)
    plain[4321], varied[1233] = -123_456_789.5, 1.23456789
    view = show(TableView(tools=False), 50, 200)
    view.set_table(Table.of("t", "", [(money("a", "A"), plain), (number("b", "B"), varied)]))
    for column, text in enumerate(("-123,456,789.50", "1.23456789")):
        assert view.grid.columnWidth(column) >= view.fontMetrics().horizontalAdvance(text) + 14


def test_header_clicks_sort_up_then_down_then_not_at_all(qtbot, view):
    for expected in (["B", "D", "007", "C"], ["C", "007", "D", "B"], ["007", "B", "C", "D"]):
        click_header(qtbot, view, 3)
        assert texts(view, 0) == expected
    assert not len(view.selected_rows())


def test_text_sorts_without_case_and_accents_and_blanks_come_last(view):
    view.sort_by("name")
    assert texts(view, 1) == ["=1+1", "Alfa <b>", "Štátny dlhopis", "zebra"]
    view.sort_by("maturity", descending=True)
    assert texts(view, 4) == ["2030-01-31", "2028-02-29", "2027-06-30", ""]


@pytest.mark.parametrize(
    ("typed", "ids"),
    [("statny", ["007"]), ("usd alfa", ["D"]), ("2027-06", ["B"]), ("1234.5", ["007"]), ("nothing", [])],
)
def test_filter_finds_words_dates_and_numbers(qtbot, view, typed, ids):
    qtbot.keyClicks(view.filter, typed)
    assert texts(view, 0) == ids
    assert view.status.text() == f"Rows: {len(ids)} of 4"


def test_totals_follow_the_filter(view):
    assert view.grid.footer.sums == {"value": "11,084.25"}
    view.show_only("currency", "USD")
    assert view.grid.footer.sums == {"value": "-150.25"}


def test_a_total_says_when_it_lacks_a_figure(view):
    view.set_table(table_of([*ROWS, {"id": "E"}]))
    assert view.grid.footer.sums == {"value": "*11,084.25"}
    assert "without the rows that have no figure" in view.grid.footer.title


def test_different_currencies_are_not_added(show):
    view = show(TableView(units={"value": "currency"}))
    view.set_table(table_of(ROWS))
    assert view.grid.footer.sums == {"value": ""}
    assert not any(field.total for field in view.shown_table().fields)
    view.group_by("currency")
    assert texts(view, 3)[::3] == ["11,234.50", "-150.25"]


def test_groups_have_subtotals_and_collapse(qtbot, view):
    view.group_by("currency")
    assert texts(view, 3) == ["11,234.50", "1,234.50", "10,000.00", "-150.25", "-200.25", "50.00"]
    click_line(qtbot, view, 0)
    assert texts(view, 3) == ["11,234.50", "-150.25", "-200.25", "50.00"]
    assert view.grid.footer.sums == {"value": "11,084.25"}


def test_the_sum_of_a_selection_leaves_subtotals_out(view):
    view.group_by("currency")
    select(view, 0, 3, 4, 3)
    assert view.status.text().split() == ["Sum:", "11,034.25", "Average:", "3,678.08", "Count:", "3"]


def test_columns_and_order_are_remembered(show, view):
    assert view.grid.shown_columns() == [0, 1, 2, 3, 4]
    actions = {action.text(): action for action in view.column_menu().actions()}
    actions["Rate"].trigger()
    actions["Name"].trigger()
    view.grid.header.moveSection(3, 0)
    view.grid.setColumnWidth(2, 177)
    view.sort_by("value", descending=True)
    again = show(TableView("test"))
    again.set_table(table_of(ROWS))
    assert again.grid.shown_columns() == [3, 0, 2, 4, 5]
    assert again.grid.columnWidth(2) == 177
    assert texts(again, 0) == ["C", "007", "D", "B"]
    again.columns.reset()
    assert again.grid.shown_columns() == [0, 1, 2, 3, 4]


def test_copy_uses_the_locale_and_keeps_text_as_text(qtbot, slovak_locale, view):
    view.grid.setFocus()
    qtbot.keyClick(view.grid, Qt.Key_A, Qt.ControlModifier)
    qtbot.keyClick(view.grid, Qt.Key_C, Qt.ControlModifier)
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text().splitlines()[:3] == [
        "Id\tName\tCurrency\tValue\tMaturity",
        "007\tŠtátny dlhopis\tEUR\t1234,5\t2030-01-31",
        "B\t'=1+1\tUSD\t-200,25\t2027-06-30",
    ]
    for kept_as_text in ("007", "=1+1"):
        assert f"""mso-number-format:'\\@'" sdnum="1033;0;@">{kept_as_text}</td>""" in copied.html()
    assert "<td>1234,5</td>" in copied.html()
    assert "Alfa &lt;b&gt;" in copied.html()


def test_a_range_is_copied_without_headers(view):
    select(view, 2, 2, 3, 3)
    view.copy()
    assert QGuiApplication.clipboard().text() == "EUR\t10000\nUSD\t50\n"


def test_a_large_copy_arrives_whole(qtbot, show):
    view = show(TableView())
    view.set_table(Table.of("t", "", [(Field("id", "Id"), ["x"] * 15_000), (money("v", "V"), np.arange(15_000))]))
    QGuiApplication.clipboard().clear()
    view.grid.selectAll()
    view.copy()
    qtbot.waitUntil(lambda: bool(QGuiApplication.clipboard().text()), timeout=30_000)
    assert QGuiApplication.clipboard().text().splitlines() == ["Id\tV", *(f"x\t{at}" for at in range(15_000))]


def test_the_selection_follows_its_row_through_sorting_and_new_figures(qtbot, view):
    click_line(qtbot, view, 1)
    view.sort_by("value")
    assert view.table["id"][view.current_row] == "B"
    view.set_table(table_of([{"id": "new", "value": -999.0}, *ROWS]))
    assert view.table["id"][view.selected_rows()].tolist() == ["B"]
    with qtbot.waitSignal(view.current_changed) as told:
        view.set_table(table_of([ROWS[0], *ROWS[2:]]))
    assert told.args == [-1]


def test_scrolling_outlasts_new_figures(qtbot, view):
    rows = [{"id": f"N{at}", "value": float(at)} for at in range(300)]
    view.set_table(table_of(rows))
    view.select_row(5)
    view.grid.verticalScrollBar().setValue(200)
    view.set_table(table_of(rows[:-1]))
    qtbot.wait(10)
    assert (view.grid.verticalScrollBar().value(), view.current_row) == (200, 5)


def test_selecting_a_hidden_row_lifts_the_filter(view):
    view.filter.setText("usd")
    view.select_row(2)
    assert (view.filter.text(), view.current_row) == ("", 2)


def test_another_kind_of_table_can_follow(view):
    view.sort_by("maturity")
    view.group_by("currency")
    select(view, 1, 0, 2, 4)
    view.set_table(replace(table_of(ROWS), fields=FIELDS[:1], columns={"id": np.array(["Z"], object)}))
    view.grab()
    assert texts(view, 0) == ["Z"]
