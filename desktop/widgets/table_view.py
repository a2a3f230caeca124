"""Shows a report table as a spreadsheet user expects: sort, filter, group, totals, the selection's sum, copy."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QLocale, QModelIndex, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu, QWidget

from desktop import figures, theme
from desktop.background import Background
from desktop.settings import recall, remember
from desktop.widgets.basics import ElidedLabel, bind, button, column, menu_text, row
from desktop.widgets.export import announce, export_report
from desktop.widgets.progress import Progress
from desktop.widgets.table.clipboard import Copied, copied
from desktop.widgets.table.column_layout import ColumnLayout
from desktop.widgets.table.grid import Grid
from desktop.widgets.table.model import PARTIAL, TableModel, sum_text
from desktop.widgets.table.selection import Bookmark, rows_of, selected_columns, selected_lines
from pricing.arrays import Ints
from pricing.language import tr
from pricing.reports.report import Report
from pricing.reports.table import Table

# Beyond these, copying goes to the background, and indexes are made ahead in idle moments.
_MANY_CELLS = 20_000
_MANY_ROWS = 20_000


class TableView(QWidget):
    """Rows in signals and methods are rows of the table, whatever the order on screen.

    `name` is the key under which columns, order and grouping are remembered. `tools` shows the filter bar, to whose
    layout `tool_row` more can be added. `identity` names the columns by which a selected row is found again in the
    next table. `units` says that a column adds up only over rows that agree in another: {"value": "currency"}.
    """

    current_changed = Signal(int)
    activated = Signal(int)
    # The context menu and the row under it, or -1, for the owner to add to.
    menu_opening = Signal(QMenu, int)

    def __init__(
        self,
        name: str | None = None,
        *,
        tools: bool = True,
        identity: Sequence[str] = ("fund", "id"),
        units: Mapping[str, str] | None = None,
        placeholder: str = "",
    ) -> None:
        super().__init__()
        self._name, self._identity, self._placeholder = name, identity, placeholder
        self._told_row, self._arranging = -1, False
        self.model = TableModel(self, units or {})
        self.grid = Grid(self.model)
        self.columns = ColumnLayout(self.grid, self.model, name)
        self._copying = Background(self)
        self._preparing = QTimer(self, interval=30)
        self._preparing.timeout.connect(self._prepare)
        if name:
            choices, kept = self.model.choices, recall(f"order/{name}", dict[str, str]())
            choices.sort, choices.group = kept.get("sort"), kept.get("group")
            choices.descending = bool(kept.get("descending"))
        self._lay_out(tools)
        self._connect()

    def _lay_out(self, tools: bool) -> None:
        self.filter = QLineEdit(placeholderText=tr("Filter"), clearButtonEnabled=True)
        self.filter.addAction(theme.icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.filter.setMaximumWidth(240)
        self.grouping = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.grouping.setMinimumContentsLength(12)
        self.grouping.setAccessibleName(tr("Group by"))
        self._chooser = button(tr("Columns"), self._choose_columns, "flat")
        self._show_all = button(tr("Show all rows"), self.clear_filters, "link")
        self.tool_row = row(self.filter, self.grouping, None, self._chooser, gap=6)
        self.tool_row.setContentsMargins(0, 0, 0, 6)
        self._tools = QWidget()
        self._tools.setLayout(self.tool_row)
        self.status = ElidedLabel("", "muted")
        self._status_row = row(self._show_all, Progress(self._copying, tr("Copying…")), None, self.status)
        self.setLayout(column(self._tools, self.grid, self.grid.footer, self._status_row, gap=0))
        self._tools.setVisible(tools)
        self._has_tools = tools
        for hidden in (self._show_all, self.grid.footer):
            hidden.hide()
        self.status.setVisible(tools)
        self.setFocusProxy(self.grid)

    def _connect(self) -> None:
        grid = self.grid
        self.filter.textChanged.connect(self._filter_typed)
        self.grouping.activated.connect(lambda: self.group_by(self.grouping.currentData()))
        grid.header.sectionClicked.connect(self._header_clicked)
        # Qt would also select the whole column that is clicked.
        grid.header.sectionPressed.disconnect()
        grid.header.sectionEntered.disconnect()
        grid.header.customContextMenuRequested.connect(self._choose_columns)
        grid.customContextMenuRequested.connect(self._open_menu)
        grid.selectionModel().currentChanged.connect(self._tell_current)
        grid.selectionModel().selectionChanged.connect(self._sum_selection)
        grid.clicked.connect(self._clicked)
        grid.doubleClicked.connect(self._double_clicked)
        bind(grid, QKeySequence.StandardKey.Copy, self.copy)
        bind(grid, "Ctrl+Shift+C", partial(self.copy, True))
        if self._has_tools:
            bind(self, QKeySequence.StandardKey.Find, self.filter.setFocus)
        for key in ("Return", "Enter"):
            bind(grid, key, self._entered)
        for key in ("Return", "Enter", "Down"):
            bind(self.filter, key, self._leave_filter)

    @property
    def table(self) -> Table:
        return self.model.table

    @property
    def current_row(self) -> int:
        """-1 when there is none."""
        index = self.grid.currentIndex()
        return max(int(self.model.arrangement.lines[index.row()]), -1) if index.isValid() else -1

    def selected_rows(self) -> Ints:
        return rows_of(self.model, selected_lines(self.grid))

    def shown_table(self) -> Table:
        """The rows that pass the filter and the columns in view, in the order on screen."""
        return self._part(self.model.arrangement.kept, self.grid.shown_columns())

    def set_table(self, table: Table, tones: Sequence[str | None] | None = None, hidden: Collection[str] = ()) -> None:
        """Show new figures, keeping the user's place.

        `tones` puts a sign before each row: error, warning, notice, good or None. The columns in `hidden` are,
        like `detail` columns, not shown until the user asks.
        """
        if list(table.fields) != list(self.table.fields):
            self.grouping.clear()
            self.grouping.addItem(tr("No grouping"), None)
            for one in table.fields:
                if one.kind != "number":
                    self.grouping.addItem(tr("Group: {column}", column=one.title), one.key)
        self.model.tones, self.columns.hidden_at_first = tones, hidden
        self._arrange(table, measure=True)
        if self._has_tools and len(table) > _MANY_ROWS:
            self._preparing.start()

    def select_row(self, table_row: int) -> None:
        """Make a row current and bring it into view, lifting a filter that hides it."""
        if table_row not in self.model.arrangement.lines:
            self.model.choices.collapsed.clear()
            self.clear_filters()
        for line in np.flatnonzero(self.model.arrangement.lines == table_row).tolist() if table_row >= 0 else ():
            index = self.model.index(line, next(iter(self.grid.shown_columns()), 0))
            self.grid.setCurrentIndex(index)
            self.grid.scrollTo(index)

    def sort_by(self, key: str | None, descending: bool = False) -> None:
        self.model.choices.sort, self.model.choices.descending = key, descending
        self._reorder()

    def group_by(self, key: str | None) -> None:
        self.model.choices.group = key
        self.model.choices.collapsed.clear()
        self._reorder()

    def show_only(self, key: str, value: object) -> None:
        self.model.choices.only[key] = value
        self._arrange(self.table)

    def clear_filters(self) -> None:
        self.model.choices.only.clear()
        self.filter.clear()
        self._arrange(self.table)

    def height_for(self, most_lines: int) -> int:
        """The height at which every line is in view, or the first `most_lines`."""
        grid = self.grid
        parts = (self._tools, grid.footer, self.status)
        height = sum(max(one.sizeHint().height(), one.minimumHeight()) for one in parts if not one.isHidden())
        if grid.header.length() > grid.viewport().width():
            height += grid.horizontalScrollBar().sizeHint().height()
        lines = min(max(self.model.rowCount(), 1), most_lines)
        return height + grid.header.sizeHint().height() + lines * grid.line_height + 1

    def copy(self, headers: bool = False) -> None:
        """Put the selection on the clipboard. The whole table comes with its headers."""
        lines, columns = selected_lines(self.grid), selected_columns(self.grid)
        if not columns:
            return
        whole = len(lines) == self.model.rowCount() and len(columns) == len(self.grid.shown_columns()) > 1
        rows = self.model.arrangement.kept if whole else rows_of(self.model, lines)
        work = partial(copied, decimal_point=QLocale().decimalPoint(), headers=headers or whole)
        part = self._part(rows, columns)
        self._copying.cancel()
        if len(rows) * len(columns) <= _MANY_CELLS:
            work(part).put()
        else:
            self._copying.run(lambda: work(part, progress=self._copying.progress), self._put)

    def _put(self, cells: Copied) -> None:
        cells.put()
        announce(self, tr("Copied to the clipboard."))

    def _part(self, rows: Ints, columns: Sequence[int]) -> Table:
        fields = [replace(self.table.fields[at], detail=False) for at in columns]
        # An export must not add up what the screen would not.
        for at, one in enumerate(fields):
            if one.total and self.model.arrangement.total(one.key, rows, self.model.units) is None:
                fields[at] = replace(one, total=False)
        return replace(self.table, fields=fields, columns={one.key: self.table[one.key][rows] for one in fields})

    def _reorder(self) -> None:
        choices = self.model.choices
        if self._name:
            kept = {"sort": choices.sort, "descending": choices.descending, "group": choices.group}
            remember(f"order/{self._name}", kept)
        self._arrange(self.table)

    def _arrange(self, table: Table, measure: bool = False) -> None:
        model, grid = self.model, self.grid
        bookmark, lines = Bookmark.of(grid, model), model.rowCount()
        self._arranging = True
        try:
            model.arrange(table)
            self._add_up()
            if measure or model.rowCount() != lines:
                self.columns.arrange()
            bookmark.restore(grid, model, self._identity)
        finally:
            self._arranging = False
        self.grouping.setCurrentIndex(max(self.grouping.findData(model.choices.group), 0))
        self._show_all.setVisible(bool(model.choices.only))
        grid.placeholder = tr("No row matches the filter.") if len(table) else self._placeholder
        for part in (grid.viewport(), grid.header.viewport(), grid.footer):
            part.update()
        self._sum_selection()
        self._tell_current()

    def _add_up(self) -> None:
        arrangement, footer = self.model.arrangement, self.grid.footer
        footer.sums = {
            one.key: sum_text(one, arrangement.total(one.key, arrangement.kept, self.model.units))
            for one in self.table.fields
            if one.total
        }
        footer.title = tr("Total") if len(arrangement.kept) == len(self.table) else tr("Total of the rows shown")
        shown = (footer.sums.get(one.key, "") for one in self.table.fields if self.columns.is_shown(one))
        if any(text.startswith(PARTIAL) for text in shown):
            footer.title += "   " + tr("* without the rows that have no figure")
        footer.setVisible(any(footer.sums.values()))

    def _sum_selection(self) -> None:
        if self._arranging:
            return
        kept, count = (figures.figure(size, 0) for size in (len(self.model.arrangement.kept), len(self.table)))
        text = (
            tr("Rows: {count}", count=count) if kept == count else tr("Rows: {kept} of {count}", kept=kept, count=count)
        )
        fields = [(at, self.table.fields[at]) for at in selected_columns(self.grid)]
        fields = [(at, one) for at, one in fields if one.kind == "number"]
        parts = [self.table[one.key][rows_of(self.model, selected_lines(self.grid, at))] for at, one in fields]
        values = np.concatenate([np.empty(0), *parts])
        values = values[~np.isnan(values)]
        if len(values) > 1:
            places = [one.decimals for _, one in fields if one.decimals is not None]
            decimals = max(places) if len(places) == len(fields) else None
            text = tr(
                "Sum: {sum}    Average: {average}    Count: {count}",
                sum=figures.figure(float(values.sum()), decimals),
                average=figures.figure(float(values.mean()), None if decimals is None else max(decimals, 2)),
                count=figures.figure(len(values), 0),
            )
        self.status.setText(text)
        if not self._has_tools and self.status.isHidden() == (len(values) > 1):
            self.status.setVisible(len(values) > 1)
            self.grid.resized.emit()

    def _tell_current(self) -> None:
        if not self._arranging and self.current_row != self._told_row:
            self._told_row = self.current_row
            self.current_changed.emit(self._told_row)

    def _prepare(self) -> None:
        if not self.model.columns.prepare_one():
            self._preparing.stop()

    def _filter_typed(self, text: str) -> None:
        self.model.choices.text = text
        self._arrange(self.table)

    def _leave_filter(self) -> None:
        self.grid.setFocus()
        if self.current_row < 0 and len(self.model.arrangement.kept):
            self.select_row(int(self.model.arrangement.kept[0]))

    def _header_clicked(self, at: int) -> None:
        """Ascending, descending, then the table's own order."""
        key, choices = self.table.fields[at].key, self.model.choices
        if key != choices.sort:
            self.sort_by(key)
        else:
            self.sort_by(None if choices.descending else key, not choices.descending)

    def _clicked(self, index: QModelIndex) -> None:
        line = int(self.model.arrangement.lines[index.row()]) if index.isValid() else 0
        if line < 0:
            self.model.choices.collapsed ^= {self.model.arrangement.groups[~line]}
            self._arrange(self.table)
            self.grid.setCurrentIndex(self.model.index(index.row(), index.column()))

    def _double_clicked(self) -> None:
        if self.current_row >= 0:
            self.activated.emit(self.current_row)

    def _entered(self) -> None:
        self._double_clicked()
        self._clicked(self.grid.currentIndex())

    def column_menu(self) -> QMenu:
        menu = self._new_menu()
        for at, one in enumerate(self.table.fields):
            action = menu.addAction(menu_text(one.title))
            action.setCheckable(True)
            action.setChecked(self.columns.is_shown(one))
            action.setEnabled(self.grid.shown_columns() != [at])
            action.toggled.connect(partial(self.columns.set_shown, one.key))
        menu.addSeparator()
        menu.addAction(tr("Reset columns"), self.columns.reset)
        return menu

    def _choose_columns(self, place: QPoint | None = None) -> None:
        under_button = self._chooser.mapToGlobal(self._chooser.rect().bottomLeft())
        self.column_menu().popup(under_button if place is None else self.grid.header.mapToGlobal(place))

    def _open_menu(self, place: QPoint) -> None:
        menu, at = self._new_menu(), self.current_row
        self.menu_opening.emit(menu, at)
        menu.addSeparator()
        menu.addAction(tr("Copy"), self.copy)
        menu.addAction(tr("Copy with headers"), partial(self.copy, True))
        menu.addAction(tr("Select all"), self.grid.selectAll)
        menu.addSeparator()
        if at >= 0:
            field = self.table.fields[self.grid.currentIndex().column()]
            value = self.table.take(np.array([at])).cells(field.key)[0]
            shown = menu_text(figures.cell(field, value)[:40]) or tr("(blank)")
            menu.addAction(tr("Show only {value}", value=shown), partial(self.show_only, field.key, value))
        if len(self.model.arrangement.kept) < len(self.table):
            menu.addAction(tr("Show all rows"), self.clear_filters)
        menu.addAction(tr("Export this table…"), self._export)
        menu.popup(self.grid.viewport().mapToGlobal(place))

    def _export(self) -> None:
        export_report(self, Report(self.table.title, blocks=[self.shown_table()]))

    def _new_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu
