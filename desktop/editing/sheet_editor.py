"""The one editable table. Every sheet of the book is typed, pasted into, searched and corrected through it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from PySide6.QtCore import QLocale, QModelIndex, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QMenu, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from desktop import theme
from desktop.document import Document
from desktop.editing import rows, spelling
from desktop.editing.marks import Marks, marks_of
from desktop.editing.notes import in_words, worst
from desktop.editing.sheet_edits import SheetEdits
from desktop.editing.sheet_model import SheetModel
from desktop.editing.sheet_view import SheetView
from desktop.editing.suggestions import suggestions
from desktop.widgets.basics import give_way, label
from desktop.widgets.table.clipboard import copied
from pricing.arrays import Ints
from pricing.book.cells import Cell, parse_cell
from pricing.book.sheet import Record
from pricing.language import tr
from pricing.problems import AliquotError, Problem
from pricing.reports.table import Table


class SheetEditor(QWidget):
    """One sheet of the document's book; it follows the book by itself.

    `columns` limits what is shown. `fixed` keeps to the rows with those values, which new rows inherit; its columns
    are hidden unless `columns` names them. `live` changes the book with every key, still as one step of undo.
    `current_row_changed` gives the sheet's row under the cursor, or -1.
    """

    current_row_changed = Signal(int)

    def __init__(
        self,
        document: Document,
        sheet_name: str,
        *,
        columns: Sequence[str] | None = None,
        fixed: Record | None = None,
        live: bool = False,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self.document, self.sheet_name = document, sheet_name
        self._columns = columns
        self._filters: dict[str, Cell] = {}
        self._marks = Marks()
        self._own_problems: dict[int, list[Problem]] = {}
        self._total, self._told_problem = 0, False
        self._fitted: tuple[int, bool, bool] | None = None
        self.model = SheetModel(document.book[sheet_name], self)
        self.view = SheetView(self.model, lambda column: suggestions(document.book, sheet_name, column))
        self._edits = SheetEdits(document, self.model, self._show)
        self._build()
        self.model.entered.connect(self._edits.enter)
        self.view.closed.connect(self._edits.abandon)
        if live:
            self.view.typing.connect(lambda line, at, text: self._edits.enter(line, at, text, done=False))
        self.view.horizontalHeader().sortIndicatorChanged.connect(self._arrange)
        self.view.selectionModel().selectionChanged.connect(self._describe)
        self.view.selectionModel().currentChanged.connect(self._moved)
        document.book_changed.connect(self._follow)
        document.valued.connect(self._mark)
        document.loaded.connect(self._restart)
        self.set_fixed(fixed or {})

    @property
    def current_row(self) -> int:
        line = self.view.currentIndex().row()
        return int(self.model.rows[line]) if 0 <= line < len(self.model.rows) else -1

    def set_fixed(self, fixed: Record) -> None:
        spec = self.model.sheet.spec
        cells = {name: parse_cell(spec[name], value) for name, value in fixed.items()}
        if cells != self._edits.fixed or not self.model.names:
            self._edits.fixed, self.model.draft = cells, {}
            self._arrange()

    def set_computed(self, table: Table | None, rows: Ints | None = None) -> None:
        """Read-only columns on the right. The table's row i stands beside the sheet's row `rows[i]`; by default, i."""
        self.model.set_computed(table, rows)
        self._fit()

    def set_problems(self, problems: Iterable[Problem]) -> None:
        """More problems to mark, beside those of the book and its valuation. Other sheets' are passed over."""
        self._own_problems = defaultdict(list)
        for problem in problems:
            if problem.place.sheet == self.sheet_name and problem.place.index is not None:
                self._own_problems[problem.place.index].append(problem)
        self._mark()

    def reveal(self, problem: Problem) -> None:
        """Go to the problem's cell. One with a proposal and no row offers that row, pre-filled."""
        if problem.place.index is None and problem.proposal:
            self.offer(dict(problem.proposal))
        else:
            self.select(problem.place.index, problem.place.column)
        self._say(in_words(problem), problem.severity)

    def select(self, row: int | None, column: str | None = None) -> None:
        """Put the cursor on a row of the sheet, lifting any filter that hides it; None is the blank row."""
        if row is not None and row not in self.model.rows:
            self.clear_filters()
        lines = np.flatnonzero(self.model.rows == row)
        self.view.go_to(int(lines[0]) if len(lines) else len(self.model.rows), self.model.position_of(column))
        self.view.setFocus()

    def offer(self, record: Record) -> None:
        """Pre-fill the blank row. It joins the book when something is typed into it."""
        spec = self.model.sheet.spec
        self.model.draft = {name: parse_cell(spec[name], raw) for name, raw in record.items() if name in spec}
        self.model.repaint()
        self.view.fit_columns()
        lacking = [name for name in self.model.names if name in spec and self.model.draft.get(name) is None]
        self.select(None, next((name for name in lacking if spec[name].required), next(iter(lacking), None)))

    def sort(self, column: str, descending: bool = False) -> None:
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.view.horizontalHeader().setSortIndicator(self.model.position_of(column), order)

    def filter(self, column: str, value: Cell) -> None:
        self._filters[column] = value
        self._arrange()

    def clear_filters(self) -> None:
        self._filters.clear()
        self.only_problems.setChecked(False)
        self.search.clear()
        self._arrange()

    def table(self) -> Table:
        """The rows and columns in view, for an export."""
        return self.model.table(np.arange(len(self.model.rows)), range(self.model.columnCount()))

    def copy(self, headers: bool = False) -> None:
        lines, positions = self.view.selected()
        copied(self.model.table(lines, positions), QLocale().decimalPoint(), headers).put()

    def cut(self) -> None:
        self.copy()
        self.clear()

    def paste(self) -> None:
        """At the selection's first cell; with nothing selected, after the last row."""
        lines, positions = self.view.selected()
        placed = self.view.selectionModel().hasSelection()
        line, position = (int(lines[0]), positions[0]) if placed else (len(self.model.rows), 0)
        try:
            text = QGuiApplication.clipboard().text()
            said = self._edits.paste(text, line, position, self.view.blocks() if placed else [])
        except AliquotError as refusal:
            said = str(refusal)
        self.view.fit_columns()
        self._say(said)

    def clear(self) -> None:
        """Blank the selected cells. Rows selected from end to end are deleted."""
        blocks = self.view.blocks()
        lines = self.view.selected()[0]
        lines = lines[lines < len(self.model.rows)]
        if len(self.model.names) > 1 and sum(len(one) for one, _ in blocks) == len(lines) * len(self.model.names):
            self._edits.delete(lines)
        else:
            description = tr("Clear cells of {sheet}", sheet=tr(self.model.sheet.spec.label))
            self._edits.fill(description, [(lines, at, None) for lines, at in blocks])

    def fill_down(self) -> None:
        self._edits.fill_down(self.view.blocks())

    def insert_rows(self) -> None:
        """As many as are selected, above them."""
        lines, positions = self.view.selected()
        line = int(lines[0]) if len(lines) else len(self.model.rows)
        self._edits.insert(line, min(max(len(lines), 1), 1000))
        self.view.go_to(line, positions[0] if positions else 0)
        self.view.setFocus()

    def delete_rows(self) -> None:
        lines, positions = self.view.selected()
        if len(lines):
            self._edits.delete(lines)
            self.view.go_to(int(lines[0]), positions[0])

    def find_next(self) -> None:
        """Move to the next cell that holds the first word sought, going round at the end."""
        self._arrange_if_due()
        model, words, current = self.model, self.search.text().split(), self.view.currentIndex()
        if not words:
            return
        found = np.array([rows.containing(model.sheet, name, words[0])[model.rows] for name in model.names])
        hits = np.flatnonzero(found.T)
        if not len(hits):
            self._say(tr("“{text}” was not found.", text=self.search.text()))
            return
        here = current.row() * len(model.names) + current.column() if current.isValid() else -1
        self.view.go_to(*divmod(int(hits[np.searchsorted(hits, here, "right") % len(hits)]), len(model.names)))
        self.view.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._mark()

    def _build(self) -> None:
        self.search = QLineEdit(placeholderText=tr("Find and filter"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Find and filter"))
        self.search.setMaximumWidth(240)
        self.search.addAction(theme.icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._arrange)
        self.search.textChanged.connect(lambda _: self._pause.start())
        self.search.returnPressed.connect(self.find_next)
        Key = QKeySequence.StandardKey
        insert = self._action(tr("Insert row"), self.insert_rows, "Ctrl++", "Ins")
        delete = self._action(tr("Delete rows"), self.delete_rows, "Ctrl+-")
        self.only_matches = self._action(tr("Hide rows that do not match the search"), self._arrange, checked=True)
        self.only_problems = self._action(tr("Only rows with problems"), self._arrange, checked=False)
        self._menu = QMenu(self)
        for group in (
            [
                self._action(tr("Cut"), self.cut, Key.Cut),
                self._action(tr("Copy"), self.copy, Key.Copy),
                self._action(tr("Copy with headers"), lambda: self.copy(headers=True), "Ctrl+Shift+C"),
                self._action(tr("Paste"), self.paste, Key.Paste),
                self._action(tr("Clear"), self.clear, Key.Delete),
                self._action(tr("Fill down"), self.fill_down, "Ctrl+D"),
            ],
            [insert, delete],
            [
                self._action(tr("Find"), self._seek, Key.Find),
                self._action(tr("Find next"), self.find_next, "F3"),
                self.only_matches,
            ],
            [
                self._action(tr("Sort ascending"), lambda: self._sort_here(Qt.SortOrder.AscendingOrder)),
                self._action(tr("Sort descending"), lambda: self._sort_here(Qt.SortOrder.DescendingOrder)),
                self._action(tr("Only rows with this value"), self._filter_here),
                self.only_problems,
                show_all := self._action(tr("Show all rows"), self.clear_filters),
            ],
        ):
            self._menu.addActions(group)
            self._menu.addSeparator()
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._pop_up)

        self.toolbar = QHBoxLayout()
        self.toolbar.addWidget(self.search, 1)
        self._show_all, *buttons, more = [QToolButton() for _ in range(4)]
        self._row_buttons = buttons
        for button, action in zip((self._show_all, *buttons), (show_all, insert, delete), strict=True):
            button.setDefaultAction(action)
        more.setText(tr("More") + " ▾")
        more.setMenu(self._menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.toolbar.addWidget(theme.set_role(self._show_all, "link"))
        self.toolbar.addStretch()
        for button in (*buttons, more):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.toolbar.addWidget(theme.set_role(button, "flat"))

        self.status, self.count = label(role="muted", wrap=True), label(role="muted")
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        foot = QHBoxLayout()
        foot.addWidget(self.status, 1)
        foot.addWidget(self.count, 0, Qt.AlignmentFlag.AlignTop)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(self.toolbar)
        layout.addWidget(self.view, 1)
        layout.addLayout(foot)
        self.view.setAccessibleName(tr(self.model.sheet.spec.label))
        self.setFocusProxy(self.view)

    def _action(
        self, text: str, act: Callable[[], None], *keys: str | QKeySequence.StandardKey, checked: bool | None = None
    ) -> QAction:
        action = QAction(text, self, checkable=checked is not None, checked=bool(checked))
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: act())
        self.view.addAction(action)
        return action

    def resizeEvent(self, event: QResizeEvent) -> None:
        give_way(self.toolbar, self.width(), *self._row_buttons)

    def _pop_up(self, point: QPoint) -> None:
        self._menu.popup(self.view.viewport().mapToGlobal(point))

    def _seek(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _sort_here(self, order: Qt.SortOrder) -> None:
        self.view.horizontalHeader().setSortIndicator(max(self.view.currentIndex().column(), 0), order)

    def _filter_here(self) -> None:
        current, spec = self.view.currentIndex(), self.model.sheet.spec
        if self.current_row >= 0 and current.column() < len(self.model.names):
            name, cell = self.model.names[current.column()], self.model.cell(current.row(), current.column())
            self.filter(name, spelling.default_of(spec[name]) if cell is None and name in spec else cell)

    def _follow(self) -> None:
        if not self._edits.running and self.document.book[self.sheet_name] is not self.model.sheet:
            # An open cell may belong to another row by now.
            if editor := self.view.indexWidget(self.view.currentIndex()):
                self.view.closeEditor(editor, self.view.itemDelegate().EndEditHint.NoHint)
            self._arrange()

    def _restart(self) -> None:
        self.model.draft, self._fitted = {}, None
        self.clear_filters()

    def _arrange_if_due(self) -> None:
        if self._pause.isActive():
            self._arrange()

    def _arrange(self) -> None:
        """Filter and sort afresh."""
        self._pause.stop()
        sheet, top = self.document.book[self.sheet_name], self.view.horizontalHeader()
        keep = rows.equal_to(sheet, {**self._filters, **self._edits.fixed})
        if self.only_matches.isChecked():
            keep &= rows.matching(sheet, self._names(), self.search.text())
        if self.only_problems.isChecked():
            marked = [*self._marks.rows(), *self._own_problems, *(row for row, _ in sheet.bad)]
            keep &= np.isin(np.arange(len(sheet)), marked)
        shown, by = np.flatnonzero(keep), top.sortIndicatorSection()
        key = None
        if 0 <= by < len(self.model.names):
            key = rows.sort_key(sheet, self.model.names[by])
        elif 0 <= by < self.model.columnCount() and len(sheet) == len(self.model.sheet):
            key = rows.order_of(self.model.computed_column(by))
        if key is not None:
            descending = top.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            shown = shown[np.argsort(-key[shown] if descending else key[shown], kind="stable")]
        self._show(shown)

    def _names(self) -> list[str]:
        sheet = self.document.book[self.sheet_name]
        every = [*sheet.spec.by_name, *sheet.unknown_columns]
        return list(self._columns or (name for name in every if name not in self._edits.fixed))

    def _show(self, shown: Ints) -> None:
        sheet = self.document.book[self.sheet_name]
        if len(sheet) != len(self.model.sheet):
            self._marks, self._own_problems = Marks(), {}
        belongs = rows.equal_to(sheet, self._edits.fixed)
        self.model.show(sheet, shown[belongs[shown]], self._names())
        self._total = int(belongs.sum())
        self._show_all.setVisible(len(self.model.rows) < self._total)
        self.view.fit_side()
        self._fit()
        self._moved()

    def _fit(self) -> None:
        shape = self.model.columnCount(), len(self.model.rows) > 0, bool(self.model.computed)
        if shape != self._fitted:
            self._fitted = shape
            self.view.fit_columns()

    def _mark(self) -> None:
        if self.isVisible():
            self._marks = marks_of(self.document, self.sheet_name) or self._marks
            marks, own = self._marks, self._own_problems
            self.model.set_problems(lambda row: [*marks.of(row), *own.get(row, ())])
            if worst(self.model.problems(self.view.currentIndex().row())) or self._told_problem:
                self._describe()

    def _moved(self, *_: QModelIndex) -> None:
        self._describe()
        self.current_row_changed.emit(self.current_row)

    def _describe(self) -> None:
        """The foot: the problem or the help of the cursor's cell, the selection's sum, the count of rows."""
        model, current = self.model, self.view.currentIndex()
        problem = worst(model.problems(current.row(), current.column()) or model.problems(current.row()))
        help = model.help(current.column()) if current.isValid() else tr(model.sheet.spec.help)
        self._say(in_words(problem) if problem else help, problem.severity if problem else "muted")
        self._told_problem = problem is not None
        counted = tr("Rows: {count}", count=spelling.shown(float(len(model.rows))))
        if len(model.rows) < self._total:
            shown, total = (spelling.shown(float(count)) for count in (len(model.rows), self._total))
            counted = tr("Rows: {count} of {total}", count=shown, total=total)
        numbers = [
            model.sheet.stored(column.name).take(model.rows[lines])
            for lines, at in self.view.blocks()
            if (column := model.column(at)) and column.kind.is_number
        ]
        if sum(map(len, numbers)) > 1:
            total_sum = float(sum(np.nansum(np.asarray(part)) for part in numbers))
            counted = f"{tr('Sum: {sum}', sum=spelling.shown(total_sum))}    {counted}"
        self.count.setText(counted)

    def _say(self, text: str, tone: str = "") -> None:
        self._told_problem = False
        theme.set_role(self.status, tone).setText(text)
