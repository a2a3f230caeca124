"""A small dialog that adds one row to a sheet, and only a valid one."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from desktop.document import Document
from desktop.editing.form import Form
from desktop.editing.suggestions import suggestions
from desktop.widgets.basics import label
from pricing.book.book import Book
from pricing.book.cells import Cell
from pricing.book.declaration import Column
from pricing.book.sheet import Sheet
from pricing.book.sheets import SHEETS
from pricing.book.validation import validate
from pricing.language import tr
from pricing.problems import Place, Problem


class RecordDialog(QDialog):
    """`preset` fills the fields; what it holds beyond `columns` goes into the row unseen."""

    def __init__(
        self,
        parent: QWidget | None,
        document: Document,
        title: str,
        text: str,
        sheet_name: str,
        columns: Sequence[Column],
        preset: Mapping[str, Cell],
    ) -> None:
        super().__init__(parent)
        self._document, self._sheet_name, self._preset = document, sheet_name, preset
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(500)
        self.form = Form(columns, lambda column: suggestions(document.book, sheet_name, column), headings=False)
        self.form.show_record(preset)
        self.form.entered.connect(lambda: self.form.show_problems([]))
        help = label("", "muted", wrap=True)
        self.form.help_changed.connect(help.setText)
        buttons = QDialogButtonBox()
        buttons.addButton(title, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.addButton(tr("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.form.confirmed.connect(self.accept)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        for widget in (label(text, wrap=True), self.form, help):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(buttons)
        self.form.focus(next(iter(self._lacking()), None))

    def accept(self) -> None:
        self.form.commit()
        book, hidden = self._document.book, {k: v for k, v in self._preset.items() if k not in self.form.columns}
        row = Sheet.from_records(SHEETS[self._sheet_name], [hidden | self.form.record()])
        errors = [Problem("error", "required", tr("Fill it in."), place=Place(column=name)) for name in self._lacking()]
        alone = Book({**book.sheets, row.name: row}, memo=book.memo)
        errors += [one for one in validate(alone).findings[row.name].of(0) if one.severity == "error"]
        errors = [one for one in errors if one.place.column in self.form.columns]
        if errors:
            self.form.show_problems(errors)
            self.form.focus(errors[0].place.column)
            return
        self._document.edit(self.windowTitle(), book.with_sheets(book[row.name].joined(row)))
        super().accept()

    def _lacking(self) -> list[str]:
        return [name for name, column in self.form.columns.items() if column.required and self.form.cell(name) is None]
