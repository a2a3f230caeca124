"""What if the market moved, and what today's holdings were worth on other days."""

import datetime as dt
from functools import partial

import numpy as np

from desktop import figures, theme
from desktop.document import Document
from desktop.editing.sheet_editor import SheetEditor
from desktop.funds import of_fund
from desktop.tabs.review.controls import DayBox, FundBox
from desktop.tabs.review.journal import Journal
from desktop.tabs.review.page import Page, Row, Work, named, shown
from desktop.widgets.basics import Segments, Splitter, label
from desktop.widgets.cards import Pages
from desktop.widgets.plot import Plot
from desktop.widgets.table_view import TableView
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Block, Paragraph, Report
from pricing.review.history import history_chart, nav_history
from pricing.review.scenarios import run_scenarios
from pricing.valuation import Valuation


class ScenariosPage(Page):
    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__(document, journal)
        self.scenarios = TableView("review/scenarios", tools=False, identity=("scenario", "fund"))
        self.positions = self.table_view("shocked", tr("This scenario moves nothing in this fund."), tools=False)
        self.editor, self.fund = SheetEditor(document, "Scenarios"), FundBox()
        self.below = Pages({"positions": (tr("By position"), self.positions), "own": (tr("My scenarios"), self.editor)})
        theme.set_role(self.below, "")
        self.below.body.setContentsMargins(0, 4, 0, 0)
        body = Splitter("review/shocks", self.scenarios, self.below, shares=(48, 52), vertical=True)
        self.lay_out("scenarios", [self.fund], body, {})
        self.scenarios.current_changed.connect(self._show_positions)
        self.fund.activated.connect(self._show_fund)

    def work(self, valuation: Valuation, fund: str | None) -> Work:
        return partial(run_scenarios, valuation, fund, progress=self.background.progress)

    def fill(self, report: Report) -> None:
        self.fund.set_funds(report.tables["scenarios"]["fund"])
        self._show_fund()

    def clear(self) -> None:
        self.scenarios.set_table(self.scenarios.table.take(np.zeros(0, np.int64)))
        super().clear()

    def details(self, record: Row) -> list[Block]:
        text = tr("The value changes by {amount}.", amount=figures.cash(record["change"]))
        return [Paragraph(text, "notice", record["scenario"])]

    def reveal(self, problem: Problem) -> None:
        self.below.choice.choose("own")
        self.editor.reveal(problem)

    def _show_fund(self) -> None:
        if self.report:
            at = max(self.scenarios.current_row, 0)
            self.scenarios.set_table(of_fund(self.report.tables["scenarios"], self.fund.currentData()), hidden=["fund"])
            if self.scenarios.current_row < 0:
                self.scenarios.select_row(at)
            self._show_positions()

    def _show_positions(self) -> None:
        if self.report and (at := self.scenarios.current_row) >= 0:
            table = of_fund(self.report.tables["positions"], self.fund.currentData())
            table = table.take(np.flatnonzero(table["scenario"] == self.scenarios.table["scenario"][at]))
            self.positions.set_table(shown(named(table), "name", "id", "value", "change"))


class HistoryPage(Page):
    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__(document, journal)
        self._range: tuple[dt.date, dt.date] | None = None
        self.first, self.last, self.fund = DayBox(tr("From")), DayBox(tr("To")), FundBox()
        self.figure = Segments({"unit_value": tr("Unit value"), "nav": tr("NAV")})
        self.plot, self.days = Plot(zoom=True), TableView("review/days", tools=False, identity=("date",))
        controls = [label(tr("From"), "muted"), self.first, label(tr("to"), "muted"), self.last, self.fund, self.figure]
        self.lay_out("history", controls, self.plot, {"days": (tr("By day"), self.days)})
        self.right.choice.buttons["why"].setText(tr("Problems"))
        for box in (self.first, self.last):
            box.chosen.connect(self._range_chosen)
        self.fund.activated.connect(self._show_fund)
        self.figure.chosen.connect(self._show_fund)
        self.days.activated.connect(lambda at: document.set_date(self.days.table["date"][at].item()))

    def forget(self) -> None:
        self._range = None

    def work(self, valuation: Valuation, fund: str | None) -> Work:
        first, last = self._range or (None, valuation.date)
        self.first.set_day(first or last)
        self.last.set_day(last)
        return partial(nav_history, valuation, first, last, fund, self.background.progress)

    def fill(self, report: Report) -> None:
        if isinstance(first := report.figures["from"], dt.date):
            self.first.set_day(first)
        self.fund.set_funds(report.tables["days"]["fund"])
        self.right.choice.buttons["why"].setVisible(bool(report.problems))
        self.right.choice.choose("days")
        self._show_fund()

    def clear(self) -> None:
        self.plot.set_chart(None)
        self.days.set_table(self.days.table.take(np.zeros(0, np.int64)))

    def _range_chosen(self) -> None:
        self._range = (self.first.day, self.last.day)
        self.ask()

    def _show_fund(self) -> None:
        if self.report:
            days = of_fund(self.report.tables["days"], self.fund.currentData())
            self.days.set_table(days, hidden=["fund"])
            # A fund without units has only a NAV.
            self.plot.set_chart(history_chart(days, self.figure.current) or history_chart(days, "nav"))
