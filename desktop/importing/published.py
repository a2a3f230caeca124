"""The review of a publisher's file: whose price history it is, and what it would change."""

import re
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from desktop.document import Document
from desktop.importing.review import ReviewDialog
from desktop.widgets.basics import MARGIN, column, fit_screen, label, row
from pricing.book.sheets import DERIVATIVES, SECURITIES
from pricing.book.spelling.words import fold
from pricing.conventions.currencies import HUNDREDTHS
from pricing.files.reading.publishers import Published
from pricing.language import tr


class PublishedDialog(ReviewDialog):
    def __init__(self, parent: QWidget, document: Document, published: Published) -> None:
        super().__init__(parent, published.file)
        self._book, self._published = document.book, published
        self.instrument, self.currency = QComboBox(), QComboBox()
        choices = QWidget()
        choices.setLayout(row(label(tr("Prices of")), self.instrument, label(tr("Currency")), self.currency, None))
        self.setLayout(column(choices, self.outcome, self.buttons, margin=MARGIN))
        fit_screen(self, 860, 520)
        choices.setVisible(published.needs_id)
        if published.needs_id:
            self._offer_instruments()
        self.instrument.currentTextChanged.connect(self._plan)
        self.currency.currentIndexChanged.connect(self._plan)
        self._plan()

    def _offer_instruments(self) -> None:
        """The one whose id is in the file's name is chosen."""
        book, words = self._book, re.split(r"[\W_]+", self._published.file.lower())[:-1]
        runs = {fold("".join(words[at : at + length])) for at in range(len(words)) for length in (1, 2, 3)}
        names = {
            id: name
            for sheet in (*reversed(SECURITIES), *DERIVATIVES)
            for id, name in zip(book[sheet].labels("id").texts, book[sheet].labels("name").texts, strict=True)
            if id
        }
        self.instrument.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.instrument.setMinimumContentsLength(36)
        self.instrument.addItems([f"{id}   {name or ''}".strip() for id, name in names.items()])
        self._ids = list(names)
        self.instrument.setEditable(True)
        self.instrument.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        if completer := self.instrument.completer():
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
        named = max((id for id in names if fold(id) in runs), key=len, default=None)
        self.instrument.setCurrentIndex(self._ids.index(named) if named else -1)
        used = {code for sheet in SECURITIES for code in book[sheet].labels("currency").distinct()}
        self.currency.addItem(tr("The instrument's"), "")
        for code in sorted({"EUR", "USD", "GBP", *used, *HUNDREDTHS}):
            self.currency.addItem(code, code)

    def _plan(self) -> None:
        if not self._published.needs_id:
            self.work_out(partial(self._published.plan, self._book))
        elif not self._ids:
            self.ask_for(tr("This is a price history, and the book has no instrument yet. Add the instrument first."))
        elif (at := self.instrument.findText(self.instrument.currentText())) < 0:
            self.ask_for(tr("This is a price history. Choose the instrument that it belongs to."))
        else:
            id = self._ids[at]
            self.work_out(partial(self._published.plan, self._book, id, self.currency.currentData()))
