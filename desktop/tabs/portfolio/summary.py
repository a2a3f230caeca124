"""The headline figures: four cards for one fund, a card each for a few, and a table for many."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from desktop import figures
from desktop.funds import fund_title, without_totals
from desktop.tabs.portfolio.basis import Basis
from desktop.widgets.basics import column, label, row
from desktop.widgets.cards import Card, FigureCard
from desktop.widgets.stale import Veil
from desktop.widgets.table_view import TableView
from pricing.language import tr
from pricing.reports.table import Table

_MOST_CARDS = 4
_MOST_LINES = 5
Record = Mapping[str, Any]


def _number(record: Record | None, key: str, decimals: int) -> str:
    value = record[key] if record else None
    return figures.figure(float("nan") if value is None else value, decimals)


def _show_nav(card: FigureCard, fund: Record, note: str) -> None:
    if fund["complete"]:
        card.set_figure(figures.cash(fund["nav"], fund["currency"]), note)
    else:
        valued = f"{_number(fund, 'valued', 2)} {fund['currency'] or ''}"
        card.set_figure(tr("No NAV"), tr("Incomplete. Valued so far: {sum}", sum=valued), "error")


class FundCard(FigureCard):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__("")
        self._fund: Record = {}
        self.basis, self.duration = Basis(brief=True), label("", "muted")
        self.head.addWidget(self.duration)
        self.body.insertSpacing(3, 5)
        self.body.insertWidget(4, self.basis)
        self.figure.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.setObjectName("fund")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setToolTip(tr("Show only this fund"))

    def set_fund(self, fund: Record) -> None:
        self._fund = fund
        self.set_title(fund_title(fund))
        unit_value = tr("NAV  ·  Unit value {value}", value=_number(fund, "unit_value", 6))
        _show_nav(self, fund, tr("NAV") if fund["unit_value"] is None else unit_value)
        self.basis.set_fund(fund)

    def set_risk(self, risks: Mapping[str, Record]) -> None:
        risk = risks.get(self._fund.get("fund", ""))
        known = risk is not None and risk["modified_duration"] is not None
        self.duration.setText(tr("Duration {years}", years=_number(risk, "modified_duration", 2)) if known else "")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(self._fund["fund"])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.chosen.emit(self._fund["fund"])
        else:
            super().keyPressEvent(event)


class Summary(QWidget):
    fund_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._funds: list[Record] = []
        self._risks: dict[str, Record] = {}
        self.nav, self.unit_value = FigureCard(tr("Net asset value")), FigureCard(tr("Unit value"))
        self.duration, self.basis = FigureCard(tr("Modified duration")), Basis()
        basis = Card(tr("How it is valued"))
        basis.body.setContentsMargins(14, 9, 14, 6)
        basis.body.addLayout(column(None, self.basis, None))
        self.cards = [FundCard() for _ in range(_MOST_CARDS)]
        self.table = TableView("funds", tools=False)
        self.table.activated.connect(self._activated)
        self._one = _strip({self.nav: 5, self.unit_value: 4, self.duration: 4, basis: 6})
        self._few = _strip(dict.fromkeys(self.cards, 1))
        self._many = Card("", self.table, margin=6)
        self.setLayout(column(self._one, self._few, self._many))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        for card in self.cards:
            card.chosen.connect(self.fund_chosen)
        durations = (self.duration, *(card.duration for card in self.cards))
        self._risk_veils = [Veil(one, says=False) for one in durations]

    @property
    def shows_duration(self) -> bool:
        return 0 < len(self._funds) <= _MOST_CARDS

    def set_funds(self, table: Table) -> None:
        count = len(table)
        funds = self._funds = list(table.records())
        if count == 1:
            self._show_one(funds[0])
        elif count <= _MOST_CARDS:
            for at, card in enumerate(self.cards):
                card.setVisible(at < count)
                if at < count:
                    card.set_fund(funds[at])
        else:
            tones = [None if fund["complete"] else "error" for fund in funds]
            self.table.set_table(without_totals(table), tones)
            self.table.setFixedHeight(self.table.height_for(_MOST_LINES))
        self._one.setVisible(count == 1)
        self._few.setVisible(1 < count <= _MOST_CARDS)
        self._many.setVisible(count > _MOST_CARDS)
        self._show_risk()

    def set_risk(self, funds: Table | None) -> None:
        self._risks = {one["fund"]: one for one in funds.records()} if funds else {}
        self.set_risk_stale(False)
        self._show_risk()

    def set_low(self, low: bool) -> None:
        for card in self.cards:
            card.basis.setHidden(low)

    def set_risk_stale(self, stale: bool) -> None:
        for veil in self._risk_veils:
            veil.set_stale(stale)

    def _show_one(self, fund: Record) -> None:
        _show_nav(self.nav, fund, fund_title(fund))
        if fund["units"] is None:
            note = tr("The fund has no units entered")
        else:
            note = tr("Units: {count}", count=figures.figure(fund["units"], _unit_decimals(fund["units"])))
        self.unit_value.set_figure(_number(fund, "unit_value", 6), note)
        self.basis.set_fund(fund)

    def _show_risk(self) -> None:
        for card in self.cards:
            card.set_risk(self._risks)
        if len(self._funds) == 1:
            fund = self._funds[0]
            risk = self._risks.get(fund["fund"])
            if not fund["complete"]:
                self.duration.set_figure("–", tr("It needs a NAV"))
            elif risk is None:
                self.duration.set_figure("…", tr("Calculating"))
            else:
                note = tr("DV01 {amount} {currency}", amount=_number(risk, "dv01", 2), currency=fund["currency"])
                self.duration.set_figure(_number(risk, "modified_duration", 4), note)

    def _activated(self, at: int) -> None:
        self.fund_chosen.emit(self.table.table["fund"][at])


def _unit_decimals(units: float) -> int:
    return len(f"{units:.6f}".rstrip("0").partition(".")[2])


def _strip(cards: Mapping[Any, int]) -> QWidget:
    """Cards of one height, side by side in the given proportions."""
    strip, layout = QWidget(), row()
    for card, share in cards.items():
        card.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        layout.addWidget(card, share)
    strip.setLayout(layout)
    strip.hide()
    return strip
