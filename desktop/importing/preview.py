"""The file as it stands, with a choice of field and unit above each column."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from desktop import theme
from desktop.widgets.basics import column
from pricing.book.sheets import SHEETS
from pricing.files.reading.grid import Grid
from pricing.files.reading.importing.mapping import UNITS, ImportMapping, fields_of, units_of
from pricing.files.reading.table import HEADER_WITHIN, RawColumn
from pricing.language import tr

_MOST_COLUMNS, _COLUMN_WIDTH, _MARGIN_WIDTH, _LINE = 300, 140, 60, 22


class Choice(QComboBox):
    """A drop-down that a passing wheel does not change."""

    def __init__(self, choices: Mapping[str, str], current: str = "") -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(20)
        self.offer(choices, current)

    def offer(self, choices: Mapping[str, str], current: str = "") -> None:
        self.clear()
        for key, text in choices.items():
            self.addItem(text, key)
        self.setCurrentIndex(max(self.findData(current), 0))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 500))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Preview(QWidget):
    """`fields` and `units` are the drop-downs by title. A double click on a row's number makes it the header."""

    field_chosen = Signal(str, str)
    unit_chosen = Signal(str, str)
    header_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, Choice] = {}
        self.units: dict[str, Choice] = {}
        self._choices, self.cells = _table(), _table()
        self._choices.setRowCount(2)
        self._choices.setVerticalHeaderLabels([tr("Fills"), tr("Unit")])
        line = QComboBox().sizeHint().height() + 2
        self._choices.verticalHeader().setDefaultSectionSize(line)
        self._choices.horizontalHeader().setFixedHeight(line)
        self._choices.setFixedHeight(3 * line + 3)
        self._choices.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.cells.horizontalHeader().hide()
        self.cells.verticalHeader().setDefaultSectionSize(_LINE)
        self.cells.verticalHeader().sectionDoubleClicked.connect(lambda row: self.header_chosen.emit(row + 1))
        above, below = self._choices.horizontalScrollBar(), self.cells.horizontalScrollBar()
        above.valueChanged.connect(below.setValue)
        below.valueChanged.connect(above.setValue)
        self.setLayout(column(self._choices, self.cells, gap=2))

    def show_file(self, grid: Grid, columns: Mapping[str, RawColumn], mapping: ImportMapping) -> None:
        """The columns in use come first, so that a wide file's guess can be reviewed without a search."""
        titles = sorted(columns, key=lambda title: title not in mapping.columns)[:_MOST_COLUMNS]
        places = {title: columns[title].at or 0 for title in titles}
        for table in (self._choices, self.cells):
            table.setColumnCount(0)
            table.setColumnCount(len(places))
        self._choices.setHorizontalHeaderLabels(list(places))
        self.fields, self.units, offered = {}, {}, _offered(mapping)
        for at, title in enumerate(places):
            self.fields[title], self.units[title] = Choice(offered, mapping.columns.get(title, "")), Choice({})
            for row, choice, signal in (
                (0, self.fields[title], self.field_chosen),
                (1, self.units[title], self.unit_chosen),
            ):
                choice.setAccessibleName(title)
                choice.activated.connect(partial(_tell, signal.emit, title, choice))
                self._choices.setCellWidget(row, at, choice)
        self.cells.setRowCount(min(len(grid.rows), mapping.header + HEADER_WITHIN))
        for row in range(self.cells.rowCount()):
            texts = grid.texts(row)
            for at, place in enumerate(places.values()):
                self.cells.setItem(row, at, QTableWidgetItem(texts[place][:200] if place < len(texts) else ""))
        # The scroll bar has no range until the table is laid out.
        QTimer.singleShot(0, self, partial(self.cells.verticalScrollBar().setValue, max(mapping.header - 2, 0)))
        self.show_mapping(mapping)

    def show_mapping(self, mapping: ImportMapping) -> None:
        """What is not imported is greyed."""
        known, last = fields_of(mapping.targets), mapping.last_row or self.cells.rowCount()
        for at, title in enumerate(self.fields):
            field = known.get(mapping.columns.get(title, ""))
            units = {unit: tr(UNITS[unit]) for unit in units_of(field)} if field else {}
            self.units[title].offer({"": tr("As written") if units else "", **units}, mapping.units.get(title, ""))
            self.units[title].setEnabled(bool(units))
            self.fields[title].setFont(theme.bold(self.font()) if field else self.font())
            for row in range(self.cells.rowCount()):
                if item := self.cells.item(row, at):
                    item.setForeground(theme.colour("text" if field and mapping.header <= row + 1 <= last else "faint"))
                    item.setBackground(theme.colour("accent_soft" if row + 1 == mapping.header else "surface"))


def _tell(emit: Callable[[str, str], object], title: str, choice: Choice, _index: int) -> None:
    emit(title, choice.currentData())


def _offered(mapping: ImportMapping) -> dict[str, str]:
    """A field that several targets share can also be given to one of them alone."""
    offered, fields = {"": tr("(skip)")}, fields_of(mapping.targets)
    for key, field in fields.items():
        sheet, _, name = key.rpartition(".")
        if not sheet:
            offered[key] = f"{tr(field.group)}: " * key.startswith(("receive_", "pay_")) + field.title
        elif key in mapping.columns.values() or sum(name in SHEETS[one] for one in mapping.targets) > 1:
            offered[key] = tr("{column}, on {sheet} only", column=field.title, sheet=tr(SHEETS[sheet].label))
    return offered


def _table() -> QTableWidget:
    table = QTableWidget()
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
    table.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
    table.setWordWrap(False)
    table.horizontalHeader().setDefaultSectionSize(_COLUMN_WIDTH)
    table.verticalHeader().setFixedWidth(_MARGIN_WIDTH)
    for header in (table.horizontalHeader(), table.verticalHeader()):
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    return table
