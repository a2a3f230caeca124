"""Fixtures for tests that drive the real window."""

import gc

import pytest
from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from desktop import theme
from desktop.document import Document
from pricing.book.book import Book

PATIENCE_MS = 30_000


@pytest.fixture(autouse=True)
def dressed(qapp):
    """The light theme and an English locale. As in the application, no worker thread collects Qt's objects."""
    theme.apply("light")
    QLocale.setDefault(QLocale("en_US"))
    gc.disable()
    yield
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()


@pytest.fixture
def slovak_locale():
    QLocale.setDefault(QLocale("sk_SK"))


@pytest.fixture
def valued(qtbot):
    """`valued(document)` waits until the figures have caught up with the book, and gives the valuation."""

    def wait(document):
        qtbot.waitUntil(lambda: not document.stale and document.valuation is not None, timeout=PATIENCE_MS)
        return document.valuation

    return wait


@pytest.fixture
def show(qtbot):
    """`show(widget)` puts a widget on a small screen."""

    def put(widget, width=1366, height=680):
        qtbot.addWidget(widget)
        widget.resize(width, height)
        widget.show()
        widget.activateWindow()
        qtbot.waitExposed(widget)
        QApplication.processEvents()
        return widget

    return put


@pytest.fixture
def open_tab(show, valued):
    """`open_tab(TabClass, book or path)` shows one tab alone, valued."""

    def open_(kind, book):
        document = Document(_book(book))
        tab = show(kind(document))
        valued(document)
        return tab

    return open_


@pytest.fixture
def open_window(qtbot, valued):
    """`open_window(book or path)` shows the real window, valued. `window.show_tab("curves")` gives a tab."""
    from desktop.window import Window

    windows = []

    def open_(book=None):
        window = Window()
        windows.append(window)
        window.setWindowState(Qt.WindowNoState)
        window.resize(1366, 768)
        window.show()
        window.activateWindow()
        if isinstance(book, Book):
            window.document.load(book)
        elif book is not None:
            window.files.open(book)
        valued(window.document)
        return window

    yield open_
    for window in windows:
        window.files.release()
        window.hide()
        window.deleteLater()


@pytest.fixture
def save_as(monkeypatch):
    """`save_as(path)` answers the next dialogs that ask where to save; None cancels them."""

    def answer(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (str(path or ""), ""))
        return path

    return answer


@pytest.fixture
def answer(monkeypatch):
    """`answer("Save", ...)` clicks those buttons in the next message boxes, and gives the list of their texts."""
    wanted, asked = [], []

    def click(box):
        asked.append(box.text())
        buttons = {one.text().replace("&", ""): one for one in box.buttons()}
        assert wanted, f"An unexpected question: {box.text()}"
        buttons[wanted.pop(0)].click()
        return box.result()

    def expect(*texts):
        wanted.extend(texts)
        return asked

    monkeypatch.setattr(QMessageBox, "exec", click)
    return expect


def _book(book):
    if isinstance(book, Book):
        return book
    from pricing.files.reading import read_book

    return read_book(book)
