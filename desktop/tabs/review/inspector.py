"""The explanation of the chosen row's instrument, and the reviewer's mark on it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from desktop import theme
from desktop.background import Background
from desktop.document import Document
from desktop.tabs.review.journal import Journal
from desktop.widgets.basics import ElidedLabel, button, column, row, tooltip
from desktop.widgets.report_view import ReportView
from desktop.widgets.stale import Veil
from pricing.files.sealing import MARKS
from pricing.files.workspace.history import Status
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports.report import Block, Report
from pricing.valuation import Valuation

MARK_TONES = {"accepted": "good", "queried": "warning"}


class Inspector(QWidget):
    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__()
        self._document, self._journal = document, journal
        self._selection: list[tuple[str | None, str]] = []
        self._explaining = Background(self)
        self.view = ReportView(tr("Select a row to see its instrument's rule, formula and inputs."))
        self.state = ElidedLabel("", "muted")
        self.comment = QLineEdit(placeholderText=tr("Comment"), maxLength=2000)
        self.accept_button = button(tr("Accept"), partial(self._mark, "accepted"))
        self.query_button = button(tr("Query"), partial(self._mark, "queried"))
        for one in (self.accept_button, self.query_button):
            one.setToolTip(tooltip(tr("Adds to the workspace's journal, with your name and the time. It is final.")))
        self._marking = QWidget()
        self._marking.setLayout(column(self.state, row(self.comment, self.accept_button, self.query_button), gap=4))
        layout = column(self._marking, gap=6)
        layout.setContentsMargins(0, 0, 0, 4)
        layout.insertWidget(0, self.view, 1)
        self.setLayout(layout)
        Veil(self.view, self._explaining.busy_changed)
        journal.changed.connect(self._show_mark)
        self._show_mark()

    def show_report(self, report: Report | None) -> None:
        self._explaining.cancel()
        self.view.set_report(report)
        self.set_selection([])

    def explain(self, valuations: Sequence[Valuation], record: Mapping[str, Any], lead: Sequence[Block]) -> None:
        self._explaining.run(partial(_explanation, valuations, record, lead), self.view.set_report)

    def set_selection(self, instruments: list[tuple[str | None, str]]) -> None:
        """The funds and ids that a mark is for."""
        self._selection = instruments
        self._show_mark()

    def _show_mark(self) -> None:
        self._marking.setVisible(bool(self._selection))
        text, tone = tr("Instruments selected: {count}", count=len(self._selection)), "muted"
        if len(self._selection) == 1:
            text = tr("Not marked for {date}", date=self._document.date)
            for entry in self._journal.marks_of(self._document.date, *self._selection[0])[-1:]:
                tone, time = MARK_TONES.get(entry.status, "error"), entry.time[:16].replace("T", " ")
                parts = (tr(MARKS.get(entry.status, entry.status)), entry.user, time, entry.comment)
                text = f"{theme.SIGNS[tone]} {' · '.join(filter(None, parts))}"
        self.state.setText(text)
        theme.set_role(self.state, tone)

    def _mark(self, status: Status) -> None:
        if self._journal.mark(self._document.date, self._selection, status, self.comment.text().strip()):
            self.comment.clear()


def _explanation(valuations: Sequence[Valuation], record: Mapping[str, Any], lead: Sequence[Block]) -> Report:
    """A row that names no instrument of the book has only its lead."""
    id, fund = record.get("id"), record.get("fund")
    holders = [one for one in valuations if (one.position_table["id"] == id).any()]
    for valuation in (holders or valuations) if id else ():
        try:
            report = valuation.explain(id or "", fund)
        except AliquotError:
            continue
        return replace(report, blocks=[*lead, *report.blocks])
    return Report(record.get("name") or id or fund or "", blocks=lead)
