import datetime as dt
import re
import sys
import threading
from pathlib import Path

import openpyxl
import pytest
from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QFileDialog

from desktop import app, theme
from desktop.settings import recall, remember
from desktop.tabs.catalogue import TABS, tab_of_sheet
from desktop.window.failures import Failures
from desktop.window.search import Search
from pricing.book.sheets import SHEETS
from pricing.files.folders import user_folder
from pricing.files.reading import read_book
from pricing.files.workspace import Recovery
from tests.desktop.books import cash_of, set_cash, two_funds


@pytest.fixture
def window(open_window):
    return open_window(two_funds())


def test_the_application_starts_on_the_sample(qtbot, qapp, valued):
    window = app.start(qapp, None)
    qtbot.addWidget(window)
    qtbot.waitUntil(lambda: window.document.source is not None, timeout=30_000)
    valued(window.document)
    assert window.document.date == dt.date(2026, 11, 20)
    assert window.nav.caption.text().startswith("NAV") and window.nav.amount.text().endswith(" EUR")


def test_an_edit_on_another_tab_moves_the_nav_and_is_undone_from_anywhere(qtbot, window, valued):
    assert window.nav.amount.text() == "5,550.00 EUR"
    qtbot.keyClick(window, Qt.Key_4, Qt.ControlModifier)
    assert type(window.tab).__name__ == "MarketDataTab"
    set_cash(window.document, 1100)
    valued(window.document)
    assert (window.nav.amount.text(), window.nav.change.text()) == ("5,650.00 EUR", "+100.00")
    assert window.isWindowModified()
    assert window.show_tab("portfolio").summary.cards[0].figure.text() == "1,350.00 EUR"
    qtbot.keyClick(window, Qt.Key_Z, Qt.ControlModifier)
    valued(window.document)
    assert (window.nav.amount.text(), window.isWindowModified()) == ("5,550.00 EUR", False)
    qtbot.keyClick(window, Qt.Key_Y, Qt.ControlModifier)
    assert cash_of(window.document.book) == 1100


def test_changing_the_date_revalues_off_the_ui_thread(window, valued, monkeypatch):
    import pricing.valuation

    threads, value = [], pricing.valuation.value
    monkeypatch.setattr(
        pricing.valuation, "value", lambda *given: threads.append(threading.current_thread()) or value(*given)
    )
    window.date_chooser.edit.setDate(QDate(2026, 11, 19))
    assert not window.menus.commands["workbook"].isEnabled()
    assert valued(window.document).date == dt.date(2026, 11, 19)
    assert threads
    assert threading.main_thread() not in threads
    # The price and the FX rate are dated the 20th, which leaves the two euro accounts.
    assert ("Incomplete" in window.nav.caption.text(), window.nav.amount.text()) == (True, "5,000.00 EUR")
    assert not window.document.modified


def test_the_next_weekday_skips_the_weekend_and_can_be_kept(window):
    window.menus.commands["later"].trigger()
    window.menus.commands["keep_date"].trigger()
    assert window.document.book.valuation_date == dt.date(2026, 11, 23)


def test_a_deleted_fund_leaves_the_view(window, valued):
    document = window.document
    document.set_fund("B")
    book = document.book
    document.edit("Delete", book.with_sheets(book["Funds"].without_rows([1]), book["Accounts"].without_rows([1, 2])))
    valued(document)
    assert (document.fund, window.nav.amount.text()) == (None, "1,250.00 EUR")


def test_one_click_on_a_problem_goes_to_its_cell(qtbot, open_window, monkeypatch):
    book = two_funds()
    window = open_window(book.with_sheets(book["Prices"].with_cells({(0, "price"): "abc"})))
    problems = window.problems.list
    assert problems.isVisible()
    assert "Errors" in window.problem_count.text()
    revealed = []
    monkeypatch.setattr(window.show_tab("market_data"), "reveal", revealed.append)
    window.show_tab("portfolio")
    at = next(at for at, one in enumerate(problems.problems) if one.place.column == "price")
    qtbot.wait(20)
    qtbot.mouseClick(problems.viewport(), Qt.LeftButton, pos=problems.visualRect(problems.model().index(at)).center())
    assert window.tab is window.tabs["market_data"]
    assert [(one.place.sheet, one.place.index) for one in revealed] == [("Prices", 0)]
    assert problems.isVisible()


