"""Try a substitution of collateral, and book it if it suits."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from desktop import figures
from desktop.background import Background
from desktop.document import Document
from desktop.tabs.desk.parts import Entry
from desktop.widgets.basics import button, column, label, row
from desktop.widgets.export import announce
from desktop.widgets.report_view import ReportView
from pricing.book.declaration import Kind
from pricing.desk.margin.calls import Margin
from pricing.desk.margin.cover import last_percentage
from pricing.desk.margin.groups import Line
from pricing.desk.margin.substitution import Trial, substitute
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports.report import Paragraph, Report


class SubstitutionPane(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._margin: Margin | None = None
        self._number, self._lines = -1, list[Line]()
        self.trial: Trial | None = None
        self.trying = Background(self)
        self.old = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.old.setAccessibleName(tr("Collateral that goes back"))
        self.returned = Entry(tr("How much of it"), Kind.NUMBER, 10, above=True)
        self.asset = Entry(tr("Comes instead"), Kind.TEXT, 14, self._eligible, above=True)
        self.percent = Entry(tr("Valued at (%)"), Kind.NUMBER, 4, above=True)
        self.quantity = Entry(tr("Quantity"), Kind.NUMBER, 10, above=True)
        self._entries = (self.returned, self.asset, self.percent, self.quantity)
        self.view = ReportView(heading=False)
        self.book_it = button(tr("Book the substitution"), self._book, "primary")
        first = row(self.returned)
        first.insertLayout(0, column(label(tr("Collateral that goes back"), "muted"), self.old, gap=1), 3)
        first.setStretch(1, 1)
        layout = column(first, row(self.asset, self.percent, self.quantity))
        layout.addWidget(self.view, 1)
        layout.addLayout(row(None, self.book_it))
        self.setLayout(layout)
        self.old.activated.connect(self._try)
        for entry in self._entries:
            entry.changed.connect(self._try)

    def show_group(self, margin: Margin, number: int) -> None:
        self._margin, self._number, chosen = margin, number, self.old.currentData()
        self._lines = [line for line in margin.groups[number].lines if line.is_collateral] if number >= 0 else []
        self.old.clear()
        for line in self._lines:
            quantity = figures.figure(line.part.sheet.numbers("quantity")[line.row])
            fields = {"id": line.id, "quantity": quantity, "asset": line.part.asset[line.row]}
            posted, held = (
                tr("{id}: {quantity} {asset}, posted", **fields),
                tr("{id}: {quantity} {asset}, held", **fields),
            )
            self.old.addItem(posted if line.they_owe else held, line.id)
        self.old.setCurrentIndex(max(self.old.findData(chosen), 0))
        for widget in (self.old, *self._entries):
            widget.setEnabled(bool(self._lines))
        self._try()

    def _eligible(self) -> list[str]:
        if self._margin is None or not self._lines or (terms := self._margin.groups[self._number].terms) < 0:
            return []
        return list(self._margin.eligibility.assets(terms, not self._lines[self.old.currentIndex()].they_owe))

    def _try(self) -> None:
        self.trying.cancel()
        self.trial, margin, asset = None, self._margin, self.asset.text
        self.book_it.setEnabled(False)
        self.quantity.set_hint(None)
        if margin is None or not self._lines:
            self._say(tr("This group has no collateral to substitute."))
            return
        line = self._lines[self.old.currentIndex()]
        self.returned.set_hint(line.part.sheet.cell(line.row, "quantity"))
        self.percent.set_hint(last_percentage(margin, margin.groups[self._number].agreement, asset or ""))
        if reason := next((entry.unreadable for entry in self._entries if entry.unreadable), ""):
            self._refuse(AliquotError(reason))
        elif asset is None:
            self._say(tr("Choose the currency or security that comes instead. Nothing changes until you book it."))
        else:
            terms = (self.quantity.number, self.percent.number, self.returned.number)
            self.trying.run(partial(substitute, margin, line.id, asset, *terms), self._show, self._refuse)

    def _say(self, text: str) -> None:
        self.view.placeholder.setText(text)
        self.view.set_report(None)

    def _show(self, trial: Trial) -> None:
        self.trial = trial
        self.quantity.set_hint(trial.quantity)
        self.view.set_report(trial.report)
        self.book_it.setEnabled(not trial.report.has_errors)

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, AliquotError):
            raise error
        self.view.set_report(Report(tr("Substitution"), blocks=[Paragraph(str(error), "error")]))

    def _book(self) -> None:
        # A trial on an older book would take later edits back.
        if self.trial and self._margin and self._margin.book is self._document.book:
            book = self.trial.book
            for entry in self._entries:
                entry.field.clear()
            self._document.edit(tr("Substitute collateral"), book)
            announce(self, tr("The substitution is booked on Collateral."))
