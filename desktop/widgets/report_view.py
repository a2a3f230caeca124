"""Shows a Report: an explanation or a statement, with its tables and charts."""

from collections.abc import Iterator
from itertools import groupby

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QLabel, QScrollArea, QWidget

from desktop import theme
from desktop.widgets.basics import button, column, label, row
from desktop.widgets.cards import Card
from desktop.widgets.export import announce, export_report
from desktop.widgets.plot import Plot
from desktop.widgets.report_text import Text, rich_text
from desktop.widgets.table_view import TableView
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Block, Chart, Paragraph, Report
from pricing.reports.table import Table

_MOST_LINES = 14
_MOST_PROBLEMS = 20
_PLOT_HEIGHT = 250
_NARROW = 48


class ReportView(QWidget):
    """Put it in a Card. `placeholder` is shown while there is no report; more buttons can go into `tool_row`."""

    def __init__(self, placeholder: str = "", *, heading: bool = True) -> None:
        super().__init__()
        self.report: Report | None = None
        self.parts: list[QWidget] = []
        self._spare: list[QWidget] = []
        self._behind = False
        self.title, self.subtitle = label("", "heading", wrap=True), label("", "muted", wrap=True)
        self._enlarge = button(tr("Enlarge"), self.enlarge, "link")
        tools = self._tools = button(tr("Copy"), self.copy, "link"), button(tr("Export…"), self.export, "link")
        self.tool_row = row(self._enlarge, *tools, gap=0)
        top = row(column(self.tool_row, None))
        top.insertWidget(0, self.title, 1)
        self._head, self._has_heading = QWidget(), heading
        self._head.setLayout(column(top, self.subtitle, gap=0))
        self.placeholder = label(placeholder, "muted", wrap=True)
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._column = column(None, gap=6)
        self._column.setContentsMargins(0, 0, 4, 0)
        page = QWidget()
        page.setLayout(self._column)
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setWidget(page)
        layout = column(self._head, gap=4)
        layout.addWidget(self.scroller, 1)
        layout.addWidget(self.placeholder, 1)
        self.setLayout(layout)
        for one in (self.title, self.subtitle):
            one.setMinimumWidth(1)
            one.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        theme.on_change(self._render)
        self.set_report(None)

    def set_report(self, report: Report | None) -> None:
        """New figures under the same title keep the place that was scrolled to."""
        if not (report and self.report and report.title == self.report.title):
            self.scroller.verticalScrollBar().setValue(0)
        self.report = report
        self.title.setText(report.title if report else "")
        self.subtitle.setText(report.subtitle if report else "")
        self.subtitle.setVisible(bool(report and report.subtitle))
        self._head.setVisible(report is not None and self._has_heading)
        self.scroller.setVisible(report is not None)
        self.placeholder.setVisible(report is None)
        self._render()

    def copy(self) -> None:
        if self.report:
            QGuiApplication.clipboard().setText(str(self.report))
            announce(self, tr("Copied to the clipboard."))

    def export(self) -> None:
        if self.report:
            export_report(self, self.report)

    def enlarge(self) -> QDialog:
        """The report in a window wide enough for its tables. It is modal, so its figures cannot go out of date."""
        dialog, view = QDialog(self), ReportView()
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(self.title.text())
        dialog.setLayout(column(Card("", view, margin=16), margin=8))
        dialog.resize(min(self.window().width() - 60, 1200), self.window().height() - 40)
        view._enlarge.hide()
        view.set_report(self.report)
        dialog.open()
        return dialog

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A narrow pane keeps its room for the title. The enlarged report has the buttons too."""
        for tool in self._tools:
            tool.setHidden(self.width() < _NARROW * self.fontMetrics().horizontalAdvance("0"))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._behind:
            self._render()

    def _render(self) -> None:
        self._behind = not self.isVisible()
        if self._behind:
            return
        # Tables and plots are slow to make, so those of the last report are filled again.
        old, self._spare = self.parts, self.parts + self._spare
        self.parts = list(self._parts(self.report)) if self.report else []
        if self.parts != old:
            for part in old:
                self._column.removeWidget(part)
            for part in self._spare:
                part.hide()
            for at, part in enumerate(self.parts):
                self._column.insertWidget(at, part)
                part.show()

    def _parts(self, report: Report) -> Iterator[QWidget]:
        for is_text, run in groupby(_blocks(report), lambda block: isinstance(block, Text)):
            blocks = list(run)
            if is_text:
                yield self._part(_Words, rich_text([block for block in blocks if isinstance(block, Text)]))
            for block in blocks:
                if isinstance(block, Table):
                    yield self._part(_TableBlock, block)
                elif isinstance(block, Chart):
                    yield self._part(_ChartBlock, block)

    def _part(self, kind: "type[_Words | _TableBlock | _ChartBlock]", content: object) -> QWidget:
        part = next((one for one in self._spare if isinstance(one, kind)), None)
        if part is None:
            part = kind()
        else:
            self._spare.remove(part)
        part.fill(content)  # type: ignore[arg-type]
        return part


def _blocks(report: Report) -> Iterator[Block]:
    """The report's blocks with the problems that they do not tell themselves: notices last, the rest first."""
    told = " ".join(block.text for block in report.blocks if isinstance(block, Paragraph))
    untold = [] if "problems" in report.tables else [one for one in report.problems if one.message not in told]
    yield from _told([one for one in untold if one.severity != "notice"])
    yield from report.blocks
    yield from _told([one for one in untold if one.severity == "notice"])


def _told(problems: list[Problem]) -> Iterator[Paragraph]:
    for problem in problems[:_MOST_PROBLEMS]:
        yield Paragraph(str(problem), problem.severity)
    if len(problems) > _MOST_PROBLEMS:
        yield Paragraph(tr("More problems: {count}", count=len(problems) - _MOST_PROBLEMS), "notice")


class _Words(QLabel):
    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setMinimumWidth(1)

    def fill(self, text: str) -> None:
        self.setText(text)


class _TableBlock(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.note = label("", "caption", wrap=True), label("", "muted", wrap=True)
        self.view = TableView(tools=False, placeholder=tr("None"))
        self.view.grid.resized.connect(self._fit, Qt.ConnectionType.QueuedConnection)
        layout = column(self.title, self.view, self.note, gap=3)
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)

    def fill(self, table: Table) -> None:
        for one, text in ((self.title, table.title), (self.note, table.note)):
            one.setText(text)
            one.setVisible(bool(text))
        if table.key != self.view.table.key:
            self.view.model.choices.sort = None
            self.view.model.choices.only.clear()
            self.view.grid.selectionModel().clear()
        self.view.set_table(table)
        self._fit()

    def _fit(self) -> None:
        scrolls = self.view.model.rowCount() > _MOST_LINES
        policy = Qt.ScrollBarPolicy.ScrollBarAsNeeded if scrolls else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        self.view.grid.setVerticalScrollBarPolicy(policy)
        self.view.grid.setMinimumHeight(1)
        self.view.setFixedHeight(self.view.height_for(_MOST_LINES))


class _ChartBlock(Plot):
    """Drawn a moment after the words, which need not wait for it."""

    def __init__(self) -> None:
        super().__init__()
        self._next: Chart | None = None
        self._timer = QTimer(self, singleShot=True, interval=30)
        self._timer.timeout.connect(self._draw_next)
        self.setFixedHeight(_PLOT_HEIGHT)
        self.setContentsMargins(0, 6, 0, 0)

    def fill(self, chart: Chart) -> None:
        self._next = chart
        self._timer.start()

    def _draw_next(self) -> None:
        self.set_chart(self._next)
