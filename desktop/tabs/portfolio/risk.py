"""Interest-rate risk, worked out in the background and only as far as it is in view."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from desktop.background import Background
from pricing.reports.report import Report
from pricing.reports.table import Table

if TYPE_CHECKING:
    from pricing.valuation import Valuation

# Durations revalue the book twice, which should not slow a run of edits.
_REST_MS = 400


@dataclass(frozen=True)
class RiskFigures:
    """Key rates revalue the book for every pillar, so `report` is there only when it was asked for."""

    funds: Table
    positions: Table
    report: Report | None


class RiskWork(QObject):
    done = Signal(object)
    stale_changed = Signal(bool)

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self._owner = owner
        self._wanted: tuple[Valuation, str | None, bool] | None = None
        self.background = Background(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start)

    def ask(self, valuation: "Valuation", fund: str | None, key_rates: bool, at_once: bool = False) -> None:
        if self._wanted != (valuation, fund, key_rates):
            self.stop()
            self._wanted = valuation, fund, key_rates
            self._timer.start(0 if at_once else _REST_MS)

    def stop(self) -> None:
        self._wanted = None
        self._timer.stop()
        self.background.cancel()
        self.stale_changed.emit(True)

    def _start(self) -> None:
        if self._wanted is None or not self._owner.isVisible():
            self._wanted = None
            return
        valuation, fund, key_rates = self._wanted

        def work() -> RiskFigures:
            risk = valuation.risk
            return RiskFigures(risk.fund_table, risk.position_table, risk.report(fund) if key_rates else None)

        self.background.run(work, self._deliver)

    def _deliver(self, figures: RiskFigures) -> None:
        self.stale_changed.emit(False)
        self.done.emit(figures)
