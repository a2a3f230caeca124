import datetime as dt

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import pricing
import resources
from desktop.tabs.benchmark import BenchmarkTab
from desktop.tabs.fx_positions import FxPositionsTab
from desktop.tabs.margin import MarginTab
from desktop.tabs.swap_points import SwapPointsTab
from desktop.widgets.basics import Segments
from desktop.window import exports
from pricing.book.book import Book
from tests.desktop.editing.driving import keys, paste, press

TABS = [SwapPointsTab, MarginTab, FxPositionsTab, BenchmarkTab]


@pytest.fixture(scope="module")
def desk(reference):
    return pricing.read_book(reference / "desk.xlsx")


@pytest.fixture
def settled(qtbot, valued):
    def wait(tab):
        valued(tab.document)
        qtbot.waitUntil(lambda: not tab.calculating.busy and tab.result is not None, timeout=30_000)
        return tab

    return wait


@pytest.fixture
def opened(open_tab, settled, desk):
    return lambda kind, book=desk: settled(open_tab(kind, book))


def go_to_rate(tab, currency, column=1):
    line = [code for code, _ in tab.rates.rates.lines].index(currency)
    tab.rates.setCurrentIndex(tab.rates.model().index(line, column))
    tab.rates.setFocus()


@pytest.mark.parametrize("kind", TABS)
def test_an_empty_tab_offers_the_first_step(opened, kind):
    tab = opened(kind, Book())
    assert tab.empty.isVisible()
    tab.empty.buttons[0].click()
    assert not tab.empty.isVisible()
    assert any(editor.view.hasFocus() for editor in tab.editors.values())


@pytest.mark.parametrize("kind", TABS)
def test_every_view_of_the_sample_and_then_of_an_empty_book(opened, settled, kind):
    tab = opened(kind, resources.path("sample"))
    for book in (tab.document.book, Book()):
        tab.document.load(book)
        settled(tab).start()
        for segments in tab.findChildren(Segments):
            for key in segments.buttons:
                segments.choose(key)
                settled(tab)
        assert len(next(iter(tab.report().tables.values()))) > 0 if book.sheets else not tab.banner.isVisible()


def test_a_table_is_built_from_nothing_and_follows_each_key(opened, settled):
    tab = opened(SwapPointsTab, Book())
    assert [code for code, _ in tab.rates.rates.lines if code][::19] == ["PLN", "DKK"]
    tab.empty.buttons[0].click()
    keys("silver\t36\t37\t1000\n")
    assert "needs the interest rate of USD" in settled(tab).banner.message.text()
    tab.reveal(tab.problems[0])
    keys("3")
    assert settled(tab).table.table["long"][0] == pytest.approx(-36 * 0.05 / 360 * 1000)
    keys(".5\n")
    assert settled(tab).table.table["long"][0] == pytest.approx(-5.5)
    assert "3.5" in str(tab.explanation.report)
    tab.document.undo.undo()
    assert len(tab.document.book["CfdRates"]) == 0


def test_rates_are_pasted_cleared_added_and_escaped(opened, desk):
    tab = opened(SwapPointsTab)

    def rates():
        sheet = tab.document.book["CfdRates"]
        return dict(zip(sheet.cells("currency"), sheet.cells("rate_pct"), strict=True))

    go_to_rate(tab, "HUF")
    keys("9\x1b")
    assert tab.document.book is desk
    paste("6.5\n5.5")
    paste("usd\t1\nTHB\t2\nSGD\t3")
    assert [rates()[code] for code in ("HUF", "RON", "USD", "THB", "SGD")] == [6.5, 5.5, 1, 2, 3]
    assert len(rates()) == 13
    press(Qt.Key.Key_Delete)
    assert "HUF" not in rates()
    tab.rates.setCurrentIndex(tab.rates.model().index(tab.rates.model().rowCount() - 1, 0))
    keys("ils\t4\n")
    assert rates()["ILS"] == 4


