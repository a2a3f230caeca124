"""An editable table for each kind of market data, beside what is missing and the history of the row in view."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QStackedWidget

from desktop.background import Background
from desktop.document import Document
from desktop.editing.sheet_editor import SheetEditor
from desktop.tabs.market_data.history import history
from desktop.tabs.market_data.lacking import LackingList
from desktop.tabs.tab import Tab
from desktop.widgets.basics import MARGIN, Segments, Splitter, button, column, label, row
from desktop.widgets.cards import Card
from desktop.widgets.plot import Plot
from pricing.book.cells import Cell, parse_cell
from pricing.book.sheets import SHEETS
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Chart, Report

_SHEETS = ("Prices", "FxRates", "Fixings", "Holidays")


class MarketDataTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.editors: dict[str, SheetEditor] = {}
        self._plotted: tuple[str, Mapping[str, Cell]] | None = None
        self.drawing = Background(self)
        self.sheets = Segments({name: tr(SHEETS[name].label) for name in _SHEETS})
        self.only_date = QCheckBox()
        self.lacking, self.plot = LackingList(document), Plot(zoom=True)
        self._hint = label(role="muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.sheets.setMinimumHeight(self.fontMetrics().height() + 12)
        self._stack, plot_card = QStackedWidget(), Card("", self.plot)
        plot_card.body.addWidget(self._hint, 1)
        right = Splitter("market_side", self.lacking, plot_card, shares=(1, 1), vertical=True)
        self._downloads = [
            button(tr("Download ECB rates"), partial(self._download, "ECB")),
            button(tr("Download CNB rates"), partial(self._download, "CNB")),
        ]
        layout = column(row(self.sheets, self.only_date, None, *self._downloads, gap=12), margin=MARGIN)
        layout.addWidget(Splitter("market", Card("", self._stack), right, shares=(3, 2)), 1)
        self.setLayout(layout)
        self.sheets.chosen.connect(self._show_sheet)
        self.only_date.toggled.connect(self._limit)
        self.lacking.chosen.connect(self._plot_lacking)
        document.date_changed.connect(self._limit)
        document.loaded.connect(self._show_sheet)
        self._show_sheet()

    @property
    def editor(self) -> SheetEditor:
        """The table in view."""
        name = self.sheets.current
        if name not in self.editors:
            self.editors[name] = SheetEditor(self.document, name)
            self.editors[name].current_row_changed.connect(partial(self._plot_row, name))
            self._stack.addWidget(self.editors[name])
        return self.editors[name]

    def refresh(self) -> None:
        self.lacking.refresh()
        if self._plotted is None:
            self._plot_row(self.sheets.current, self.editor.current_row)
        else:
            self._plot(*self._plotted)

    def reveal(self, problem: Problem) -> None:
        if problem.place.sheet in _SHEETS:
            self.only_date.setChecked(False)
            self.sheets.choose(problem.place.sheet)
            self.editor.reveal(problem)
            if problem.proposal:
                self._plot_lacking(problem)

    def report(self) -> Report | None:
        table = self.editor.table()
        return Report(table.title, "", [table])

    def _show_sheet(self) -> None:
        self._stack.setCurrentWidget(self.editor)
        self.setFocusProxy(self.editor)
        for one in self._downloads:
            one.setVisible(self.sheets.current == "FxRates")
        self._limit()
        self._plotted = None
        self._plot_row(self.sheets.current, self.editor.current_row)

    def _download(self, publisher: str) -> None:
        from desktop.importing import download_rates

        download_rates(self, self.document, publisher)

    def _limit(self) -> None:
        date, daily = self.document.date, self.sheets.current != "Holidays"
        self.only_date.setText(tr("Only {date}", date=date))
        self.only_date.setVisible(daily)
        self.editor.set_fixed({"date": date} if daily and self.only_date.isChecked() else {})

    def _plot_row(self, name: str, at: int) -> None:
        """Before a row is chosen, the first one's history stands in."""
        sheet = self.document.book[name]
        if name == self.sheets.current and self.isVisible() and (at >= 0 or self._plotted is None):
            if max(at, 0) < len(sheet):
                self._plot(name, sheet.record(max(at, 0)))
            else:
                self.drawing.cancel()
                self._draw(None)

    def _plot_lacking(self, problem: Problem) -> None:
        spec = SHEETS[problem.place.sheet or ""]
        self._plot(spec.name, {name: parse_cell(spec[name], raw) for name, raw in problem.proposal})

    def _plot(self, name: str, record: Mapping[str, Cell]) -> None:
        self._plotted = name, record
        self.drawing.run(partial(history, self.document.book[name], record, self.document.date), self._draw)

    def _draw(self, chart: Chart | None) -> None:
        self.plot.set_chart(chart)
        self.plot.setVisible(chart is not None)
        self._hint.setVisible(chart is None)
        if self.sheets.current == "Holidays":
            self._hint.setText(tr("TARGET, countries and exchanges are built in. List here only the days they lack."))
        else:
            self._hint.setText(tr("Type or paste rows on the left. The history of the row in view is drawn here."))
