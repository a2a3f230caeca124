"""CfdRates laid over the order's Annex 1. Its 20 currencies are always listed; a row joins the book when typed in."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from desktop import theme
from desktop.document import Document
from desktop.editing import spelling
from desktop.editing.live import LiveEdit
from desktop.editing.notes import in_words, worst
from desktop.editing.pasting import header_of, read_grid
from desktop.widgets.basics import tooltip
from desktop.widgets.table.model import Index
from pricing.book.cells import BadCell, Cell, cell_text
from pricing.book.sheet import Sheet
from pricing.book.sheets import SHEETS
from pricing.desk.swap_points.order import annex_1
from pricing.language import tr
from pricing.problems import Problem

NAMES = ("currency", "rate_pct", "basis", "rate_name")
_SPEC = SHEETS["CfdRates"]
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole


def _lines(sheet: Sheet) -> list[tuple[str, int | None]]:
    """Each line's currency of Annex 1, if it is one, and its row of the sheet, if it has one. The last is blank."""
    first = {code: row for row, code in reversed(list(enumerate(sheet.labels("currency").texts)))}
    listed = [(code, first.get(code)) for code in annex_1()]
    others = sorted(set(range(len(sheet))) - {row for _, row in listed})
    return [*listed, *(("", row) for row in others), ("", None)]


def _with_cells(sheet: Sheet, line: int, cells: dict[str, Cell]) -> Sheet:
    lines = _lines(sheet)
    code, row = lines[min(line, len(lines) - 1)]
    if code:
        cells = {**cells, "currency": code}
    elif row is None and (named := [at for at, (one, _) in enumerate(lines) if one and one == cells.get("currency")]):
        return _with_cells(sheet, named[0], cells)
    record = {name: cell for name, cell in ({} if row is None else sheet.record(row)).items() if name not in cells}
    record |= {name: cell for name, cell in cells.items() if cell is not None}
    if set(record) <= ({"currency"} if code else set()):
        return sheet if row is None else sheet.without_rows([row])
    return sheet.with_rows([record]) if row is None else sheet.with_cells({(row, name): cells[name] for name in cells})


