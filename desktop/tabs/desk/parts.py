"""A calculator's field, and a card with several views."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from desktop import theme
from desktop.editing import spelling
from desktop.editing.cell_edit import CellEdit
from desktop.widgets.basics import Segments, column, label, row, tooltip
from desktop.widgets.cards import Card
from pricing.book.cells import BadCell, Cell
from pricing.book.declaration import Column, Kind


class Entry(QWidget):
    """A labelled field that is read as a cell is, and changes no book. `changed` comes with each key."""

    changed = Signal()

    def __init__(
        self, title: str, kind: Kind, digits: int, offer: Callable[[], list[str]] | None = None, above: bool = False
    ) -> None:
        super().__init__()
        self._column = Column("entry", kind, title)
        self.field = CellEdit(self._column, offer)
        self.field.setAccessibleName(title)
        width = self.fontMetrics().horizontalAdvance("0" * digits) + 18
        (self.field.setMinimumWidth if above else self.field.setFixedWidth)(width)
        self.setLayout(
            column(label(title, "muted"), self.field, gap=1) if above else row(label(title, "muted"), self.field)
        )
        self.field.textChanged.connect(self._typed)

    @property
    def cell(self) -> Cell:
        return spelling.typed(self._column, self.field.text())

    @property
    def number(self) -> float | None:
        cell = self.cell
        return cell if isinstance(cell, float) else None

    @property
    def text(self) -> str | None:
        cell = self.cell
        return cell if isinstance(cell, str) else None

    @property
    def unreadable(self) -> str:
        """Why the text cannot be read; empty when it can."""
        cell = self.cell
        return f"{self._column.label}: {cell.message} {cell.remedy}" if isinstance(cell, BadCell) else ""

    def set_hint(self, cell: Cell) -> None:
        """What a blank field stands for."""
        self.field.setPlaceholderText(spelling.shown(cell))

    def object_to(self, reason: str) -> None:
        """Mark the field as wrong, or with no reason as right."""
        theme.set_role(self.field, "error" if reason else "")
        self.field.setToolTip(tooltip(reason))

    def _typed(self) -> None:
        self.object_to(self.unreadable)
        self.changed.emit()


class Views(Card):
    """One of several views, chosen in the card's head. Each is made when it is first wanted."""

    def __init__(self, views: Mapping[str, tuple[str, Callable[[], QWidget]]]) -> None:
        self._stack = QStackedWidget()
        super().__init__("", self._stack)
        self._makers = {key: make for key, (_, make) in views.items()}
        self._made: dict[str, QWidget] = {}
        self.segments = Segments({key: title for key, (title, _) in views.items()})
        self.head.insertWidget(0, self.segments)
        self.segments.chosen.connect(self._show)
        self._show(self.segments.current)

    def _show(self, key: str) -> None:
        if key not in self._made:
            self._made[key] = self._makers[key]()
            self._stack.addWidget(self._made[key])
        self._stack.setCurrentWidget(self._made[key])
