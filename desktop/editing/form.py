"""A form made from declared columns. It shows cells and problems, and tells what is typed; it changes no book."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from desktop import theme
from desktop.editing import spelling
from desktop.editing.cell_edit import CellEdit
from desktop.editing.notes import Note, worst
from desktop.widgets.basics import ElidedLabel, label, tooltip
from pricing.book.cells import BadCell, Cell, cell_text
from pricing.book.declaration import Column, Kind
from pricing.language import tr
from pricing.problems import Place, Problem

_ACROSS = 2


class Form(QWidget):
    """`typing` comes with each key, `entered` when a changed field is left, `abandoned` on Escape.

    `explained` puts each field's help beneath it.
    Enter moves to the next field, and is `confirmed` too once nothing required is blank.
    """

    typing = Signal(str, object)
    entered = Signal(str, object)
    abandoned = Signal()
    confirmed = Signal()
    help_changed = Signal(str)

    def __init__(
        self,
        columns: Sequence[Column],
        offer: Callable[[Column], list[str]],
        headings: bool = True,
        explained: bool = False,
    ) -> None:
        super().__init__()
        groups = list(dict.fromkeys(column.group if headings else "" for column in columns))
        ordered = sorted(columns, key=lambda column: groups.index(column.group if headings else ""))
        self.columns = {column.name: column for column in ordered}
        self.fields: dict[str, CellEdit] = {}
        self.notes: dict[str, Note] = {}
        self._boxes: dict[str, QWidget] = {}
        self._headings = {group: label(tr(group), "heading") for group in groups if group}
        for at, heading in enumerate(self._headings.values()):
            heading.setParent(self)
            heading.setContentsMargins(0, 8 if at else 0, 0, 0)
        self._explained = explained
        self._placed: list[str] = []
        self._problems: Sequence[Problem] = ()
        self._changed: str | None = None
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(12)
        self._grid.setVerticalSpacing(6)
        # Half a date is not a mistake yet.
        self._pause = QTimer(self, singleShot=True, interval=600)
        self._pause.timeout.connect(self._annotate)
        for column in ordered:
            self._add(column, offer)

    def cell(self, name: str) -> Cell:
        return spelling.typed(self.columns[name], self.fields[name].entry())

    def record(self) -> dict[str, Cell]:
        return {name: cell for name in self.columns if (cell := self.cell(name)) is not None}

    def show_record(self, record: Mapping[str, Cell], keep_typing: bool = False) -> None:
        if not keep_typing:
            self._changed = None
        for name, field in self.fields.items():
            text = self._spelt(name, record.get(name))
            if name != self._changed and text != field.text():
                field.setText(text)
                field.setCursorPosition(0)
        self._place([name for name, column in self.columns.items() if name in record or _applies(column, record)])
        self._annotate()

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        self._annotate()

    def focus(self, name: str | None = None) -> None:
        """By default, the first field."""
        name = name if name in self.fields else self._placed[0]
        if name not in self._placed:
            self._place([one for one in self.columns if one in (name, *self._placed)])
        self.fields[name].setFocus()
        self.fields[name].selectAll()

    def commit(self) -> None:
        """Enter the field that is being typed, if any."""
        name, self._changed = self._changed, None
        if name:
            self._pause.stop()
            self.entered.emit(name, self.cell(name))
            self._annotate()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.FocusIn:
            self.help_changed.emit(spelling.help_of(self.columns[watched.objectName()]))
            self._respell(watched.objectName())
        elif isinstance(event, QFocusEvent) and event.lostFocus() and not self.fields[watched.objectName()].listing:
            self.commit()
            self._respell(watched.objectName())
        elif isinstance(event, QKeyEvent) and kind == QEvent.Type.ShortcutOverride and not self._changed:
            # With nothing being typed, Undo belongs to the book and not to the field.
            return event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
        elif isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
            self._changed = None
            self.abandoned.emit()
        return False

    def _add(self, column: Column, offer: Callable[[Column], list[str]]) -> None:
        name, box = column.name, QWidget(self)
        listed = column.refers or column.kind is Kind.CURRENCY or offer(column)
        field = CellEdit(column, partial(offer, column) if listed else None)
        field.setObjectName(name)
        field.setAccessibleName(column.title)
        field.setToolTip(tooltip(spelling.help_of(column)))
        hint = tr("required") if column.required else tr("yyyy-mm-dd") if column.kind is Kind.DATE else ""
        field.setPlaceholderText(spelling.editable(spelling.default_of(column)) or hint)
        field.textEdited.connect(partial(self._typed, name))
        field.entered.connect(partial(self._enter, name))
        field.installEventFilter(self)
        line = QHBoxLayout()
        line.setSpacing(4)
        line.addWidget(field, 1)
        if column.unit:
            line.addWidget(label(column.unit, "muted"))
        layout = QVBoxLayout(box)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(ElidedLabel(tr(column.label) + (" *" if column.required else ""), "muted"))
        layout.addLayout(line)
        if self._explained:
            layout.addWidget(label(tr(column.help), "muted", wrap=True), 1, Qt.AlignmentFlag.AlignTop)
            layout.setContentsMargins(0, 6, 0, 6)
        box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.fields[name], self._boxes[name], self.notes[name] = field, box, Note(self)

    def _place(self, names: list[str]) -> None:
        """Two fields across, group by group, with room for each one's problem beneath."""
        if names == self._placed:
            return
        self._placed = names
        while self._grid.count():
            self._grid.takeAt(0)
        row = 0
        for group in self._headings or [""]:
            members = [name for name in names if group in ("", self.columns[name].group)]
            if group:
                self._headings[group].setVisible(bool(members))
                self._grid.addWidget(self._headings[group], row, 0, 1, _ACROSS)
            for at, name in enumerate(members):
                line = row + 1 + at // _ACROSS * (1 + _ACROSS)
                self._grid.addWidget(self._boxes[name], line, at % _ACROSS)
                self._grid.addWidget(self.notes[name], line + 1 + at % _ACROSS, 0, 1, _ACROSS)
            row += 1 + (len(members) + 1) * (1 + _ACROSS)
        for name, box in self._boxes.items():
            box.setVisible(name in names)
        for across in range(_ACROSS):
            self._grid.setColumnStretch(across, 1)

    def _spelt(self, name: str, cell: Cell) -> str:
        """Thousands are set apart, except while the field is edited or where that would lose a digit."""
        grouped = spelling.shown(cell)
        exact = spelling.typed(self.columns[name], grouped) == cell
        return grouped if exact and not self.fields[name].hasFocus() else spelling.editable(cell)

    def _respell(self, name: str) -> None:
        field, cell = self.fields[name], self.cell(name)
        if name != self._changed and isinstance(cell, float) and self._spelt(name, cell) != field.text():
            field.setText(self._spelt(name, cell))

    def _typed(self, name: str, text: str) -> None:
        if self._changed not in (None, name):
            self.commit()
            self.fields[name].setText(text)
        self._changed = name
        self._pause.start()
        self.typing.emit(name, self.cell(name))

    def _enter(self, name: str) -> None:
        self._changed = self._changed or name
        self.commit()
        self.fields[name].focusNextChild()
        if all(self.cell(name) is not None for name, column in self.columns.items() if column.required):
            self.confirmed.emit()

    def _annotate(self) -> None:
        for name, note in self.notes.items():
            problems, cell = [one for one in self._problems if one.place.column == name], self.cell(name)
            if name == self._changed and self._pause.isActive():
                continue
            if isinstance(cell, BadCell):
                problems = [Problem("error", "bad_cell", cell.message, cell.remedy, Place(column=name))]
            problem = worst(problems) if name in self._placed else None
            # A required field that is still blank says so itself; a sentence for each would only crowd.
            awaited = problem and problem.code == "blank" and cell is None and self.columns[name].required
            note.show_problem(None if awaited else problem)
            theme.set_role(self.fields[name], problem.severity if problem else "")


def _applies(column: Column, record: Mapping[str, Cell]) -> bool:
    if column.applies is None:
        return True
    other, values = column.applies
    return cell_text(record.get(other)) in values if values else record.get(other) is not None
