"""What the window asks of a tab."""

from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from desktop.document import Document
from desktop.widgets.export import export_report
from pricing.problems import Problem
from pricing.reports.report import Report


class Tab(QWidget):
    """A tab is built when it is first shown, and refreshed only while it is visible."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._behind = True
        document.valued.connect(self._catch_up)
        document.fund_changed.connect(self._catch_up)

    def refresh(self) -> None:
        """Show `document.valuation`, which is not None here."""

    def reveal(self, problem: Problem) -> None:
        """Go to the cell or field that fixes a problem on one of this tab's sheets."""

    def report(self) -> Report | None:
        """What File > Export writes while this tab is in front."""
        return None

    def export(self) -> None:
        """For an Export button on the tab itself."""
        if report := self.report():
            export_report(self, report)

    def write(self, report: Report, path: Path) -> None:
        """Write that report. This runs off the UI thread."""
        from pricing.files.writing import write_report

        write_report(report, path)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._behind:
            self._catch_up()

    def _catch_up(self) -> None:
        self._behind = not self.isVisible() or self.document.valuation is None
        if not self._behind:
            self.refresh()
