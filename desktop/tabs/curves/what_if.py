"""Moved quotes that are not in the book yet, and what they would do to each fund's NAV."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QSlider

from desktop.background import Background
from desktop.document import Document
from desktop.editing.rows import equal_to
from desktop.tabs.curves.sets import CurveDay
from desktop.widgets.basics import MARGIN, button, give_way, label, row
from desktop.widgets.cards import Card
from desktop.widgets.stale import Veil
from desktop.widgets.table_view import TableView
from pricing.arrays import Ints
from pricing.book.book import Book
from pricing.explain.curve_study import nav_changes, with_moved_quotes
from pricing.language import tr
from pricing.reports.table import Table
from pricing.valuation import value


class WhatIf(Card):
    """It belongs to one set of quotes, and is dropped when another is chosen or the book's quotes change."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(tr("What-if"))
        self._document = document
        self._set: CurveDay | None = None
        self._sheet = document.book["Curves"]
        self._rates: dict[int, float] = {}
        self.valuing = Background(self)
        self.shift = QDoubleSpinBox(minimum=-2000, maximum=2000, decimals=1, singleStep=5, suffix=" bp")
        self.shift.setAccessibleName(tr("Shift"))
        self._slider = QSlider(Qt.Orientation.Horizontal)
        self._slider.setRange(-200, 200)
        self._slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.every_curve = QCheckBox(tr("All curves of the date"))
        self.keep_button = button(tr("Keep"), self.keep, "primary")
        self.discard_button = button(tr("Discard"), self.discard)
        self.funds = TableView(tools=False, identity=("fund",), placeholder=tr("No funds yet"))
        self.funds.setMinimumHeight(4 * self.funds.grid.line_height + 4)
        self.note = label(role="muted", wrap=True)
        for one in (self.discard_button, self.keep_button):
            self.head.addWidget(one)
        controls = self._controls = row(label(tr("Shift"), "muted"), self.shift, self.every_curve)
        controls.insertWidget(2, self._slider, 1)
        self.body.addLayout(controls)
        self.body.addWidget(self.funds, 1)
        self.body.addWidget(self.note)
        Veil(self.funds, self.valuing.busy_changed, says=False)
        Veil(self.funds, document.stale_changed, says=False)
        self._slider.valueChanged.connect(self.shift.setValue)
        self.shift.valueChanged.connect(self._moved)
        self.every_curve.toggled.connect(self._moved)

    @property
    def book(self) -> Book | None:
        """The book with the moved quotes; None while nothing is moved."""
        if self._set is None or not (self._rates or self.shift.value()):
            return None
        book = self._document.book
        return with_moved_quotes(book, self._rates, self._shifted(book), self.shift.value())

    def resizeEvent(self, event: QResizeEvent) -> None:
        give_way(self._controls, self.width() - 2 * MARGIN, self._slider)

    def follow(self, chosen: CurveDay | None) -> None:
        sheet = self._document.book["Curves"]
        if chosen != self._set or sheet is not self._sheet:
            self._set, self._sheet = chosen, sheet
            self._clear()
            self.refresh()

    def drag(self, at: int, rate_pct: float) -> None:
        self._rates[at] = rate_pct - self.shift.value() / 100
        self._moved()

    def keep(self) -> None:
        if (book := self.book) is not None:
            self._clear()
            self._document.edit(tr("Keep the what-if"), book)

    def discard(self) -> None:
        self._clear()
        self._moved()

    def refresh(self) -> None:
        book, document = self.book, self._document
        for one in (self.keep_button, self.discard_button):
            one.setEnabled(book is not None)
        if book is None or document.stale:
            self.valuing.cancel()
            self._show(None)
        else:
            date = document.date
            self.valuing.run(lambda: value(book, date).fund_table, self._show)

    def _shifted(self, book: Book) -> Ints:
        assert self._set
        sheet, date = book["Curves"], self._set.date
        return (
            np.flatnonzero(equal_to(sheet, {"date": date})) if self.every_curve.isChecked() else self._set.rows(sheet)
        )

    def _clear(self) -> None:
        self._rates = {}
        for control in (self.shift, self._slider):
            control.blockSignals(True)
            control.setValue(0)
            control.blockSignals(False)

    def _moved(self) -> None:
        self._slider.blockSignals(True)
        self._slider.setValue(round(self.shift.value()))
        self._slider.blockSignals(False)
        self.changed.emit()
        self.refresh()

    def _show(self, moved: Table | None) -> None:
        document = self._document
        if document.valuation is None or (moved is not None and document.stale):
            return
        funds = document.valuation.fund_table
        complete = funds["complete"].astype(bool) & (True if moved is None else moved["complete"].astype(bool))
        self.funds.set_table(
            nav_changes(funds, moved), None if complete.all() else [None if one else "error" for one in complete]
        )
        if not complete.all():
            text = tr("A marked fund cannot be valued in full, so it has no NAV to compare.")
        elif moved is None:
            text = tr("Drag a quote in the plot, or shift the curve.")
        elif np.array_equal(moved["nav"], funds["nav"]):
            text = tr("No value on {date} depends on these quotes.", date=document.date)
        else:
            text = tr("The book is unchanged until you keep it.")
        self.note.setText(text)