class _Model(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.live = document, LiveEdit(document)
        self.sheet = document.book["CfdRates"]
        self.lines = _lines(self.sheet)
        self.problems: Sequence[Problem] = ()
        document.book_changed.connect(self.follow)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.lines)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(NAMES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        shown = orientation == Qt.Orientation.Horizontal and role == _Role.DisplayRole
        return _SPEC[NAMES[section]].title if shown else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        fixed = index.column() == 0 and bool(self.lines[index.row()][0])
        return super().flags(index) | (Qt.ItemFlag.NoItemFlags if fixed else Qt.ItemFlag.ItemIsEditable)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        (code, row), name = self.lines[index.row()], NAMES[index.column()]
        cell = None if row is None else self.sheet.cell(row, name)
        if role == _Role.EditRole:
            return spelling.editable(cell)
        if role == _Role.TextAlignmentRole and _SPEC[name].kind.is_number:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        problem = worst([one for one in self.problems if self._is_about(one, code, row, name)])
        if role == _Role.DisplayRole:
            text = spelling.shown(cell) or self._from_annex(code, row, name)
            return f"{theme.SIGNS[problem.severity]} {text}" if problem else text
        if role == _Role.ToolTipRole:
            return tooltip(in_words(problem) if problem else self.data(index) if name == "rate_name" else "")
        if role == _Role.BackgroundRole and problem:
            return theme.colour(f"{problem.severity}_soft")
        return theme.colour("muted") if role == _Role.ForegroundRole and cell is None else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        self.enter(index, str(value), done=True)
        return True

    def enter(self, index: Index, text: str, done: bool) -> None:
        name = NAMES[index.column()]
        cell = spelling.typed(_SPEC[name], text)
        if done or not isinstance(cell, BadCell):
            base = self.live.base
            self.store(_with_cells(base["CfdRates"], index.row(), {name: cell}), done)

    def store(self, sheet: Sheet, done: bool = True) -> None:
        base = self.live.base
        self.live.show(tr("Edit the interest rates"), base if sheet is base["CfdRates"] else base.with_sheets(sheet))
        if done:
            self.live.finish()

    def follow(self) -> None:
        """Lines come and go at the end only, so that a cell which is being typed stays open."""
        sheet = self.document.book["CfdRates"]
        lines, had = _lines(sheet), len(self.lines)
        if len(lines) > had:
            self.beginInsertRows(_ROOT, had, len(lines) - 1)
        elif len(lines) < had:
            self.beginRemoveRows(_ROOT, len(lines), had - 1)
        self.sheet, self.lines = sheet, lines
        if len(lines) != had:
            (self.endInsertRows if len(lines) > had else self.endRemoveRows)()
        self.dataChanged.emit(self.index(0, 0), self.index(len(lines) - 1, len(NAMES) - 1))

    @staticmethod
    def _from_annex(code: str, row: int | None, name: str) -> str:
        if not code:
            return tr("Add…") if row is None and name == "currency" else ""
        return {"currency": code, "basis": str(annex_1()[code].basis), "rate_name": annex_1()[code].name}.get(name, "")

    @staticmethod
    def _is_about(problem: Problem, code: str, row: int | None, name: str) -> bool:
        if problem.place.column != name:
            return False
        return problem.place.index == row if row is not None else ("currency", code) in problem.proposal


class _Typing(QStyledItemDelegate):
    """A figure changes the book with each key."""

    def __init__(self, model: _Model, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, cell = QLineEdit(parent), self._model.index(index.row(), index.column())
        if _SPEC[NAMES[index.column()]].kind.is_number:
            editor.textEdited.connect(lambda text: self._model.enter(cell, text, done=False))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and not editor.property("filled"):
            editor.setProperty("filled", True)
            editor.setText(index.data(_Role.EditRole))


class RatesTable(QTableView):
    """Del clears. A pasted line that starts with a currency goes to that currency, wherever the cursor is."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.rates = _Model(document)
        self.setModel(self.rates)
        self.setItemDelegate(_Typing(self.rates, self))
        self.itemDelegate().closeEditor.connect(self._closed)
        self.setAccessibleName(tr("Interest rates"))
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(len(NAMES) - 1, QHeaderView.ResizeMode.Stretch)
        header.setHighlightSections(False)

    def set_problems(self, problems: Sequence[Problem]) -> None:
        self.rates.problems = [problem for problem in problems if problem.place.sheet == "CfdRates"]
        self.rates.follow()

    def reveal(self, problem: Problem) -> None:
        wanted, place, model = cell_text(dict(problem.proposal).get("currency")), problem.place, self.rates
        if wanted and wanted not in (*annex_1(), *model.sheet.labels("currency").distinct()):
            model.store(model.sheet.with_rows([{"currency": wanted}]))
        rows = np.flatnonzero(model.sheet.labels("currency").among(wanted)).tolist() if wanted else [place.index]
        lines = (at for at, (code, row) in enumerate(model.lines) if (wanted and code == wanted) or row in rows)
        self.setCurrentIndex(model.index(next(lines, 0), NAMES.index(place.column) if place.column in NAMES else 1))
        self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(read_grid(QGuiApplication.clipboard().text()))
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.matches(QKeySequence.StandardKey.Delete):
            sheet = self.rates.sheet
            for line in sorted({index.row() for index in self.selectedIndexes()}, reverse=True):
                names = [NAMES[index.column()] for index in self.selectedIndexes() if index.row() == line]
                # Clearing an added currency takes its whole row away.
                added = "currency" in names and not self.rates.lines[line][0]
                sheet = _with_cells(sheet, line, dict.fromkeys(NAMES if added else names))
            self.rates.store(sheet)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.setCurrentIndex(self.moveCursor(self.CursorAction.MoveDown, Qt.KeyboardModifier.NoModifier))
        else:
            super().keyPressEvent(event)

    def _closed(self) -> None:
        """An edit that was not entered is taken back."""
        self.rates.live.abandon()

    def _copy(self) -> None:
        lines: dict[int, list[str]] = {}
        for index in sorted(self.selectedIndexes(), key=lambda one: (one.row(), one.column())):
            code = self.rates.lines[index.row()][0] if index.column() == 0 else ""
            lines.setdefault(index.row(), []).append(code or index.data(_Role.EditRole))
        QGuiApplication.clipboard().setText("\n".join("\t".join(cells) for cells in lines.values()))

    def _paste(self, grid: list[list[str]]) -> None:
        sheet, current = self.rates.sheet, self.currentIndex()
        header = header_of(sheet, grid[0]) if grid else None
        for at, texts in enumerate(grid[1:] if header else grid):
            keyed = len(texts) > 1 and isinstance(spelling.typed(_SPEC["currency"], texts[0]), str)
            names = header or (NAMES if keyed else NAMES[max(current.column(), 0) :])
            pairs = zip(names, texts, strict=False)
            cells = {name: spelling.typed(_SPEC[name], text) for name, text in pairs if name in NAMES and name}
            line, lines = max(current.row(), 0) + at, _lines(sheet)
            if code := cells.get("currency"):
                rows = np.flatnonzero(sheet.labels("currency").among(cell_text(code))).tolist()
                line = next((place for place, (_, row) in enumerate(lines) if row in rows), len(lines))
            sheet = _with_cells(sheet, line, cells)
        self.rates.store(sheet)
