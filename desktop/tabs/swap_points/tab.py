"""The published table above its quotes and rates, beside the selected row's formula."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from desktop.document import Document
from desktop.editing.suggestions import suggestions
from desktop.tabs.desk.parts import Entry, Views
from desktop.tabs.desk.tab import DeskTab, tones
from desktop.tabs.swap_points.carry import CarryPlot
from desktop.tabs.swap_points.holding import HoldingCalculator
from desktop.tabs.swap_points.rates import RatesTable
from desktop.widgets.basics import ElidedLabel, Splitter, button, row
from desktop.widgets.cards import Card
from desktop.widgets.export import REPORT_KINDS, export
from desktop.widgets.report_view import ReportView
from desktop.widgets.table_view import TableView
from pricing.book.declaration import Kind
from pricing.book.sheets import SHEETS
from pricing.decree.contracts import fund_currency
from pricing.desk.swap_points import reports
from pricing.desk.swap_points.points import SwapPoints
from pricing.labels import Labels
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Report

# The currency comes last, because only a commodity uses it.
_QUOTE_COLUMNS = ("symbol", "bid", "ask", "multiplier", "lot_size", "margin_pct", "currency")


class SwapPointsTab(DeskTab[SwapPoints]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        currency = SHEETS["CfdRates"]["currency"]
        self.account = Entry(tr("Account"), Kind.CURRENCY, 7, lambda: suggestions(document.book, "CfdRates", currency))
        self.what_if = Entry(tr("What if every margin were (%)"), Kind.NUMBER, 6)
        self.what_if.field.setClearButtonEnabled(True)
        self.trying = ElidedLabel("", "warning")
        self.table = TableView("swap_points", tools=False, identity=("symbol",), placeholder=tr("Type a quote below."))
        self.plot, self.rates = CarryPlot(), RatesTable(document)
        self.quotes = self.add_editor("CfdQuotes", _QUOTE_COLUMNS)
        self.explanation = ReportView(tr("Select an instrument to see its formula with its numbers."))
        self.holding = HoldingCalculator()
        self.results = Views(
            {"table": (tr("Points for a night"), lambda: self.table), "chart": (tr("Carry chart"), lambda: self.plot)}
        )
        self.results.head.addWidget(
            ElidedLabel(tr("Positive is credited to the client, negative is charged."), "muted")
        )
        self.side = Views(
            {
                "formula": (tr("Formula"), lambda: self.explanation),
                "holding": (tr("Holding cost"), lambda: self.holding),
            }
        )
        inputs = Splitter(
            "swap_inputs", Card(tr("Quotes"), self.quotes), Card(tr("Interest rates"), self.rates), shares=(66, 34)
        )
        left = Splitter("swap_rows", self.results, inputs, shares=(1, 1), vertical=True)
        top = row(self.account, self.what_if, self.trying, None, button(tr("Export the table…"), self.export), gap=16)
        text = tr(
            "What a CFD position earns or pays for each night, by BOSSA's order 17/2017/CZ. "
            "Enter each instrument's quote, and the interest rates of the order's 20 currencies."
        )
        body = Splitter("swap_points", left, self.side, shares=(70, 30))
        self.lay_out(top, body, tr("No CFD quotes yet"), text, tr("Start a table"))
        self.account.changed.connect(self.refresh)
        self.what_if.changed.connect(self.refresh)
        self.table.current_changed.connect(self._explain)
        self.table.activated.connect(lambda at: self.quotes.select(at, "bid"))
        self.quotes.current_row_changed.connect(self._follow_quotes)
        self.results.segments.chosen.connect(self._draw)

    def is_empty(self) -> bool:
        return not len(self.document.book["CfdQuotes"]) and not len(self.document.book["CfdRates"])

    def first_step(self) -> None:
        self.quotes.select(None, "symbol")

    def work(self) -> Callable[[], SwapPoints]:
        document, margin = self.document, self.what_if.number
        book, date, account = document.book, document.date, self.account.text
        if account is None and document.fund and document.valuation:
            account = fund_currency(document.valuation.appraisal.market, Labels.of([document.fund]))[0]
        if margin is not None and not 0 <= margin <= 100:
            self.what_if.object_to(tr("A margin lies between 0 and 100 percentage points."))
            margin = None
        return lambda: SwapPoints(book, date, account, margin)

    def show_result(self, result: SwapPoints) -> None:
        signs = tones([result.findings.of(at) for at in range(len(result))])
        hidden = ["margin_pct", *(["currency", "long_cash", "short_cash"] if result.margin_pct is not None else [])]
        self.table.set_table(reports.points_table(result), signs, hidden)
        if self.table.current_row < 0 and len(result):
            self.table.select_row(max(self.quotes.current_row, 0))
        self.account.set_hint(result.account)
        self.trying.setText("" if result.margin_pct is None else tr("▲ A trial: this is not the table in force."))
        self.rates.set_problems(result.problems)
        self.tell_problems(result.problems)
        self._explain(self.table.current_row)
        self._draw()

    def reveal(self, problem: Problem) -> None:
        self.start()
        (self.rates if problem.place.sheet == "CfdRates" else self.quotes).reveal(problem)

    def report(self) -> Report | None:
        return reports.swap_report(self.result) if self.result is not None else None

    def write(self, report: Report, path: Path) -> None:
        """A workbook gets live formulas."""
        from pricing.files.writing import report_format, swap_points_xlsx

        if (points := self.result) is not None and report_format(path) == "xlsx":
            swap_points_xlsx.write_swap_points(points, path)
        else:
            super().write(report, path)

    def export(self) -> None:
        if report := self.report():
            export(self, f"{tr('Swap points')} {self.document.date}", REPORT_KINDS, partial(self.write, report))

    def _follow_quotes(self, at: int) -> None:
        if 0 <= at < len(self.table.table):
            self.table.select_row(at)

    def _explain(self, at: int) -> None:
        if (points := self.result) is not None:
            at = at if at < len(points) else -1
            self.explanation.set_report(reports.explain_points(points, at) if at >= 0 else None)
            self.holding.show_row(points, at)

    def _draw(self) -> None:
        if self.result is not None and self.results.segments.current == "chart":
            self.plot.set_chart(reports.carry_chart(self.result))
