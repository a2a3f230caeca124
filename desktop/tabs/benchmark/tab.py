"""A month's daily yields and their plot, the bonds selected, and what could replace them."""

import datetime as dt
import math
from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QComboBox, QWidget

from desktop import figures
from desktop.document import Document
from desktop.tabs.desk.parts import Views
from desktop.tabs.desk.tab import DeskTab
from desktop.widgets.basics import Segments, Splitter, button, column, row
from desktop.widgets.cards import Card, FigureCard
from desktop.widgets.plot import Plot
from desktop.widgets.report_view import ReportView
from desktop.widgets.table_view import TableView
from pricing.conventions.dates import as_date
from pricing.desk.benchmark import reports
from pricing.desk.benchmark.month import Benchmark, band, residual_years, with_selection
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Report
from pricing.reports.table import Table
from pricing.reports.words import MISSING

_CHARTS = {"month": reports.yield_chart, "history": reports.history_chart, "band": reports.band_chart}
_MOST_MONTHS = 240


class BenchmarkTab(DeskTab[Benchmark]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        # None follows the valuation date.
        self._chosen: dt.date | None = None
        self.month = QComboBox(maxVisibleItems=14)
        self.month.setAccessibleName(tr("Month"))
        chooser = Card(tr("Month"))
        chooser.body.addLayout(row(self.month, button(tr("Export the report…"), self.export)))
        chooser.body.addStretch(1)
        self.mean, self.latest, self.years = (
            FigureCard(title) for title in (tr("Mean of the month"), tr("Latest day"), tr("Years left"))
        )
        self.days = TableView(tools=False, identity=("date",), placeholder=tr("No day has a rate."))
        self.plot = Plot()
        self.charts = Segments({"month": tr("This month"), "history": tr("History"), "band": tr("Maturity band")})
        chart = Card("", self.plot)
        chart.head.insertWidget(0, self.charts)
        self.selection = self.add_editor("Benchmarks")
        hint = tr("The book has no other fixed-rate bond of this government.")
        self.candidates = TableView("benchmark_candidates", tools=False, identity=("id",), placeholder=hint)
        self.months = TableView(tools=False, identity=("month",), placeholder=tr("No day has a rate."))
        self.replace = button("", lambda: self._select(replace=True))
        self.add = button(tr("Add to the basket"), lambda: self._select(replace=False))
        self.below = Views(
            {
                "selection": (tr("Selected bonds"), lambda: self.selection),
                "candidates": (tr("Replacement candidates"), self._candidates_pane),
                "months": (tr("Monthly means"), lambda: self.months),
            }
        )
        self.explanation = ReportView(tr("Select a day to see its yield worked through."))
        self.monthly = ReportView()
        self.side = Views(
            {
                "day": (tr("Selected day"), lambda: self.explanation),
                "report": (tr("Monthly report"), lambda: self.monthly),
            }
        )
        upper = Splitter("benchmark_days", Card(tr("Daily yields"), self.days), chart, shares=(27, 73))
        left = Splitter("benchmark_rows", upper, self.below, shares=(57, 43), vertical=True)
        top = row(chooser)
        for card in (self.mean, self.latest, self.years):
            top.addWidget(card, 1)
        text = tr(
            "The ECB's long-term interest rate: the yield of a ten-year government bond, or of a basket. "
            "Select a bond of the book; its prices give the daily yields and the monthly mean."
        )
        body = Splitter("benchmark", left, self.side, shares=(66, 34))
        self.lay_out(top, body, tr("No benchmark bond yet"), text, tr("Select a bond"))
        self.month.activated.connect(lambda: self.choose_month(self.month.currentData()))
        self.months.activated.connect(lambda at: self.choose_month(self.months.table["month"][at]))
        self.days.current_changed.connect(self._explain)
        self.candidates.current_changed.connect(self._offer)
        for segments in (self.charts, self.below.segments, self.side.segments):
            segments.chosen.connect(self._show_views)
        document.loaded.connect(self._follow_date)
        document.date_changed.connect(self._follow_date)

    def choose_month(self, month: str) -> None:
        self._chosen = dt.date.fromisoformat(f"{month}-01")
        self.refresh()

    def is_empty(self) -> bool:
        return not len(self.document.book["Benchmarks"])

    def first_step(self) -> None:
        self.below.segments.choose("candidates" if len(self.candidates.table) else "selection")
        if not len(self.candidates.table):
            self.selection.select(None, "id")

    def work(self) -> Callable[[], Benchmark]:
        book, date, month = self.document.book, self.document.date, self._chosen

        def calculate() -> Benchmark:
            benchmark = Benchmark(book, date, month)
            _ = benchmark.problems, benchmark.candidates, benchmark.history
            return benchmark

        return calculate

    def show_result(self, result: Benchmark) -> None:
        self._list_months(result)
        self._show_cards(result)
        self.days.set_table(reports.day_table(result), hidden=("bonds",))
        if self.days.current_row < 0:
            self.days.select_row(len(result.daily.days) - 1)
        maturities = reports.maturity_table(result)
        beside = [(one, maturities[one.key]) for one in maturities.fields if one.key not in ("id", "date")]
        self.selection.set_computed(Table.of(maturities.key, maturities.title, beside), result.rows)
        self.candidates.set_table(reports.candidate_table(result))
        if self.candidates.current_row < 0:
            self.candidates.select_row(0)
        self.replace.setText(tr("Make it the benchmark from {date}", date=self._start(result)))
        self._offer(self.candidates.current_row)
        self.tell_problems(result.problems)
        self._explain(self.days.current_row)
        self._show_views()

    def reveal(self, problem: Problem) -> None:
        self.start()
        self.below.segments.choose("selection")
        self.selection.reveal(problem)

    def report(self) -> Report | None:
        return reports.benchmark_report(self.result, with_quotes=True) if self.result else None

    def _follow_date(self) -> None:
        self._chosen = None

    def _candidates_pane(self) -> QWidget:
        pane, layout = QWidget(), column(row(None, self.add, self.replace))
        layout.insertWidget(0, self.candidates, 1)
        pane.setLayout(layout)
        return pane

    def _list_months(self, benchmark: Benchmark) -> None:
        """From the first selection to the valuation date, the latest first."""
        latest, starts = np.datetime64(benchmark.date, "M"), benchmark.book["Benchmarks"].dates("from")
        first = min(np.fmin.reduce(starts.astype("M8[M]"), initial=latest), benchmark.month)
        self.month.clear()
        for month in np.arange(first, latest + 1)[::-1][:_MOST_MONTHS]:
            self.month.addItem(str(month), str(month))
        self.month.setCurrentText(str(benchmark.month))

    def _show_cards(self, benchmark: Benchmark) -> None:
        daily, mean = benchmark.daily, benchmark.average_pct
        if math.isnan(mean):
            self.mean.set_figure(MISSING, tr("The month has no rate"), "error" if len(benchmark.rows) else "muted")
        else:
            self.mean.set_figure(figures.percent(mean, 4), tr("Days: {count}", count=len(daily.days)))
        if len(daily.days):
            self.latest.set_figure(figures.percent(daily.rate[-1], 4), str(daily.days[-1]))
        else:
            self.latest.set_figure(MISSING)
        maturity = benchmark.maturity[(benchmark.until == benchmark.last) & ~np.isnat(benchmark.maturity)]
        if not len(maturity):
            self.years.set_figure(MISSING)
            return
        years, (enters, leaves) = np.sort(residual_years(maturity, benchmark.last)), band(maturity)
        span = " – ".join(dict.fromkeys(figures.figure(one, 2) for one in years[[0, -1]]))
        if enters.max() <= benchmark.last <= leaves.min():
            self.years.set_figure(span, tr("In the band of 9.5 to 10.5 until {date}", date=leaves.min()), "good")
        else:
            self.years.set_figure(span, tr("Outside the band of 9.5 to 10.5"), "warning")

    def _show_views(self) -> None:
        if (benchmark := self.result) is None:
            return
        self.plot.set_chart(_CHARTS[self.charts.current](benchmark))
        if self.below.segments.current == "months":
            self.months.set_table(reports.month_table(benchmark))
        if self.side.segments.current == "report":
            self.monthly.set_report(self.report())

    def _explain(self, at: int) -> None:
        benchmark = self.result
        known = benchmark is not None and 0 <= at < len(benchmark.daily.days)
        self.explanation.set_report(
            reports.explain_day(benchmark, benchmark.daily.days[at]) if benchmark and known else None
        )

    def _offer(self, at: int) -> None:
        self.replace.setEnabled(at >= 0)
        self.add.setEnabled(at >= 0 and bool(self.result and len(self.result.rows)))

    @staticmethod
    def _start(benchmark: Benchmark) -> dt.date:
        """A replacement leaves the days already reported as they are; a first selection covers the month."""
        return as_date(benchmark.market.date + 1 if len(benchmark.book["Benchmarks"]) else benchmark.first)

    def _select(self, replace: bool) -> None:
        if self.result is not None and (at := self.candidates.current_row) >= 0:
            id = self.candidates.table["id"][at]
            book = with_selection(self.document.book, id, self._start(self.result), replace)
            self.document.edit(tr("Select {id} for the benchmark", id=id), book)
            self.below.segments.choose("selection")