def test_the_what_if_and_the_holding_cost(opened, settled, desk, save_as, tmp_path):
    tab = opened(SwapPointsTab)
    tab.table.select_row(8)
    tab.side.segments.choose("holding")
    tab.holding.closed.field.setText("2026-11-30")
    tab.holding.lots.field.setText("20")
    assert "-176.97 USD" in str(tab.holding.view.report)  # 8.8485 points · 100 / 1,000 · 20 lots · 10 nights
    tab.holding.closed.field.setText("2026-11-01")
    assert "closed before it is opened" in str(tab.holding.view.report)
    tab.what_if.field.setText("0")
    assert settled(tab).table.table["long"][8] == pytest.approx(-51.9058 * 0.04137 / 360 * 1000)
    assert tab.document.book is desk
    save_as(tmp_path / "table.xlsx")
    tab.export()
    assert "Swap point workings" in openpyxl.load_workbook(tmp_path / "table.xlsx").sheetnames
    save_as(tmp_path / "menu.xlsx")
    exports.tab_report(tab, tab)
    assert "Swap point workings" in openpyxl.load_workbook(tmp_path / "menu.xlsx").sheetnames


def test_a_threshold_changes_the_call_as_it_is_typed(opened, settled):
    tab = opened(MarginTab)
    tab.editors["Agreements"].select(0, "our_threshold")
    keys("90000")
    assert settled(tab).calls.table["transfer"][0] == pytest.approx(100_473.75, abs=0.01)
    assert "100,473.75 EUR" in str(tab.statement.report)
    keys("\n")
    tab.notice.choose("late")
    assert settled(tab).calls.table.cells("deadline")[0] == dt.date(2026, 11, 24)


def test_a_statement_holds_one_agreement_alone(opened, save_as, tmp_path):
    tab = opened(MarginTab)
    tab.calls.select_row(4)
    save_as(tmp_path / "statement.json")
    tab.export()
    text = (tmp_path / "statement.json").read_text("utf-8")
    assert ("LIMITS" in text, "PLAIN" in text, "REPO-02" in text) == (True, False, False)


def test_a_substitution_is_tried_and_then_booked(opened, settled, qtbot, desk):
    tab = opened(MarginTab)
    tab.side.segments.choose("substitution")
    pane = tab.substitution
    pane.asset.field.setText("BOND-9")
    qtbot.waitUntil(lambda: "neither a currency" in str(pane.view.report))
    pane.asset.field.setText("BOND-02")
    qtbot.waitUntil(pane.book_it.isEnabled)
    assert tab.document.book is desk
    pane.book_it.click()
    assert settled(tab).result.exposure.value[0] == pytest.approx(190_473.75, abs=1.2)
    assert tab.document.book["Collateral"].record(12)["asset"] == "BOND-02"


def test_a_position_drills_down_and_follows_its_items(opened, settled, qtbot):
    tab = opened(FxPositionsTab)
    tab.document.set_fund("BANK")
    settled(tab).table.select_row(2)
    assert tab.parts.table.cells("id") == ["CASH-02", "CLAIM-02", "BOND-05", "ITEM-04"]
    with qtbot.waitSignal(tab.document.explanation_requested) as asked:
        tab.parts.activated.emit(2)
    assert asked.args == ["BOND-05", "BANK"]
    tab.parts.activated.emit(3)
    keys("0\n")
    assert settled(tab).table.table["net"][2] == pytest.approx(45_719_151.83 + 300_000 * 24.0372 / 0.8826, abs=0.1)


def test_a_month_is_chosen_and_a_candidate_takes_over(opened, settled):
    tab = opened(BenchmarkTab)
    tab.choose_month("2026-10")
    assert settled(tab).mean.figure.text().startswith("3.1788")
    assert tab.explanation.report.title == "The rate of 2026-10-30"
    tab.below.segments.choose("candidates")
    tab.replace.click()
    sheet = tab.document.book["Benchmarks"]
    assert sheet.cells("to")[1:] == [dt.date(2026, 11, 20)] * 2 + [None]
    assert sheet.record(3) == {"id": "BOND-01", "from": dt.date(2026, 11, 21)}


def test_the_banner_lists_every_problem_and_leads_to_its_cell(opened, qtbot, desk):
    crossed = desk["CfdQuotes"].with_cells({(0, "bid"): 9, (1, "bid"): 99})
    tab = opened(SwapPointsTab, desk.with_sheets(crossed))
    tab.banner.buttons[-1].click()
    menu = QApplication.activePopupWidget()
    with qtbot.waitSignal(tab.document.fix_requested) as asked:
        menu.actions()[1].trigger()
    menu.close()
    tab.reveal(*asked.args)
    assert tab.quotes.current_row == 1
    assert "EURCZK is crossed" in str(tab.explanation.report)
