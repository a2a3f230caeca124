"""The open book, its undo history and its current valuation. Every tab reads and edits through it."""

import datetime as dt
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from desktop.background import Background
from pricing.book.book import Book

if TYPE_CHECKING:
    from pricing.valuation import Valuation

# A step of undo can hold a copy of the longest sheet's columns, so a large book gets fewer steps.
_UNDO_ROWS, _FEWEST_STEPS = 50_000_000, 50


class Document(QObject):
    """`book_changed` comes at once after an edit, an undo or a load; `valued` when the figures have caught up.

    `workspace` is the open `.aliquot` file, if the book has one; it is `read_only` while someone else holds its lock.
    `source` is the file of any kind that the book came from. `workspace_changed` tells of a load, a save or a lock.
    """

    book_changed = Signal()
    date_changed = Signal()
    fund_changed = Signal()
    valued = Signal()
    stale_changed = Signal(bool)
    loaded = Signal()
    failed = Signal()
    workspace_changed = Signal()
    # Requests that the window routes: a Problem to its cell, an id (and fund, or "") to its explanation or form.
    fix_requested = Signal(object)
    explanation_requested = Signal(str, str)
    instrument_requested = Signal(str)
    save_requested = Signal()
    open_requested = Signal()
    sample_requested = Signal()

    def __init__(self, book: Book | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo = QUndoStack(self)
        self.book = Book()
        self.date = dt.date.today()
        self.fund: str | None = None
        self.valuation: Valuation | None = None
        self.source: Path | None = None
        self.workspace: Path | None = None
        self.read_only = False
        # Counts edits, undos and redos, but not amendments.
        self.steps = 0
        self._saved: Book | None = self.book
        self._valuing = Background(self)
        self._valuing.busy_changed.connect(self.stale_changed)
        self.load(book or Book())

    @property
    def stale(self) -> bool:
        """Whether `valuation` is behind the book or the date."""
        return self._valuing.busy

    @property
    def modified(self) -> bool:
        """Whether closing now would lose work. Undoing back to the saved book loses none."""
        return self.book is not self._saved

    def load(self, book: Book, *, saved: bool = True) -> None:
        """Start again with another book, on its own valuation date."""
        self.undo.clear()
        longest = max(map(len, book.sheets.values()), default=0)
        self.undo.setUndoLimit(max(_FEWEST_STEPS, _UNDO_ROWS // max(longest, 1)))
        self.valuation = None
        self.book, self._saved = book, book if saved else None
        self.date = book.valuation_date or dt.date.today()
        self.set_fund(None)
        self._show(book)
        self.date_changed.emit()
        self.loaded.emit()

    def set_file(self, source: Path | None, workspace: Path | None = None, read_only: bool = False) -> None:
        self.source, self.workspace, self.read_only = source, workspace, read_only
        self.workspace_changed.emit()

    def mark_saved(self, book: Book) -> None:
        self._saved = book
        self.workspace_changed.emit()

    def require_workspace(self) -> Path | None:
        """Save now, asking for a name if the book has no workspace that it may write. None if it was not saved."""
        if self.modified or self.workspace is None or self.read_only:
            self.save_requested.emit()
        return None if self.modified or self.read_only else self.workspace

    def edit(self, description: str, book: Book) -> None:
        """Replace the book, as one step of undo."""
        if book is not self.book:
            self.undo.push(_Edit(self, description, book))

    def amend(self, book: Book) -> None:
        """Let the last step end in another book. A step that then changes nothing is dropped, and cannot be redone."""
        self.undo.push(_Edit(self, self.undo.undoText(), book, amends=True))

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
        self._valuing.run(lambda: _value(book, date), self._take, self._fail)

    def _take(self, valuation: "Valuation") -> None:
        self.valuation = valuation
        if self.fund not in valuation.fund_table["fund"].tolist():
            self.set_fund(None)
        self.valued.emit()

    def _fail(self, error: Exception) -> None:
        """The last figures are no longer the book's, so they go."""
        self.valuation = None
        self.failed.emit()
        sys.excepthook(type(error), error, error.__traceback__)


def _value(book: Book, date: dt.date) -> "Valuation":
    from pricing.valuation import value

    valuation = value(book, date)
    # Built here, so that the UI thread only paints.
    _ = valuation.fund_table, valuation.position_table, valuation.problem_list
    return valuation


class _Edit(QUndoCommand):
    def __init__(self, document: Document, description: str, book: Book, amends: bool = False) -> None:
        super().__init__(description)
        self._document, self._before, self._after, self._amends = document, document.book, book, amends

    def id(self) -> int:
        """Qt offers to merge only steps of one id."""
        return 0

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Edit) and other._amends):
            return False
        self._after = other._after
        self.setObsolete(self._after is self._before)
        return True

    def redo(self) -> None:
        self._document.steps += not self._amends
        self._document._show(self._after)

    def undo(self) -> None:
        self._document.steps += 1
        self._document._show(self._before)
