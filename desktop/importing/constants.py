"""Values for every row, for the columns that the file does not give."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from desktop.importing.preview import Choice
from desktop.widgets.basics import label, tooltip
from pricing.book.book import Book
from pricing.book.cells import cell_text
from pricing.book.declaration import Column, Kind
from pricing.book.sheets import SECURITIES, SHEETS
from pricing.files.reading.importing.mapping import BY_TENOR, VALUATION_DATE, ImportMapping
from pricing.language import tr

# Optional columns that often hold for a whole file. A wrong default among them would misvalue it quietly.
_OFTEN_CONSTANT = ("currency", "frequency", "day_count", "kind", "price_type", "issuer", "market", "source", "date",
                   "ex_coupon_days", "calendar")  # fmt: skip


class Constants(QWidget):
    """`boxes` are the drop-downs by field. Required fields come first, and are starred."""

    entered = Signal(str, str)

    def __init__(self, book: Book) -> None:
        super().__init__()
        self._book = book
        self.boxes: dict[str, QComboBox] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(4)

    def show_mapping(self, mapping: ImportMapping) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self.boxes = {}
        for key, column in sorted(open_fields(mapping).items(), key=lambda item: not item[1].required):
            box = self.boxes[key] = Choice({"": "", **self._suggestions(column, mapping)})
            box.setEditable(True)
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.setToolTip(tooltip(tr(column.help)))
            value = mapping.constants.get(key, "")
            box.setCurrentText(box.itemText(box.findData(value)) or value)
            if editor := box.lineEdit():
                editor.setPlaceholderText(tr("Required") if column.required else cell_text(column.default))
            box.currentTextChanged.connect(partial(self._tell, key))
            self._form.addRow(label(column.title + " *" * column.required), box)

    def _tell(self, key: str, text: str) -> None:
        box = self.boxes[key]
        self.entered.emit(key, box.itemData(box.findText(text)) or text.strip())

    def _suggestions(self, column: Column, mapping: ImportMapping) -> dict[str, str]:
        if column.kind is Kind.DATE:
            return {VALUATION_DATE: tr("The valuation date")}
        if column.name == "kind" and "Curves" in mapping.targets:
            return {**{one: one for one in column.choices}, BY_TENOR: tr("Deposits to 1Y, then swaps")}
        sheets = {"fund": ["Funds"], "issuer": ["Issuers"], "curve": ["Curves"], "currency": ["Funds", *SECURITIES]}
        used = [
            text for name in sheets.get(column.name, ()) for text in self._book[name].labels(column.name).distinct()
        ]
        return {text: text for text in column.choices or used[:200]}


def open_fields(mapping: ImportMapping) -> dict[str, Column]:
    """The fields that a constant can fill. One that the file gives to another target is named with its sheet."""
    fields: dict[str, Column] = {}
    for target in mapping.targets:
        for column in SHEETS[target].columns:
            name, own = column.name, f"{target}.{column.name}"
            if mapping.is_read(target, name):
                continue
            if own in mapping.constants or (name == "kind" and len(mapping.targets) > 1):
                fields[own] = column.but(label=f"{tr(column.label)} ({tr(SHEETS[target].label)})")
            elif column.required or name in mapping.constants or (name in _OFTEN_CONSTANT and name not in fields):
                fields[name] = column
    return fields
