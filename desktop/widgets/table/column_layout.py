"""Which columns are shown, in what order and how wide. What the user chose is remembered."""

from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import QObject

from desktop.settings import recall, remember
from desktop.widgets.table.grid import PADDING, SIGN_WIDTH, Grid
from desktop.widgets.table.model import TableModel
from pricing.reports.table import Field

# In widths of a digit: text is squeezed no further than this before the table scrolls sideways.
_NARROWEST_TEXT = 17
# Before it is squeezed below this, expendable columns go.
_READABLE_TEXT = 22


class ColumnLayout(QObject):
    def __init__(self, grid: Grid, model: TableModel, name: str | None) -> None:
        super().__init__(grid)
        self._grid, self._model, self._name = grid, model, name
        self.hidden_at_first: Collection[str] = ()
        # Left out, first to last, while the table would scroll sideways, unless the user has asked for them.
        self.expendable: Sequence[str] = ()
        self._left_out: set[str] = set()
        kept: dict[str, Any] = recall(f"columns/{name}", {}) if name else {}
        self._shown: dict[str, bool] = kept.get("shown", {})
        self._widths: dict[str, int] = kept.get("widths", {})
        self._order: list[str] = kept.get("order", [])
        self._needed: dict[int, int] = {}
        self._arranging = False
        grid.header.sectionResized.connect(self._resized)
        grid.header.sectionMoved.connect(self._moved)
        grid.resized.connect(self._share)

    def is_shown(self, field: Field) -> bool:
        return self._is_wanted(field) and field.key not in self._left_out

    def _is_wanted(self, field: Field) -> bool:
        return self._shown.get(field.key, not field.detail and field.key not in self.hidden_at_first)

    def set_shown(self, key: str, shown: bool) -> None:
        self._shown[key] = shown
        self._remember()
        self.arrange()

    def reset(self) -> None:
        self._shown, self._widths, self._order = {}, {}, []
        self._remember()
        self.arrange()

    def arrange(self) -> None:
        """After the table or the choice of columns has changed."""
        grid, fields = self._grid, self._model.table.fields
        self._arranging = True
        place = {key: at for at, key in enumerate(self._order)}
        for at, column in enumerate(sorted(range(len(fields)), key=lambda one: place.get(fields[one].key, len(place)))):
            grid.header.moveSection(grid.header.visualIndex(column), at)
            grid.setColumnHidden(column, not self._is_wanted(fields[column]))
        self._left_out = set()
        self._needed = {column: self._measure(column) for column in grid.shown_columns()}
        if self._model.tones is not None and self._needed:
            self._needed[next(iter(self._needed))] += SIGN_WIDTH
        self._share()

    def _measure(self, column: int) -> int:
        """Room for the cells, and for the title on two lines."""
        words, measure = self._model.table.fields[column].title.split(), self._grid.fontMetrics().horizontalAdvance
        halves = (max(measure(" ".join(words[:at])), measure(" ".join(words[at:]))) for at in range(len(words) + 1))
        return max(self._grid.sizeHintForColumn(column), min(halves) + 2 * PADDING + 2)

    def _share(self) -> None:
        """Fill the view's width: titles unwrap if there is room, and the widest texts give way if there is none."""
        grid, fields, metrics = self._grid, self._model.table.fields, self._grid.fontMetrics()
        if any(column >= len(fields) for column in self._needed):
            return
        widths = {column: self._widths.get(fields[column].key, need) for column, need in self._needed.items()}
        self._leave_out(widths)
        free = [column for column in widths if fields[column].key not in self._widths]
        titles = {column: metrics.horizontalAdvance(fields[column].title) + 2 * PADDING + 2 for column in widths}
        room = grid.viewport().width()
        unwrapped = widths | {column: max(widths[column], titles[column]) for column in free}
        if sum(unwrapped.values()) <= room:
            widths = unwrapped
        texts = sorted((column for column in free if fields[column].kind == "text"), key=lambda one: -widths[one])
        narrowest = _NARROWEST_TEXT * metrics.horizontalAdvance("0")
        while (excess := sum(widths.values()) - room) > 0 and texts and widths[texts[0]] > narrowest:
            widths[texts[0]] = max(narrowest, widths[texts[0]] - min(excess, max(8, excess // 8)))
            texts.sort(key=lambda one: -widths[one])
        spare = max(room - sum(widths.values()), 0)
        for column in free:
            widths[column] += min(spare // len(free), 40)
        if texts:
            widths[texts[0]] += max(room - sum(widths.values()), 0)
        self._arranging = True
        for column, width in widths.items():
            grid.setColumnWidth(column, width)
        self._arranging = False
        lines = 2 if any(titles[column] > width for column, width in widths.items()) else 1
        if lines != grid.header.text_lines:
            grid.header.text_lines = lines
            grid.updateGeometries()

    def _leave_out(self, widths: dict[int, int]) -> None:
        """Hide the expendable columns that do not fit, and take them out of `widths`."""
        grid, fields = self._grid, self._model.table.fields
        readable = _READABLE_TEXT * grid.fontMetrics().horizontalAdvance("0")
        least = {
            fields[at].key: min(width, readable) if fields[at].kind == "text" else width for at, width in widths.items()
        }
        self._left_out = set()
        for key in self.expendable:
            if key in least and key not in self._shown and sum(least.values()) > grid.viewport().width():
                self._left_out.add(key)
                del least[key]
        self._arranging = True
        for column in list(widths):
            grid.setColumnHidden(column, fields[column].key in self._left_out)
            if fields[column].key in self._left_out:
                del widths[column]

    def _resized(self, column: int, old: int, new: int) -> None:
        if not self._arranging and old and new:
            self._widths[self._model.table.fields[column].key] = new
            self._remember()
        self._grid.footer.update()

    def _moved(self) -> None:
        if not self._arranging:
            header, fields = self._grid.header, self._model.table.fields
            self._order = [fields[header.logicalIndex(at)].key for at in range(header.count())]
            self._remember()
            self.arrange()

    def _remember(self) -> None:
        if self._name:
            remember(f"columns/{self._name}", {"shown": self._shown, "widths": self._widths, "order": self._order})
