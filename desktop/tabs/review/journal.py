"""The open workspace's sealed runs and marks, read once for all the pages."""

import datetime as dt
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from desktop.document import Document
from desktop.widgets.basics import refuse
from desktop.widgets.export import announce
from desktop.widgets.progress import wait_for
from pricing.files import sealing, workspace
from pricing.files.workspace.history import Entry, Run, Status
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.valuation import value


class Journal(QObject):
    """`failure` says why the workspace's history could not be read, if it could not."""

    changed = Signal()

    def __init__(self, document: Document, widget: QWidget) -> None:
        super().__init__(widget)
        self._document, self._widget = document, widget
        self.runs: list[Run] = []
        self.entries: list[Entry] = []
        self.failure = ""
        document.workspace_changed.connect(self.read)
        self.read()

    def read(self) -> None:
        path, before = self._document.workspace, (self.runs, self.entries, self.failure)
        try:
            self.runs, self.entries = (workspace.runs(path), workspace.journal(path)) if path else ([], [])
            self.failure = ""
        except AliquotError as error:
            self.runs, self.entries, self.failure = [], [], str(error)
        if before != (self.runs, self.entries, self.failure):
            self.changed.emit()

    def marks_of(self, date: dt.date, fund: str | None, id: str) -> list[Entry]:
        return [one for one in self.entries if (one.date, one.instrument) == (date, id) and one.fund in (None, fund)]

    def mark(self, date: dt.date, instruments: Sequence[tuple[str | None, str]], status: Status, comment: str) -> bool:
        """Each entry names the latest run that was sealed for its date and fund."""
        sealed = [run for run in reversed(self.runs) if run.date == date]

        def write(path: Path) -> str:
            for fund, id in instruments:
                run = next((one.number for one in sealed if one.fund in (None, fund)), None)
                workspace.add_entry(path, date, id, status, comment, fund=fund, run=run)
            return tr("Marks added to the journal: {count}", count=len(instruments))

        document = self._document
        path = document.workspace if document.workspace and not document.read_only else document.require_workspace()
        return self._write(path, tr("Writing to the journal…"), tr("The mark was not kept"), write)

    def seal(self, note: str) -> bool:
        """The fund in view, or all funds."""
        document, refusal = self._document, tr("The run was not sealed")
        book, date, fund = document.book, document.date, document.fund

        def write(path: Path) -> str:
            return tr("Run {number} is sealed", number=sealing.seal(path, value(book, date), fund, note).number)

        try:
            if document.valuation and not document.stale:
                sealing.check_sealable(document.valuation, fund)
        except AliquotError as error:
            refuse(self._widget, refusal, str(error))
            return False
        return self._write(document.require_workspace(), tr("Sealing…"), refusal, write)

    def _write(self, path: Path | None, waiting: str, refusal: str, write: Callable[[Path], str]) -> bool:
        if path is None:
            return False
        try:
            announce(self._widget, wait_for(self._widget, waiting, lambda: write(path), can_cancel=False))
        except AliquotError as error:
            refuse(self._widget, refusal, str(error))
            return False
        finally:
            self.read()
        return True
