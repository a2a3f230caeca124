"""Forms tied to the open book. There is no Save button: each field is one step of undo, shown as it is typed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QApplication, QScrollArea, QVBoxLayout, QWidget

from desktop.document import Document
from desktop.editing import records
from desktop.editing.form import Form
from desktop.editing.isin import isin_warning
from desktop.editing.live import LiveEdit
from desktop.editing.marks import marks_of
from desktop.editing.suggestions import suggestions
from desktop.widgets.basics import label
from pricing.book.book import Book
from pricing.book.cells import BadCell, Cell, cell_text
from pricing.book.declaration import Column
from pricing.book.sheets import SECURITIES, SETTINGS, SHEETS
from pricing.language import tr
from pricing.problems import Place, Problem

_CREATED_IN = {"issuer": "Issuers", "fund": "Funds"}


class BookForm(QWidget):
    """A scrolling form, with the help of the field in focus at its foot. `changed` follows each of its own edits."""

    changed = Signal()

    def __init__(
        self, document: Document, sheet_name: str, columns: Sequence[Column], headings: bool, explained: bool = False
    ) -> None:
        super().__init__()
        self.document, self.sheet_name = document, sheet_name
        self.editing = False
        self._live = LiveEdit(document)
        self._refusal: Problem | None = None
        self._known: list[Problem] = []
        self.form = Form(columns, lambda column: suggestions(document.book, sheet_name, column), headings, explained)
        self.form.typing.connect(lambda name, cell: self._enter(name, cell, done=False))
        self.form.entered.connect(self._enter)
        self.form.abandoned.connect(self._abandon)
        self.form.setMaximumWidth(720)
        page = QWidget()
        inner = QVBoxLayout(page)
        inner.setContentsMargins(0, 0, 10, 4)
        inner.addWidget(self.form)
        inner.addStretch()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setWidget(page)
        self._help = label(tr(SHEETS[sheet_name].help), "muted", wrap=True)
        self._help.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        if not explained:
            self.form.help_changed.connect(self._help.setText)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._scroll, 1)
        layout.addWidget(self._help)

    def focus(self, name: str | None = None) -> None:
        self.form.focus(name)
        QApplication.sendPostedEvents(
            None, QEvent.Type.LayoutRequest
        )  # The field must have its place to be scrolled to.
        if field := self.form.fields.get(name or ""):
            self._scroll.ensureWidgetVisible(field, 0, 90)

    def reload(self) -> None:
        """Show the book as it is now."""
        self._refusal = None
        self._live.finish()
        self.form.show_record(self._cells())
        self.annotate()

    def annotate(self) -> None:
        """The last known problems stay until the valuation has caught up, so that the form does not jump."""
        if (found := self._problems()) is not None:
            self._known = found
        self.form.show_problems([*filter(None, [self._refusal]), *self._own_problems(), *self._known])

    def _cells(self) -> Mapping[str, Cell]:
        raise NotImplementedError

    def _edited(self, book: Book, name: str, cell: Cell) -> Book | Problem:
        raise NotImplementedError

    def _problems(self) -> list[Problem] | None:
        raise NotImplementedError

    def _own_problems(self) -> list[Problem]:
        return []

    def _enter(self, name: str, cell: Cell, done: bool = True) -> None:
        if not done and isinstance(cell, BadCell):
            return
        outcome = self._edited(self._live.base, name, cell)
        self._refusal = outcome if isinstance(outcome, Problem) else None
        description = tr("Edit {field}", field=tr(self.form.columns[name].label))
        self.editing = True
        try:
            self._live.show(description, self._live.base if isinstance(outcome, Problem) else outcome)
        finally:
            self.editing = False
        if done:
            self._live.finish()
        self.form.show_record(self._cells(), keep_typing=not done)
        self.annotate()
        self.changed.emit()

    def _abandon(self) -> None:
        self._live.abandon()
        self.reload()


class RecordForm(BookForm):
    """One row of a sheet. Renaming an instrument, a fund or an issuer renames it wherever it is referred to."""

    def __init__(self, document: Document, sheet_name: str) -> None:
        spec = SHEETS[sheet_name]
        super().__init__(document, sheet_name, spec.columns, headings=len(spec.columns) > 6)
        self.row = 0
        for name, column in self.form.columns.items():
            if column.refers in _CREATED_IN:
                self.form.notes[name].offer(f"unknown_{column.refers}", tr("Add it"), partial(self._add, name))

    def show_row(self, row: int) -> None:
        if row != self.row:
            self._known = []
        self.row = row
        self.reload()

    def _cells(self) -> Mapping[str, Cell]:
        sheet = self.document.book[self.sheet_name]
        return sheet.record(self.row) if self.row < len(sheet) else {}

    def _edited(self, book: Book, name: str, cell: Cell) -> Book | Problem:
        sheet = book[self.sheet_name]
        if self.row >= len(sheet) or sheet.cell(self.row, name) == cell:
            return book
        if name != records.naming_column(self.sheet_name):
            return book.with_sheets(sheet.with_cells({(self.row, name): cell}))
        text, place = cell_text(cell), Place(column=name)
        if not text:
            return Problem("error", "blank", tr("It cannot be blank, so it stays as it was."), place=place)
        if holder := records.holder_of(book, self.sheet_name, text):
            message = tr("{name} is already used on {sheet}, so it stays as it was.", name=text, sheet=holder)
            return Problem("error", "duplicate", message, place=place)
        return records.renamed(book, self.sheet_name, self.row, text)

    def _problems(self) -> list[Problem] | None:
        marks = marks_of(self.document, self.sheet_name)
        return marks.of(self.row) if marks else None

    def _own_problems(self) -> list[Problem]:
        warning = isin_warning(cell_text(self._cells().get("id"))) if self.sheet_name in SECURITIES else None
        return [warning] if warning else []

    def _add(self, name: str) -> None:
        self.form.commit()
        kind = self.form.columns[name].refers or ""
        book, sheet_name = self.document.book, _CREATED_IN[kind]
        added = book.with_sheets(book[sheet_name].with_rows([{kind: self.form.cell(name)}]))
        self.document.edit(tr("Add to {sheet}", sheet=tr(SHEETS[sheet_name].label)), added)


class SettingsForm(BookForm):
    """The Settings sheet, a field for each of its rows."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Settings", list(SETTINGS.values()), headings=False, explained=True)

    def _cells(self) -> Mapping[str, Cell]:
        return {name: cell for name in SETTINGS if (cell := self.document.book.setting_cell(name)) is not None}

    def _edited(self, book: Book, name: str, cell: Cell) -> Book | Problem:
        row = book.setting_row(name)
        if cell == book.setting_cell(name):
            return book
        if cell is None and row is not None:
            return book.with_sheets(book["Settings"].without_rows([row]))
        return book.with_setting(name, cell)

    def _problems(self) -> list[Problem] | None:
        marks = marks_of(self.document, "Settings")
        if marks is None:
            return None
        rows = {name: self.document.book.setting_row(name) for name in SETTINGS}
        return [
            replace(problem, place=Place(column=name))
            for name, row in rows.items()
            if row is not None
            for problem in marks.of(row)
        ]
