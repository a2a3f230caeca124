import datetime as dt

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from desktop import importing
from desktop.document import Document
from desktop.importing.dialog import ImportDialog
from pricing.book.book import Book
from pricing.files.reading.importing.source import Source
from pricing.files.reading.publishers import download, published_in
from tests.files.reading.forms import folder_of

HOLDINGS = "Výpis\nISIN;Splatnosť;Kupón;Balík;Cena\nSK1;15.5.2030;3,5;1 000;99,5\nSK2;never;2;5;98\n"
RATES = "Date,USD,JPY\n2026-11-20,1.125,170.5\n"


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def document(qtbot):
    book = Book.from_records(Funds=[{"fund": "A"}], Equities=[{"id": "MSFT", "currency": "USD"}])
    document = Document(book.with_setting("valuation_date", "2026-11-20"))
    yield document
    qtbot.waitUntil(lambda: not document.stale, timeout=30_000)


@pytest.fixture
def file(tmp_path):
    return lambda text, name="file": folder_of(tmp_path, **{name: text}) / f"{name}.csv"


@pytest.fixture
def when_shown(parent):
    """Calls `act` with the modal dialog, over and over, until it is closed."""
    timer = QTimer(parent, interval=10)

    def start(kind, act):
        timer.timeout.connect(lambda: isinstance(box := QApplication.activeModalWidget(), kind) and act(box))
        timer.start()

    yield start
    timer.stop()


def choose(box, key):
    box.setCurrentIndex(box.findData(key))
    box.activated.emit(box.currentIndex())


def shown(qtbot, parent, document, path):
    dialog = ImportDialog(parent, document, Source.read(path))
    dialog.show()
    return dialog, lambda: qtbot.waitUntil(lambda: dialog.plan is not None, timeout=30_000)


def test_a_list_is_mapped_reviewed_and_tomorrow_imported_as_one_step(qtbot, parent, document, file, when_shown):
    dialog, planned = shown(qtbot, parent, document, file(HOLDINGS))
    assert dialog.header.value() == 2
    choose(dialog.target, "Positions")
    for name in ("Bonds", "Prices"):
        dialog.also[name].click()
    choose(dialog.preview.fields["Balík"], "quantity")
    choose(dialog.preview.units["Balík"], "thousands")
    assert "Currency" in dialog.banner.message.text()
    assert not dialog.import_button.isEnabled()
    qtbot.keyClicks(dialog.constants.boxes["currency"], "eur")
    planned()
    assert dialog.rows.table.cells("outcome") == ["Rejected", "Added", "Added", "Added"]
    qtbot.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)

    before = document.book
    when_shown(ImportDialog, lambda dialog: dialog.import_button.click())
    importing.import_file(parent, document, file(HOLDINGS.replace("99,5", "99,6"), "tomorrow"))
    assert document.book["Positions"].record(0) == {"fund": "A", "id": "SK1", "quantity": 1_000_000}
    assert document.book["Bonds"].cells("currency") == ["EUR"]
    assert document.book["Prices"].record(0) == {
        "id": "SK1",
        "date": dt.date(2026, 11, 20),
        "price": 99.6,
        "currency": "EUR",
    }
    document.undo.undo()
    assert document.book is before


def test_the_dialog_asks_what_is_ambiguous(qtbot, parent, document, file):
    dialog, planned = shown(qtbot, parent, document, file("ISIN;Nominal\nMSFT;1,200\n"))
    qtbot.waitUntil(lambda: len(dialog.banner.buttons) == 2, timeout=30_000)
    next(button for button in dialog.banner.buttons if "whole" in button.text()).click()
    planned()
    assert dialog.plan.book["Positions"].cells("quantity") == [1200]


def test_rows_can_be_limited_and_filtered(qtbot, parent, document, file):
    dialog, planned = shown(qtbot, parent, document, file("ISIN,Nominal,Desk\nMSFT,1,a\nMSFT,2,b\nMSFT,3,b\n"))
    dialog.last_row.setValue(3)
    choose(dialog.only_title, "Desk")
    choose(dialog.only_text, "b")
    planned()
    assert dialog.plan.book["Positions"].cells("quantity") == [2]


def test_opening_a_book_asks_about_each_doubt(parent, tmp_path, when_shown):
    folder_of(tmp_path, Positions="fund;id;quantity;acquired\nA;X;1,200;03/04/2026\n")
    wanted = ("1200 (a whole number)", "3 April 2026")
    when_shown(QMessageBox, lambda box: next(one for one in box.buttons() if one.text() in wanted).click())
    positions = importing.open_book(parent, tmp_path)["Positions"]
    assert (positions.cell(0, "quantity"), positions.cell(0, "acquired")) == (1200, dt.date(2026, 4, 3))


def test_a_refusal_is_shown(parent, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(b"")
    assert importing.open_book(parent, tmp_path / "book.xlsx") is None
    box = parent.findChild(QMessageBox)
    assert "book.xlsx is empty" in box.text()
    box.close()


def test_rates_are_added_unaided(parent, document, file):
    importing.import_file(parent, document, file(RATES))
    assert (document.book["FxRates"].cells("rate"), document.undo.count()) == ([1.125, 170.5], 1)


def test_downloaded_rates_are_for_the_valuation_date(parent, document, monkeypatch):
    def fetch(publisher, date, today):
        return published_in(RATES.replace("2026-11-20", str(date)).encode(), publisher)

    monkeypatch.setattr(download, "download_rates", fetch)
    document.set_date(dt.date(2026, 11, 19))
    importing.download_rates(parent, document, "ECB")
    assert document.book["FxRates"].cell(0, "date") == dt.date(2026, 11, 19)


def test_a_history_goes_to_the_instrument_in_its_name(parent, document, file, when_shown):
    when_shown(importing.actions.PublishedDialog, lambda dialog: dialog.import_button.click())
    importing.import_file(parent, document, file("Date,Close\n2026-11-20,410.5\n", "msft_us_d"))
    assert document.book["Prices"].record(0) == {"id": "MSFT", "date": dt.date(2026, 11, 20), "price": 410.5}
