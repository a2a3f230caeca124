"""The open book, its undo history and its current valuation. Every tab reads and edits through it."""

import datetime as dt
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from desktop.background import Background
from pricing.book.book import Book

if TYPE_CHECKING:
    from pricing.valuation import Valuation


class Document(QObject):
    """`book_changed` comes at once after an edit, an undo or a load; `valued` when the figures have caught up."""

    book_changed = Signal()
    date_changed = Signal()
    fund_changed = Signal()
    valued = Signal()
    stale_changed = Signal(bool)
    # Requests that the window routes: a Problem to its cell, an id (and fund, or "") to its explanation or form.
    fix_requested = Signal(object)
    explanation_requested = Signal(str, str)
    instrument_requested = Signal(str)

    def __init__(self, book: Book | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo = QUndoStack(self)
        self.book = Book()
        self.date = dt.date.today()
        self.fund: str | None = None
        self.valuation: Valuation | None = None
        self._valuing = Background(self)
        self._valuing.busy_changed.connect(self.stale_changed)
        self.load(book or Book())

    @property
    def stale(self) -> bool:
        """Whether `valuation` is behind the book or the date."""
        return self._valuing.busy

    def load(self, book: Book) -> None:
        """Start again with another book, on its own valuation date."""
        self.undo.clear()
        self.valuation = None
        self.date = book.valuation_date or dt.date.today()
        self.set_fund(None)
        self._show(book)
        self.date_changed.emit()

    def edit(self, description: str, book: Book) -> None:
        """Replace the book, as one step of undo."""
        if book is not self.book:
            self.undo.push(_Edit(self, description, book))

    def set_date(self, date: dt.date) -> None:
        if date != self.date:
            self.date = date
            self._revalue()
            self.date_changed.emit()

    def set_fund(self, fund: str | None) -> None:
        """The fund in view; None for all."""
        if fund != self.fund:
            self.fund = fund
            self.fund_changed.emit()

    def _show(self, book: Book) -> None:
        moved = book.valuation_date not in (None, self.book.valuation_date, self.date)
        self.book = book
        if moved and book.valuation_date:
            self.date = book.valuation_date
            self.date_changed.emit()
        self._revalue()
        self.book_changed.emit()

    def _revalue(self) -> None:
        book, date = self.book, self.date
        self._valuing.run(lambda: _value(book, date), self._take)

    def _take(self, valuation: "Valuation") -> None:
        self.valuation = valuation
        self.valued.emit()


def _value(book: Book, date: dt.date) -> "Valuation":
    from pricing.valuation import value

    valuation = value(book, date)
    # Built here, so that the UI thread only paints.
    _ = valuation.fund_table, valuation.position_table, valuation.problem_list
    return valuation


class _Edit(QUndoCommand):
    def __init__(self, document: Document, description: str, book: Book) -> None:
        super().__init__(description)
        self._document, self._before, self._after = document, document.book, book

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)
