"""The curve's rate for any date, with the interpolation of Annex 15(1)."""

import datetime as dt

from PySide6.QtWidgets import QLineEdit

from desktop.editing import spelling
from desktop.widgets.basics import label
from desktop.widgets.cards import Card
from desktop.widgets.report_view import ReportView
from pricing.book.sheets import SHEETS
from pricing.conventions.dates import add_months, tenor_length
from pricing.explain.curve_study import interpolation
from pricing.language import tr
from pricing.market.curves import Curve
from pricing.reports.report import Block, Formula, Paragraph, Report


class RateCalculator(Card):
    def __init__(self) -> None:
        self.view = ReportView(tr("The rate for any date appears here once the curve has a quote."), heading=False)
        super().__init__(tr("Rate calculator"), self.view)
        self._curve: Curve | None = None
        self.maturity = QLineEdit("30M")
        self.maturity.setAccessibleName(tr("Date or tenor"))
        self.maturity.setMaximumWidth(130)
        self.maturity.textChanged.connect(self._calculate)
        self.rate = label(role="heading")
        for part in (label(tr("Date or tenor"), "muted"), self.maturity, self.rate):
            self.head.addWidget(part)

    def show_curve(self, curve: Curve | None) -> None:
        self._curve = curve
        self._calculate()

    def _calculate(self) -> None:
        curve = self._curve
        blocks = self._blocks(curve) if curve and curve.usable else []
        self.view.set_report(Report("", "", blocks) if blocks else None)
        self.rate.setText(next((f"→ {block.result}" for block in blocks if isinstance(block, Formula)), ""))

    def _blocks(self, curve: Curve) -> list[Block]:
        text = self.maturity.text()
        tenor, date = (spelling.typed(SHEETS["Curves"][name], text) for name in ("tenor", "date"))
        if isinstance(tenor, str) and (length := tenor_length(tenor)):
            date = (add_months(curve.as_of, length[0]) + length[1]).item()
        if isinstance(date, dt.date):
            return interpolation(curve, date)
        return [Paragraph(tr("Type a date, or a tenor such as 18M."))]
