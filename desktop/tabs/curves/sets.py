"""A set is one curve's quotes of one date. Here they are listed, started, copied and deleted."""

import datetime as dt
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QWidget

from desktop import theme
from desktop.document import Document
from desktop.editing.form import Form
from desktop.editing.rows import equal_to, filled
from desktop.editing.suggestions import suggestions
from desktop.widgets.basics import column, label
from pricing.arrays import Ints
from pricing.book.sheet import Sheet
from pricing.book.sheets import SHEETS
from pricing.book.validation.duplicates import group_keys
from pricing.language import tr


class CurveDay(NamedTuple):
    curve: str
    date: dt.date

    def __str__(self) -> str:
        return f"{self.curve} {self.date}"

    def rows(self, sheet: Sheet) -> Ints:
        return np.flatnonzero(equal_to(sheet, self._asdict()))


def sets_of(sheet: Sheet) -> list[CurveDay]:
    """By name, and newest first."""
    whole = np.flatnonzero(sheet.has("curve") & sheet.has("date"))
    first = whole[np.unique(group_keys(sheet, ("curve", "date"))[whole], return_index=True)[1]]
    return in_order(list(map(CurveDay, sheet.labels("curve").texts[first], sheet.dates("date")[first].tolist())))


def in_order(sets: list[CurveDay]) -> list[CurveDay]:
    return sorted(set(sets), key=lambda one: (one.curve, -one.date.toordinal()))


def before(sets: list[CurveDay], target: CurveDay) -> CurveDay | None:
    """The same curve's latest earlier set."""
    return next((one for one in sets if one.curve == target.curve and one.date < target.date), None)


def copied_to(sheet: Sheet, source: CurveDay, date: dt.date) -> Sheet:
    copy = sheet.take(source.rows(sheet))
    return sheet.joined(filled(copy, np.arange(len(copy)), "date", date))


class SetList(QTreeWidget):
    """Curves with their dates beneath. None stands for the whole sheet."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._items: dict[CurveDay | None, QTreeWidgetItem] = {}
        self._sets: dict[int, CurveDay | None] = {}
        self._listed: tuple[list[CurveDay], dt.date] | None = None
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(12)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0000-00-00  ◂") + 56)
        self.setAccessibleName(tr("Curves and dates"))
        self.setStyleSheet("QTreeWidget { border: none; }")
        self.currentItemChanged.connect(self._tell)

    def fill(self, sets: list[CurveDay], date: dt.date, current: CurveDay | None) -> None:
        self.blockSignals(True)
        if (sets, date) != self._listed:
            self._listed = sets, date
            self._make_items(sets, date)
        self.setCurrentItem(self._items[current])
        self.blockSignals(False)

    def _make_items(self, sets: list[CurveDay], date: dt.date) -> None:
        opened = {
            one.curve: parent.isExpanded() for one, item in self._items.items() if one and (parent := item.parent())
        }
        self.clear()
        self._items, self._sets = {}, {}
        curves: dict[str, QTreeWidgetItem] = {}
        for one in sets:
            if one.curve not in curves:
                curves[one.curve] = QTreeWidgetItem(self, [one.curve])
                curves[one.curve].setFont(0, theme.bold(self.font()))
                curves[one.curve].setFlags(Qt.ItemFlag.ItemIsEnabled)
            self._add(
                one, QTreeWidgetItem(curves[one.curve], [f"{one.date}  ◂" if one.date == date else str(one.date)])
            )
            if one.date == date:
                self._items[one].setToolTip(0, tr("The valuation date"))
        for name, item in curves.items():
            item.setExpanded(opened.get(name, len(sets) <= 24))
        self._add(None, QTreeWidgetItem(self, [tr("All quotes")]))

    def _add(self, one: CurveDay | None, item: QTreeWidgetItem) -> None:
        item.setData(0, Qt.ItemDataRole.UserRole, len(self._sets))
        self._items[one], self._sets[len(self._sets)] = item, one

    def _tell(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            number = (item.child(0) or item).data(0, Qt.ItemDataRole.UserRole)
            self.chosen.emit(self._sets[number])


class NewSetDialog(QDialog):
    """Asks for a curve's name and date. The set joins the book with its first quote."""

    named = Signal(object)

    def __init__(self, parent: QWidget, document: Document, name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("New curve"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        book, spec = document.book, SHEETS["Curves"]
        sources = (spec["curve"], SHEETS["Funds"]["currency"], SHEETS["Fixings"]["index"])
        names = list(dict.fromkeys(text for one in sources for text in suggestions(book, "Curves", one)))
        self.form = Form(
            [spec["curve"], spec["date"]], lambda one: names if one.name == "curve" else [], headings=False
        )
        self.form.show_record({"curve": name, "date": document.date})
        self.form.confirmed.connect(self.accept)
        buttons = QDialogButtonBox()
        buttons.addButton(tr("New curve"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        text = tr("A currency's curve is named by its code. One named like an index gives that index's forward rates.")
        self.setLayout(column(label(text, wrap=True), self.form, None, buttons, margin=12, gap=10))
        self.form.focus("curve")

    def accept(self) -> None:
        self.form.commit()
        name, date = self.form.cell("curve"), self.form.cell("date")
        if isinstance(name, str) and isinstance(date, dt.date):
            super().accept()
            self.named.emit(CurveDay(name.upper(), date))
        else:
            self.form.focus("date" if isinstance(name, str) else "curve")
