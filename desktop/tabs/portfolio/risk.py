"""Interest-rate risk is worked out in the background, and only as far as it is in view."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from desktop.background import Background
from pricing.reports.report import Report
from pricing.reports.table import Table

if TYPE_CHECKING:
    from pricing.valuation import Valuation

# Risk revalues the book several times, which should not slow a run of edits.
_REST_MS = 400
Progress = Callable[[int, int], None]


def durations(valuation: "Valuation", _fund: str | None, _progress: Progress) -> tuple[Table, Table]:
    """Of the funds and of the positions."""
    return valuation.risk.fund_table, valuation.risk.position_table


def key_rates(valuation: "Valuation", fund: str | None, progress: Progress) -> Report:
    """The risk report without the contributions, which the tab lists beside it."""
    valuation.risk.work_out_key_rates(progress)
    report = valuation.risk.report(fund)
    contributions = report.tables.get(valuation.risk.position_table.key)
    return replace(report, blocks=[block for block in report.blocks if block is not contributions])


class RiskWork(QObject):
    """Runs `work` once for each valuation and fund that it is asked for."""

    done = Signal(object)
    stale_changed = Signal(bool)

    def __init__(self, parent: QObject, work: Callable[["Valuation", str | None, Progress], object]) -> None:
        super().__init__(parent)
        self._work = work
        self._wanted: tuple[Valuation, str | None] | None = None
        self.background = Background(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start)

    def ask(self, valuation: "Valuation", fund: str | None, at_once: bool) -> None:
        if self._wanted != (valuation, fund):
            self.stop()
            self._wanted = valuation, fund
            self._timer.start(0 if at_once else _REST_MS)

    def stop(self) -> None:
        self._wanted = None
        self._timer.stop()
        self.background.cancel()
        self.stale_changed.emit(True)

    def _start(self) -> None:
        if wanted := self._wanted:
            work, progress = self._work, self.background.progress
            self.background.run(lambda: work(*wanted, progress), self._deliver)

    def _deliver(self, result: object) -> None:
        self.stale_changed.emit(False)
        self.done.emit(result)
