"""Small controls that several pages use."""

import datetime as dt
from collections.abc import Iterable

from PySide6.QtCore import QDate, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QDateEdit, QDoubleSpinBox

from desktop.document import Document
from desktop.importing.preview import Choice
from desktop.widgets.basics import tooltip
from pricing.book.declaration import Column
from pricing.conventions.dates import EARLIEST, LATEST
from pricing.language import tr
from pricing.review.limits import limits_of, with_limit


class LimitBox(QDoubleSpinBox):
    """One of the book's limits. It follows the book, and an entry is one step of undo."""

    def __init__(self, document: Document, limit: Column) -> None:
        super().__init__()
        self.setKeyboardTracking(False)
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self._document, self._name = document, limit.name
        self.setDecimals(0 if limit.name.endswith("_days") else 2)
        self.setRange(0, 1e9)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 11))
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setAccessibleName(tr(limit.label))
        self.setToolTip(tooltip(tr(limit.help)))
        document.valued.connect(self._follow)
        self._follow()
        self.valueChanged.connect(self._enter)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _follow(self) -> None:
        with QSignalBlocker(self):
            self.setValue(limits_of(self._document.book)[self._name])

    def _enter(self, limit: float) -> None:
        self._document.edit(tr("Change a limit"), with_limit(self._document.book, self._name, limit))


class DayBox(QDateEdit):
    """`chosen` tells only of what the user enters."""

    chosen = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setCalendarPopup(True)
        self.setKeyboardTracking(False)
        self.setDisplayFormat("yyyy-MM-dd")
        self.setDateRange(*(QDate(one.year, one.month, one.day) for one in (EARLIEST, LATEST)))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 16))
        self.setAccessibleName(name)
        self.dateChanged.connect(self.chosen)

    @property
    def day(self) -> dt.date:
        return dt.date(self.date().year(), self.date().month(), self.date().day())

    def set_day(self, day: dt.date) -> None:
        with QSignalBlocker(self):
            self.setDate(QDate(day.year, day.month, day.day))


class FundBox(Choice):
    """Which of several funds a chart shows. It hides while there is no choice."""

    def __init__(self) -> None:
        super().__init__({})
        self.setAccessibleName(tr("Fund"))
        self.hide()

    def set_funds(self, funds: Iterable[str]) -> None:
        self.offer({name: name for name in funds}, self.currentData())
        self.setVisible(self.count() > 1)