def test_a_missing_premium_offers_to_agree_one(qtbot, open_window, reference, monkeypatch):
    asked = []
    monkeypatch.setattr("desktop.editing.overrides.agree_premium", lambda *given: asked.append(given[2]))
    problems = open_window(reference / "gaps.xlsx").problems.list
    index = problems.model().index([one.code for one in problems.problems].index("no_premium"))
    qtbot.wait(20)
    problems.scrollTo(index)
    link = problems.line.action_area(problems.visualRect(index))
    qtbot.mouseClick(problems.viewport(), Qt.LeftButton, pos=link.center())
    assert [one.code for one in asked] == ["no_premium"]


def test_tabs_claim_only_sheets_that_exist():
    assert {sheet for entry in TABS.values() for sheet in entry.sheets} <= set(SHEETS)
    assert [tab_of_sheet(name) for name in ("Repos", "Bonds")] == ["margin", "instruments"]


@pytest.mark.parametrize(("typed", "instrument"), [("zelez", "007"), ("nobody", "IDLE")])
def test_search_jumps_to_any_instrument(qtbot, window, typed, instrument):
    window.document.set_fund("B")
    window.show_tab("market_data")
    qtbot.keyClick(window, Qt.Key_K, Qt.ControlModifier)
    search = window.findChild(Search)
    qtbot.keyClicks(search.text, typed)
    qtbot.keyClick(search.text, Qt.Key_Return)
    assert window.tab is window.tabs["portfolio"]
    qtbot.waitUntil(lambda: instrument in str(window.tab.explanation.report), timeout=30_000)
    assert window.document.fund == {"007": "A", "IDLE": "B"}[instrument]


def test_exports_write_what_they_name(window, save_as, tmp_path, monkeypatch):
    files = {"workbook": "v.xlsx", "pdf": "v.pdf", "tab_report": "t.json", "book_workbook": "b.xlsx"}
    for command, name in {**files, "template": "blank.xlsx"}.items():
        save_as(tmp_path / name)
        window.menus.commands[command].trigger()
    (tmp_path / "csv").mkdir()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "csv"))
    window.menus.commands["book_folder"].trigger()
    assert "Valuation" in openpyxl.load_workbook(tmp_path / "v.xlsx").sheetnames
    assert (tmp_path / "v.pdf").read_bytes().startswith(b"%PDF")
    assert "CASH-A" in (tmp_path / "t.json").read_text(encoding="utf-8")
    assert [cash_of(read_book(tmp_path / name)) for name in ("b.xlsx", "csv")] == [1000, 1000]
    assert len(read_book(tmp_path / "blank.xlsx")["Funds"]) == 0


def test_help_opens_at_the_shortcuts_and_lists_every_one(window):
    window.menus.commands["shortcuts"].trigger()
    browser = window.manual.browser
    assert browser.verticalScrollBar().value() > 0
    listed = set(re.split(r"[\s,]+", browser.toPlainText().partition("Keyboard shortcuts")[2]))
    keys = {
        key.toString() for name, one in window.menus.commands.items() if name not in TABS for key in one.shortcuts()
    }
    assert keys - listed == set()


def test_theme_language_and_layout_are_remembered(window, open_window, qtbot):
    window.menus.commands["theme_dark"].trigger()
    assert window.grab().toImage().pixelColor(3, 400).name() == theme.DARK.window
    window.menus.commands["language_sk"].trigger()
    window.toggle_problems()
    window.setMinimumSize(1, 1)
    window.resize(700, 600)
    window.close()
    assert (recall("theme", ""), recall("language", "")) == ("dark", "sk")
    again = type(window)()
    qtbot.addWidget(again)
    again.show()
    assert again.problems.isVisible()
    assert again.height() == 600


def test_damaged_settings_are_ignored(open_window):
    for key in ("window/geometry", "recent", "columns/positions", "order/positions", "splitters/portfolio"):
        remember(key, 7)
    assert open_window(two_funds()).tab.positions.model.rowCount() == 4


def test_an_unexpected_error_is_shown_and_logged_and_the_work_is_kept(qtbot, window, valued, monkeypatch):
    failures = Failures(window, window.files.keeper.keep_now)
    monkeypatch.setattr(sys, "excepthook", failures.report)
    with monkeypatch.context() as broken:
        broken.setattr("pricing.valuation.value", lambda *_: 1 / 0)
        set_cash(window.document, 1234)
        qtbot.waitUntil(lambda: failures.box is not None)
    assert "Your work is kept" in failures.box.text()
    assert "Traceback" not in failures.box.text()
    assert "ZeroDivisionError" in Path(user_folder("logs"), "window.log").read_text("utf-8")
    assert [cash_of(Recovery(path).load()) for path in user_folder("recovery").glob("*.aliquot")] == [1234]
    assert window.nav.amount.text() == ""
    window.document.undo.undo()
    valued(window.document)
    assert window.nav.amount.text() == "5,550.00 EUR"
