"""What the valuation still lacks. A price, a rate or a fixing is typed straight into the list."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from desktop import theme
from desktop.document import Document
from desktop.editing import spelling
from desktop.editing.notes import in_words
from desktop.editing.overrides import agree, asks_for_override
from desktop.editing.sheet_model import Index, Role
from desktop.widgets.basics import label, tooltip
from desktop.widgets.cards import Card
from pricing.book.cells import BadCell
from pricing.book.sheets import SHEETS
from pricing.language import mark, tr
from pricing.problems import SEVERITIES, Place, Problem

_ROOT = QModelIndex()
_FIGURES = {"Prices": "price", "FxRates": "rate", "Fixings": "rate_pct"}
_NEEDS = {
    "Prices": mark("Price of {id}"),
    "FxRates": mark("{quote} for one {base}"),
    "Fixings": mark("Fixing of {index} (%)"),
    "Curves": mark("Curve {curve}"),
    "Overrides": mark("Agreed price of {id}"),
}
_WHAT, _DATE, _VALUE = range(3)


def lacking(problems: Sequence[Problem]) -> list[Problem]:
    """One problem for each row that is asked for, errors first."""
    asked: dict[object, Problem] = {}
    for problem in sorted(problems, key=lambda one: list(SEVERITIES).index(one.severity)):
        for one in (_price_instead(problem), problem) if problem.code == "no_premium" else (problem,):
            if one.proposal and one.place.sheet in SHEETS:
                asked.setdefault((one.place.sheet, one.proposal), one)
    return list(asked.values())


def _price_instead(problem: Problem) -> Problem:
    """A bond needs a premium only for want of the day's price, which is the more usual thing to have at hand."""
    proposal = (("id", problem.id), ("date", dict(problem.proposal)["from"]))
    return replace(problem, code="no_price", remedy="", place=Place("Prices", column="price"), proposal=proposal)


def _need(problem: Problem) -> str:
    if problem.code == "no_premium":
        return tr("Risk premium of {id}", id=problem.id)
    if problem.place.sheet in _NEEDS:
        return tr(_NEEDS[problem.place.sheet], **dict(problem.proposal))
    return problem.message


class _Model(QAbstractTableModel):
    entered = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.problems)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        horizontal = orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return (tr("Needed"), tr("Date"), tr("Value"))[section] if horizontal else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        typed = index.isValid() and index.column() == _VALUE and self.problems[index.row()].place.sheet in _FIGURES
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if typed else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        problem, at = self.problems[index.row()], index.column()
        typed, proposal = problem.place.sheet in _FIGURES, dict(problem.proposal)
        if role == Role.DisplayRole:
            action = tr("type it") if typed else tr("Agree…") if asks_for_override(problem) else tr("Enter…")
            date = str(proposal.get("date") or proposal.get("from") or "")
            return (f"{theme.SIGNS[problem.severity]} {_need(problem)}", date, action)[at]
        if role == Role.ForegroundRole:
            return theme.colour((problem.severity, "text", "faint" if typed else "accent")[at])
        return tooltip(in_words(problem)) if role == Role.ToolTipRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.entered.emit(index.row(), str(value or ""))
        return True


class _View(QTableView):
    opened = Signal(QModelIndex)
    closed = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.state() != QAbstractItemView.State.EditingState and self.currentIndex().isValid():
            self.setCurrentIndex(self.currentIndex().siblingAtColumn(_VALUE))
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self.opened.emit(self.currentIndex())
                return
        super().keyPressEvent(event)

    def closeEditor(self, editor: Any, hint: Any) -> None:
        super().closeEditor(editor, hint)
        self.closed.emit()


class LackingList(Card):
    """`chosen` gives the problem under the cursor."""

    chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(tr("What the valuation still lacks"))
        self._document = document
        self._typed: tuple[Problem, str] | None = None
        self.model, self.view, self.note = _Model(), _View(), label(wrap=True)
        view = self.view
        view.setModel(self.model)
        view.setWordWrap(False)
        view.setTabKeyNavigation(False)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        view.horizontalHeader().setSectionResizeMode(_WHAT, QHeaderView.ResizeMode.Stretch)
        view.horizontalHeader().setHighlightSections(False)
        for at in (_DATE, _VALUE):
            view.setColumnWidth(at, self.fontMetrics().horizontalAdvance("0000-00-00") + 22)
        self.body.addWidget(view, 1)
        self.body.addWidget(self.note)
        view.opened.connect(self._open)
        view.clicked.connect(lambda index: self._open(index) if index.column() == _VALUE else None)
        view.closed.connect(self._enter)
        view.selectionModel().currentRowChanged.connect(self._tell)
        self.model.entered.connect(self._keep)

    def refresh(self) -> None:
        """Not while a figure is being typed, which the new list would throw away."""
        document = self._document
        if document.valuation and not document.stale and self.view.state() != QAbstractItemView.State.EditingState:
            self._list(lacking(document.valuation.problem_list))

    def _list(self, problems: list[Problem]) -> None:
        line = self.view.currentIndex().row()
        self.model.beginResetModel()
        self.model.problems = problems
        self.model.endResetModel()
        self.view.setVisible(bool(problems))
        self.setMaximumHeight(16_777_215 if problems else 4 * self.fontMetrics().height() + 10)
        if not problems:
            text = tr("No market data is missing for {date}.", date=self._document.date)
            self._say(f"{theme.SIGNS['good']} {text}", "good")
        elif line >= 0:
            self.view.setCurrentIndex(self.model.index(min(line, len(problems) - 1), _VALUE))
        else:
            self._say(tr("Type a value beside what is missing, and press Enter."))

    def _open(self, index: QModelIndex) -> None:
        problem = self.model.problems[index.row()]
        if problem.place.sheet in _FIGURES:
            self.view.edit(index)
        elif asks_for_override(problem):
            agree(self, self._document, problem)
        else:
            self._document.fix_requested.emit(problem)

    def _keep(self, line: int, text: str) -> None:
        self._typed = self.model.problems[line], text

    def _enter(self) -> None:
        typed, self._typed = self._typed, None
        if typed is None or not typed[1].strip():
            self.refresh()
            return
        problem, book = typed[0], self._document.book
        sheet = book[problem.place.sheet or ""]
        cell = spelling.typed(sheet.spec[_FIGURES[sheet.name]], typed[1])
        if isinstance(cell, BadCell):
            self._say(f"{theme.SIGNS['error']} {cell.message} {cell.remedy}", "error")
            return
        added = sheet.with_rows([{**dict(problem.proposal), _FIGURES[sheet.name]: cell}])
        self._document.edit(tr("Add to {sheet}", sheet=tr(sheet.spec.label)), book.with_sheets(added))
        self._list([one for one in self.model.problems if one is not problem])

    def _tell(self, index: QModelIndex) -> None:
        if index.isValid():
            problem = self.model.problems[index.row()]
            self._say(problem.message)
            if self.view.hasFocus():
                self.chosen.emit(problem)

    def _say(self, text: str, tone: str = "muted") -> None:
        theme.set_role(self.note, tone).setText(text)
