"""Find any instrument by id, name, issuer or kind, and jump to it."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain, islice

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from desktop import theme
from desktop.document import Document
from desktop.widgets.basics import column, fit_screen, label
from desktop.widgets.table.arrangement import fold
from pricing.book.book import Book
from pricing.book.sheets import INSTRUMENTS
from pricing.language import tr

_MOST_FOUND = 50


@dataclass(frozen=True)
class Found:
    id: str
    name: str
    kind: str


class InstrumentIndex:
    """One line of folded text for each instrument of a book."""

    def __init__(self, book: Book) -> None:
        self._ids: list[str] = []
        self._names: list[str | None] = []
        self._kinds: list[str] = []
        issuer_names = dict(zip(*(book["Issuers"].labels(name).texts for name in ("issuer", "name")), strict=True))
        others: list[str] = []
        counts = []
        for sheet in (book[name] for name in INSTRUMENTS):
            codes, firsts = np.unique(sheet.labels("id").codes, return_index=True)
            rows = np.sort(firsts[codes >= 0])
            ids, names, codes_of_issuers = (
                (sheet.labels(name).texts[rows] if name in sheet.spec else np.full(len(rows), None)).tolist()
                for name in ("id", "name", "issuer")
            )
            self._ids += ids
            self._names += names
            kind = tr(sheet.spec.label)
            others += [f"{code} {issuer_names.get(code) or ''} {kind}" if code else kind for code in codes_of_issuers]
            self._kinds.append(kind)
            counts.append(len(rows))
        self._ends = list(accumulate(counts))
        lines = (
            f"{one}\t{name or ''} {other}" for one, name, other in zip(self._ids, self._names, others, strict=True)
        )
        self._lines = fold("\0".join(line.replace("\0", "") for line in lines)).split("\0") if self._ids else []

    def find(self, text: str) -> list[Found]:
        """Those with every word; an exact id comes first."""
        words, exact = fold(text).split(), fold(text.strip()) + "\t"
        first = (at for at, line in enumerate(self._lines) if line.startswith(exact))
        places = dict.fromkeys(chain(first, islice(self._with(words), _MOST_FOUND)))
        return [Found(self._ids[at], self._names[at] or "", self._kinds[bisect_right(self._ends, at)]) for at in places]

    def _with(self, words: list[str]) -> Iterator[int]:
        longest = max(words, key=len, default="")
        return (at for at, line in enumerate(self._lines) if longest in line and all(word in line for word in words))


class Search(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._index = InstrumentIndex(document.book)
        self.setWindowTitle(tr("Find an instrument"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QLineEdit(placeholderText=tr("Id, name or issuer"))
        self.text.addAction(theme.icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.results = QTreeWidget()
        self.results.setRootIsDecorated(False)
        self.results.setHeaderLabels([tr("Id"), tr("Name"), tr("Kind")])
        self.results.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        header = self.results.header()
        header.setStretchLastSection(False)
        header.setDefaultSectionSize(140)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self._hint = label("", "muted")
        self.setLayout(column(self.text, self.results, self._hint, margin=12))
        fit_screen(self, 680, 420)
        self.text.textChanged.connect(self._find)
        self.results.itemClicked.connect(lambda: self._jump(edit=False))
        self._find("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._jump(bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self.results.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _find(self, text: str) -> None:
        items = [QTreeWidgetItem([one.id, one.name, one.kind]) for one in self._index.find(text)]
        self.results.clear()
        self.results.addTopLevelItems(items)
        if items:
            self.results.setCurrentItem(items[0])
        self._hint.setText(tr("Enter shows its value. Ctrl+Enter edits it.") if items else tr("No instrument matches."))

    def _jump(self, edit: bool) -> None:
        item = self.results.currentItem()
        if item is None:
            return
        name = item.text(0)
        self.accept()
        if edit:
            self._document.instrument_requested.emit(name)
        else:
            self._document.explanation_requested.emit(name, "")
