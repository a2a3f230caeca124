"""The holding-cost calculator."""

import datetime as dt

from PySide6.QtWidgets import QWidget

from desktop.tabs.desk.parts import Entry
from desktop.widgets.basics import column, row
from desktop.widgets.report_view import ReportView
from pricing.book.declaration import Kind
from pricing.desk.swap_points.points import SwapPoints
from pricing.desk.swap_points.reports import Holding, explain_holding
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports.report import Block, Paragraph, Report

_USUAL_NIGHTS = 30


class HoldingCalculator(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._points: SwapPoints | None = None
        self._row = -1
        self.opened = Entry(tr("Opened"), Kind.DATE, 10, above=True)
        self.closed = Entry(tr("Closed"), Kind.DATE, 10, above=True)
        self.lots = Entry(tr("Lots"), Kind.NUMBER, 4, above=True)
        self.lots.set_hint(1.0)
        self.view = ReportView(tr("Select an instrument to see what holding it costs."))
        self._entries = (self.opened, self.closed, self.lots)
        layout = column(row(*self._entries))
        layout.addWidget(self.view, 1)
        self.setLayout(layout)
        for entry in self._entries:
            entry.changed.connect(self._calculate)

    def show_row(self, points: SwapPoints, row: int) -> None:
        self._points, self._row = points, row
        self._calculate()

    def _holding(self, today: dt.date) -> Holding:
        if reason := next((entry.unreadable for entry in self._entries if entry.unreadable), ""):
            raise AliquotError(reason)
        opened, closed, lots = self.opened.cell, self.closed.cell, self.lots.number
        start = opened if isinstance(opened, dt.date) else today
        usual_end = start + dt.timedelta(_USUAL_NIGHTS)
        self.opened.set_hint(today)
        self.closed.set_hint(usual_end)
        return Holding(start, closed if isinstance(closed, dt.date) else usual_end, 1 if lots is None else lots)

    def _calculate(self) -> None:
        points, at = self._points, self._row
        if points is None or at < 0:
            self.view.set_report(None)
            return
        blocks: list[Block]
        try:
            blocks = explain_holding(points, at, self._holding(points.date))
        except AliquotError as refusal:
            blocks = [Paragraph(str(refusal), "error")]
        title, subtitle = tr("Holding {symbol}", symbol=points.symbol[at]), tr("At today's points; a cost is negative.")
        self.view.set_report(Report(title, subtitle, blocks, problems=points.findings.of(at)))
