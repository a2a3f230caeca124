"""Is anything suspicious?"""

from functools import partial

from PySide6.QtWidgets import QScrollArea, QWidget

from desktop import figures
from desktop.document import Document
from desktop.editing.sheet_editor import SheetEditor
from desktop.tabs.review.controls import LimitBox
from desktop.tabs.review.journal import Journal
from desktop.tabs.review.page import Page, Row, Work, named, record_at, shown
from desktop.widgets.basics import button, column, label, row
from pricing.book.sheets.review import LIMIT_VALUES
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Block, Paragraph, Report
from pricing.review.checks import run_checks
from pricing.valuation import Valuation


class ChecksPage(Page):
    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__(document, journal)
        self.findings = self.table_view("findings", tr("Nothing is beyond its limit."), "fund", "id", "check")
        self.limits = {one.name: LimitBox(document, one) for one in LIMIT_VALUES if "tolerance" not in one.name}
        # The form cannot show a row that is unreadable, so the sheet itself takes over for that.
        self.sheet = SheetEditor(document, "Limits")
        self.sheet.hide()
        lines = [row(label(box.accessibleName()), None, box) for box in self.limits.values()]
        note = label(tr("A figure beyond its limit is a finding. The limits are saved with the book."), "muted", True)
        form = QWidget()
        form.setLayout(column(note, *lines, self.sheet, None, gap=6))
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(form)
        self.source_button = button(tr("Go to the figure"), self._go_to_current, "flat")
        self.findings.tool_row.insertWidget(3, self.source_button)
        self.source_button.setEnabled(False)
        self.findings.current_changed.connect(lambda at: self.source_button.setEnabled(at >= 0))
        self.lay_out("checks", [], self.findings, {"limits": (tr("Limits"), scroller)})

    def work(self, valuation: Valuation, fund: str | None) -> Work:
        return partial(run_checks, valuation, fund)

    def fill(self, report: Report) -> None:
        table = shown(named(report.tables["findings"]), "fund", "name", "check_text", "effect", "effect_bp", "finding")
        self.findings.set_table(table, hidden=self.one_fund())
        self.sheet.setVisible(any(problem.place.sheet == "Limits" for problem in report.problems))

    def verdict(self, report: Report) -> tuple[str, str]:
        count = len(report.tables["findings"])
        text = tr("Findings: {count}, with the largest effect on NAV first.", count=figures.figure(count, 0))
        return (text, "warning") if count else super().verdict(report)

    def details(self, record: Row) -> list[Block]:
        return [Paragraph(record["finding"], "warning", record["check_text"])]

    def activate(self, record: Row) -> None:
        if record.get("sheet"):
            self.go_to(record["sheet"], record["row"], record["finding"])
        else:
            super().activate(record)

    def _go_to_current(self) -> None:
        self.activate(record_at(self.findings.table, self.findings.current_row))

    def reveal(self, problem: Problem) -> None:
        self.right.choice.choose("limits")
        self.sheet.show()
        self.sheet.reveal(problem)
