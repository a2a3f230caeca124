"""Which column of the other side's file is which. The answer is remembered for files with the same titles."""

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from desktop.importing.preview import Choice
from desktop.settings import recall, remember
from desktop.widgets.basics import button, column, label, row
from pricing.book.cells import cell_text
from pricing.book.sheets.review import THEIRS
from pricing.files.reading.importing.source import Source
from pricing.files.theirs import Layout
from pricing.language import tr

_KEY, _MOST_REMEMBERED, _EXAMPLE_LENGTH = "review/columns", 20, 30


def known_titles(layout: Layout) -> dict[str, str]:
    known = recall(_KEY, dict[str, dict[str, str]]()).get("\t".join(layout.titles))
    return known if isinstance(known, dict) else {}


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, source: Source) -> None:
        super().__init__(parent)
        self.setWindowTitle(source.name)
        self.table = Layout(source)
        self.sheet = Choice({grid.name: grid.name for grid in source.grids}, self.table.sheet)
        self.choices = {one.name: Choice({}) for one in THEIRS.columns}
        self.ok = button(tr("Compare"), self.accept, "primary")
        form = QFormLayout()
        if len(source.grids) > 1:
            form.addRow(tr("Sheet"), self.sheet)
        for one in THEIRS.columns:
            form.addRow(tr(one.label) + " *" * one.required, self.choices[one.name])
            self.choices[one.name].currentIndexChanged.connect(self._check)
        text = tr(
            "Say which of their columns holds what. The value is in the fund's currency. A star marks what is needed."
        )
        buttons = row(None, button(tr("Cancel"), self.reject), self.ok)
        self.setLayout(column(label(text, wrap=True), form, buttons, margin=16, gap=12))
        self.setMinimumWidth(500)
        self.ok.setDefault(True)
        self.sheet.activated.connect(lambda: self._offer(Layout(source, self.sheet.currentData())))
        self._offer(self.table)

    @property
    def titles(self) -> dict[str, str]:
        return {name: choice.currentData() for name, choice in self.choices.items() if choice.currentData()}

    def accept(self) -> None:
        known = recall(_KEY, dict[str, dict[str, str]]()) | {"\t".join(self.table.titles): self.titles}
        remember(_KEY, dict(list(known.items())[-_MOST_REMEMBERED:]))
        super().accept()

    def _offer(self, layout: Layout) -> None:
        self.table, chosen = layout, known_titles(layout) or layout.guessed
        offered = {
            title: f"{title}   ({cell_text(cell)[:_EXAMPLE_LENGTH]})" for title, cell in layout.examples().items()
        }
        for name, choice in self.choices.items():
            choice.offer({"": tr("Not in the file"), **offered}, chosen.get(name, ""))

    def _check(self) -> None:
        titles = self.titles
        complete = all(one.name in titles for one in THEIRS.columns if one.required)
        self.ok.setEnabled(complete and len(set(titles.values())) == len(titles))
