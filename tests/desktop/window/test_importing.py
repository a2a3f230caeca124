"""Importing and downloading through the menus and by drop."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from desktop.importing.review import ReviewDialog
from tests.desktop.books import two_funds
from tests.desktop.editing.driving import CTRL, keys, press
from tests.files.reading.test_publishers import CNB, ECB_XML, bank  # noqa: F401

USD_RATE = "Date,USD,JPY\n2026-11-20,1.32,170.5\n"


@pytest.fixture
def window(open_window):
    """Fund B lacks the rate for its 330 USD."""
    book = two_funds()
    return open_window(book.with_sheets(book["FxRates"].without_rows([0])))


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return tmp_path / "file.csv"

    return write


@pytest.fixture
def import_file(window, file, monkeypatch):
    """File > Import. `typed` goes to whichever field the review opens on, and Ctrl+Enter accepts its plan."""

    def run(text, typed=""):
        waiting, timer = [typed], QTimer(window, interval=20)
        give_up = QTimer(window, interval=20_000, singleShot=True)

        def review():
            dialog = QApplication.activeModalWidget()
            if not isinstance(dialog, ReviewDialog):
                return
            dialog.activateWindow()
            if not give_up.isActive():
                dialog.reject()
            elif dialog.isActiveWindow() and waiting:
                keys(waiting.pop())
                if popup := QApplication.activePopupWidget():
                    popup.hide()
            elif dialog.plan:
                press(Qt.Key_Return, CTRL)

        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(file(text))], ""))
        timer.timeout.connect(review)
        timer.start()
        give_up.start()
        window.menus.commands["import"].trigger()
        timer.stop()

    return run


def test_imported_rates_complete_the_nav_in_one_step(window, import_file, valued):
    import_file(USD_RATE)
    valued(window.document)
    assert window.nav.amount.text() == f"{1250 + 4000 + 330 / 1.32:,.2f} EUR"
    window.menus.commands["undo"].trigger()
    assert not window.document.modified


def test_a_holdings_list_asks_first_for_its_fund(window, import_file, valued):
    import_file("ISIN;Mena;Splatnosť;Kupón;Ks;Cena\nSK1;EUR;20.11.2030;3,5;2000;99,5\n", typed="A")
    assert valued(window.document).fund_table["nav"][0] == pytest.approx(1250 + 2000 * 0.995)


def test_a_price_history_goes_to_the_instrument_that_is_typed(window, import_file):
    history = "Date,Open,High,Low,Close,Adj Close,Volume\n2026-11-19,1,1,1,2.5,2.5,100\n"
    import_file(history, typed="IDLE   Held by nobody")
    prices = window.document.book["Prices"]
    assert (prices.cells("id")[2:], prices.cells("price")[2:]) == (["IDLE"], [2.5])


def test_dropped_rates_are_imported_into_the_open_book(qtbot, window, file):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(file(USD_RATE)))])
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
    qtbot.waitUntil(lambda: window.document.modified, timeout=30_000)
    assert sorted(window.document.book["FxRates"].cells("rate")) == [1.32, 170.5]
    assert len(window.document.book["Funds"]) == 2


@pytest.mark.parametrize(
    ("command", "body", "rate"), [("ecb", ECB_XML, 24.125), ("cnb", CNB, 0.14123)], ids=["ECB", "CNB"]
)
def test_the_menu_downloads_rates(window, bank, command, body, rate):  # noqa: F811
    bank.answer = (200, body, None)
    window.menus.commands[command].trigger()
    assert window.document.book["FxRates"].cells("rate") == [pytest.approx(rate)]
    assert "Added: 1" in window.statusBar().currentMessage()


def test_a_failed_download_says_why_and_changes_nothing(window, bank):  # noqa: F811
    bank.answer = (503, "", None)
    window.menus.commands["ecb"].trigger()
    assert "answered 503" in window.findChild(QMessageBox).text()
    assert not window.document.modified
