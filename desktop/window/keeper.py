"""Keeps a recovery copy of unsaved work up to date, a moment behind the edits."""

import threading
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from desktop.background import Background
from desktop.document import Document
from pricing.book.book import Book
from pricing.files.workspace import Recovery
from pricing.problems import AliquotError

_DELAY_MS = 1500


class Keeper(QObject):
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._copy: Recovery | None = None
        self._wanted: tuple[Book, Path | None] | None = None
        self._turn = threading.Lock()
        self._writing = Background(self)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._keep_behind)
        document.book_changed.connect(self._follow)
        document.workspace_changed.connect(self._follow)

    def keep_now(self) -> bool:
        """Whether the work is now safe."""
        self._want()
        return self._write() is None

    def discard(self) -> None:
        self._timer.stop()
        self._wanted = None
        self._write()

    def _follow(self) -> None:
        if not self._document.modified and not self._writing.busy:
            self.discard()
        elif not self._timer.isActive():
            self._timer.start()

    def _want(self) -> None:
        document = self._document
        self._wanted = (document.book, document.source) if document.modified else None

    def _keep_behind(self) -> None:
        self._want()
        self._writing.run(self._write, self._written)

    def _written(self, refusal: str | None) -> None:
        if refusal:
            self.failed.emit(refusal)

    def _write(self) -> str | None:
        """Make the copy what is wanted by the time its turn comes, so that a late write cannot undo a discard."""
        with self._turn:
            wanted = self._wanted
            try:
                if wanted:
                    self._copy = self._copy or Recovery()
                    self._copy.keep(*wanted)
                elif self._copy:
                    self._copy.discard()
                    self._copy = None
            except (AliquotError, OSError) as error:
                return str(error)
        return None
