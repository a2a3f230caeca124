"""The day's calls above the sheets that they come from, beside the selected group's statement."""

import datetime as dt
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from desktop import figures
from desktop.document import Document
from desktop.tabs.desk.parts import Views
from desktop.tabs.desk.tab import DeskTab, tones
from desktop.tabs.margin.substitution import SubstitutionPane
from desktop.widgets.basics import ElidedLabel, Segments, Splitter, button, column, label, row
from desktop.widgets.cards import Card
from desktop.widgets.export import export_report
from desktop.widgets.report_view import ReportView
from desktop.widgets.table_view import TableView
from pricing.book.sheets import SHEETS
from pricing.desk.margin import calls, reports
from pricing.desk.margin.calls import CUT_OFF, Margin
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Report


class MarginTab(DeskTab[Margin]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        # The groups in the table: those of the fund in view.
        self._numbers: list[int] = []
        self.notice = Segments({"early": tr("before 11:00"), "late": tr("from 11:00")})
        self.summary = ElidedLabel("", "heading")
        hint = tr("Nothing is to be margined on this date. Enter an agreement and its trades below.")
        self.calls = TableView("margin_calls", tools=False, identity=("agreement", "group"), placeholder=hint)
        self.statement = ReportView(tr("Select a group to see its statement."))
        self.lines = TableView(tools=False, identity=("id", "item"))
        self.explanation = ReportView(tr("Select a line to see how it is worked out."))
        self.substitution = SubstitutionPane(document)
        self.sheets = Views({name: (tr(SHEETS[name].label), partial(self.add_editor, name)) for name in calls.SHEETS})
        self.side = Views(
            {
                "statement": (tr("Statement"), lambda: self.statement),
                "lines": (tr("Line by line"), self._lines_pane),
                "substitution": (tr("Substitution"), lambda: self.substitution),
            }
        )
        table = Card(tr("Calls; positive when they owe us"), self.calls)
        left = Splitter("margin_rows", table, self.sheets, shares=(45, 55), vertical=True)
        notice = row(label(tr("Notice received, Prague time"), "muted"), self.notice, gap=4)
        top = row(self.summary, None, notice, button(tr("Export the statement…"), self.export), gap=16)
        text = tr(
            "Margin calls on repos, securities loans and derivatives, by the Czech Banking Association's annex. "
            "Start with an agreement, then enter its trades and collateral."
        )
        body = Splitter("margin", left, self.side, shares=(60, 40))
        self.lay_out(top, body, tr("No margin agreements yet"), text, tr("Add an agreement"))
        self.notice.chosen.connect(self.refresh)
        self.calls.current_changed.connect(self._show_group)
        self.side.segments.chosen.connect(self._show_group)
        self.lines.current_changed.connect(self._explain_line)
        self.lines.activated.connect(self._edit_line)

    @property
    def number(self) -> int:
        """The selected group, or -1."""
        at = self.calls.current_row
        return self._numbers[at] if 0 <= at < len(self._numbers) else -1

    def is_empty(self) -> bool:
        return not any(len(self.document.book[name]) for name in calls.SHEETS)

    def first_step(self) -> None:
        self.sheets.segments.choose("Agreements")
        self.editors["Agreements"].select(None, "agreement")

    def work(self) -> Callable[[], Margin]:
        book, date = self.document.book, self.document.date
        notice = dt.datetime.combine(date, CUT_OFF) if self.notice.current == "late" else None

        def calculate() -> Margin:
            margin = Margin(book, date, notice)
            _ = margin.problems, margin.deadline
            return margin

        return calculate

    def show_result(self, result: Margin) -> None:
        table, fund = reports.call_table(result), self.document.fund
        self._numbers = [at for at, one in enumerate(table["fund"].tolist()) if fund is None or one in (fund, None)]
        signs = tones([result.groups[at].problems for at in self._numbers])
        self.calls.set_table(table.take(np.array(self._numbers, np.int64)), signs)
        if self.calls.current_row < 0 and self._numbers:
            self.calls.select_row(int(np.argmax(result.transfer.value[self._numbers] != 0)))
        self.summary.setText(self._in_short(result))
        self.tell_problems(result.problems)
        self._show_group()

    def reveal(self, problem: Problem) -> None:
        if problem.place.sheet in calls.SHEETS:
            self.start()
            self.sheets.segments.choose(problem.place.sheet)
            self.editors[problem.place.sheet].reveal(problem)

    def report(self) -> Report | None:
        if self.result is None:
            return None
        return reports.margin_report(self.result, self._numbers if self.document.fund else None, statements=True)

    def export(self) -> None:
        """The selected agreement alone, since it goes to that counterparty."""
        if self.result is not None and self.number >= 0:
            numbers = self.result.find(self.result.groups[self.number].agreement)
            export_report(self, reports.margin_report(self.result, numbers, True), ("pdf", "xlsx", "csv", "json"))

    def _lines_pane(self) -> QWidget:
        pane = QWidget()
        pane.setLayout(column(Splitter("margin_lines", self.lines, self.explanation, shares=(2, 3), vertical=True)))
        return pane

    def _in_short(self, margin: Margin) -> str:
        def owed(sign: int) -> str:
            sums: dict[str, float] = {}
            for at in self._numbers:
                if (amount := sign * margin.transfer.value[at]) > 0:
                    sums[margin.currency[at]] = sums.get(margin.currency[at], 0) + round(amount, 2)
            return " + ".join(figures.cash(amount, currency) for currency, amount in sums.items()) or tr("nothing")

        text = tr("To receive: {receive}    To deliver: {deliver}", receive=owed(1), deliver=owed(-1))
        failed = int(margin.failed[self._numbers].sum())
        return f"{text}    {tr('Groups without a call: {count}', count=failed)}" if failed else text

    def _show_group(self) -> None:
        margin, number, view = self.result, self.number, self.side.segments.current
        if margin is None:
            return
        if view == "substitution":
            self.substitution.show_group(margin, number)
        elif view == "statement":
            self.statement.set_report(reports.statement(margin, number, compact=True) if number >= 0 else None)
        else:
            self.lines.setVisible(number >= 0)
            if number >= 0:
                signs = tones([line.part.findings.of(line.row) for line in margin.groups[number].lines])
                self.lines.set_table(reports.line_table(margin, number, compact=True), signs)
                self.lines.select_row(max(self.lines.current_row, 0))
            self._explain_line(self.lines.current_row)

    def _explain_line(self, at: int) -> None:
        margin, number = self.result, self.number
        lines = margin.groups[number].lines if margin and number >= 0 else []
        self.explanation.set_report(
            reports.explain_line(margin, lines[at]) if margin and 0 <= at < len(lines) else None
        )

    def _edit_line(self, at: int) -> None:
        if self.result is not None and self.number >= 0:
            line = self.result.groups[self.number].lines[at]
            if (name := line.part.sheet.name) in calls.SHEETS:
                self.sheets.segments.choose(name)
                self.editors[name].select(line.row, "quantity")
            else:
                self.document.instrument_requested.emit(line.id)
