"""The record: the reviewer's marks, and sealed runs."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QLineEdit

from desktop.document import Document
from desktop.tabs.review.inspector import MARK_TONES
from desktop.tabs.review.journal import Journal
from desktop.tabs.review.page import Page, Row, Work, named, record_at, shown
from desktop.widgets.basics import button, menu_text
from desktop.widgets.report_view import ReportView
from desktop.widgets.table_view import TableView
from pricing.files import sealing
from pricing.files.sign_off import sign_off
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Block, Facts, Heading, Paragraph, Report
from pricing.valuation import Valuation


class SignOffPage(Page):
    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__(document, journal)
        self.positions = self.table_view("sign_off", tr("Nothing is held on this date."))
        self.entries = TableView("review/journal", tools=False, placeholder=tr("Nothing has been marked yet."))
        self.lay_out("sign_off", [], self.positions, {"journal": (tr("Journal"), self.entries)})
        journal.changed.connect(self.ask)

    def work(self, valuation: Valuation, fund: str | None) -> Work:
        return partial(sign_off, valuation, self.journal.entries, fund)

    def fill(self, report: Report) -> None:
        table = shown(named(report.tables["positions"]), "fund", "name", "value", "rule", "mark", "comment", "user")
        self.positions.set_table(table, [MARK_TONES.get(status) for status in table["status"]], self.one_fund())
        entries = sealing.journal_table(self.journal.entries[::-1])
        self.entries.set_table(shown(entries, "id", "mark", "comment", "date", "fund", "user", "time"))

    def details(self, record: Row) -> list[Block]:
        marks = self.journal.marks_of(self.document.date, record["fund"], record["id"])
        told: list[Block] = [
            Paragraph(" · ".join(filter(None, (one["comment"], one["user"], one["time"]))), "notice", one["mark"])
            for one in sealing.journal_table(marks).records()
        ]
        return [*told, Heading(tr("Our value"))] if told else []


class SealingPage(Page):
    """Verifying values every run again, so it waits to be asked."""

    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__(document, journal)
        self._verifying = False
        none = tr("No run is sealed yet. Sealing stores a valuation's inputs and results in the workspace.")
        self.runs = TableView("review/runs", tools=False, identity=("run",), placeholder=none)
        self.note = QLineEdit(placeholderText=tr("Note to keep with the run"), maxLength=2000)
        self.note.setMinimumWidth(260)
        self.seal_button, self.verify_button = button("", self.seal, "primary"), button(tr("Verify all"), self.verify)
        self.run = ReportView(heading=False)
        controls = [self.note, self.seal_button, self.verify_button]
        self.lay_out("sealed", controls, self.runs, {"run": (tr("Run"), self.run)})
        self.right.choice.buttons["why"].setText(tr("Problems"))
        self.runs.current_changed.connect(self._show_run)
        journal.changed.connect(self.ask)

    def seal(self) -> None:
        if self.journal.seal(self.note.text().strip()):
            self.note.clear()
            self.runs.grid.selectionModel().clear()

    def verify(self) -> None:
        self.journal.read()
        self._verifying = True
        self.ask()

    def work(self, valuation: Valuation, fund: str | None) -> Work:
        path, verifying, self._verifying = self.document.workspace, self._verifying, False
        text = tr("Seal {fund} for {date}") if fund else tr("Seal all funds for {date}")
        self.seal_button.setText(menu_text(text.format(fund=fund, date=valuation.date)))
        self.verify_button.setEnabled(path is not None)
        if path and verifying:
            return partial(sealing.verify, path, progress=self.background.progress)
        problems = [Problem("error", "unreadable", self.journal.failure)] if self.journal.failure else []
        return partial(Report, tr("Sealed runs"), blocks=[sealing.run_table(self.journal.runs)], problems=problems)

    def fill(self, report: Report) -> None:
        table = shown(report.tables["runs"], "run", "date", "fund", "intact", "reproduced", "user", "time", "note")
        funds = np.where(table["fund"].astype(bool), table["fund"], tr("All funds"))
        table = replace(table, columns={**table.columns, "fund": funds})
        verdicts = zip(table["intact"], table["reproduced"], strict=True)
        self.runs.set_table(table, [None if None in pair else "good" if all(pair) else "error" for pair in verdicts])
        self.right.choice.buttons["why"].setVisible(bool(report.problems))
        self.right.choice.choose("run")
        if self.runs.current_row < 0:
            self.runs.select_row(len(table) - 1)
        self._show_run()

    def clear(self) -> None:
        self.runs.set_table(sealing.run_table(self.journal.runs))
        self.run.set_report(None)

    def _show_run(self) -> None:
        blocks: list[Block] = []
        if self.runs.current_row >= 0:
            run = record_at(self.runs.table, self.runs.current_row)
            facts = [(tr("Valuation date"), str(run["date"])), (tr("Fund"), run["fund"])]
            facts += [(tr("Sealed by"), run["user"]), (tr("Sealed at"), run["time"]), (tr("Version"), run["program"])]
            digest = " ".join(run["digest"][at : at + 8] for at in range(0, len(run["digest"]), 8))
            blocks += [
                Heading(tr("Run {number}", number=int(run["run"]))),
                Facts(facts),
                Paragraph(digest, lead="SHA-256"),
            ]
            differences = self.report.tables.get("differences") if self.report else None
            if differences and (rows := (differences["run"] == run["run"]).nonzero()[0]).size:
                blocks.append(shown(differences.take(rows), "fund", "id", "figure", "sealed", "now"))
        text = tr(
            "A sealed run cannot be edited. Verifying checks its digests and values it again. A hash shows change, "
            "but it is not a signature: keep the SHA-256 somewhere else, such as in the mail that sends the NAV."
        )
        self.run.set_report(
            Report(tr("Sealed runs"), blocks=[*blocks, Heading(tr("What a seal proves")), Paragraph(text)])
        )
