"""The Portfolio tab's layout, and what leads from a row on the left to its explanation on the right."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QStackedWidget, QWidget

from desktop import figures
from desktop.background import Background
from desktop.document import Document
from desktop.funds import headline, of_fund
from desktop.tabs.portfolio.allocation import Allocation
from desktop.tabs.portfolio.positions import UNITS, held_row, hidden_columns, shown_positions, tones
from desktop.tabs.portfolio.risk import RiskFigures, RiskWork
from desktop.tabs.portfolio.summary import Summary
from desktop.tabs.tab import Tab
from desktop.widgets.basics import MARGIN, Segments, Splitter, button, column
from desktop.widgets.cards import Card
from desktop.widgets.empty import EmptyState
from desktop.widgets.progress import Progress
from desktop.widgets.report_view import ReportView
from desktop.widgets.stale import Veil
from desktop.widgets.table_view import TableView
from pricing.language import tr
from pricing.problems import AliquotError, Place, Problem
from pricing.reports.report import Paragraph, Report
from pricing.reports.table import Table


class Pages(Card):
    """A card that shows one of several pages."""

    def __init__(self, pages: Mapping[str, tuple[str, QWidget]]) -> None:
        self._stack = QStackedWidget()
        super().__init__("", self._stack)
        self._pages = {key: page for key, (_, page) in pages.items()}
        self.choice = Segments({key: title for key, (title, _) in pages.items()})
        self.head.insertWidget(0, self.choice)
        self.body.setContentsMargins(10, 7, 10, 5)
        self.body.setSpacing(6)
        for page in self._pages.values():
            self._stack.addWidget(page)
        self.choice.chosen.connect(lambda key: self._stack.setCurrentWidget(self._pages[key]))


class PortfolioTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        # The valuation's row for each row of the positions table, and an instrument explained without a row.
        self._rows = np.empty(0, np.int64)
        self._unheld: str | None = None
        self._asked: tuple[str, str | None] | None = None
        self._explained: str | None = None
        self._refreshing = False
        self._explaining, self._risk = Background(self), RiskWork(self)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        document = self.document
        self.summary, self.allocation = Summary(), Allocation()
        self.positions = TableView("positions", units=UNITS, placeholder=tr("Nothing is held on this date."))
        self.decaying = TableView("decaying", units=UNITS, placeholder=tr("No share is decaying or about to."))
        self.contributions = TableView("contributions", units=UNITS)
        self.explanation = ReportView(tr("Select a position to see its rule, formula and inputs."))
        self.key_rates = ReportView(tr("Calculating"))
        self.explanation.tool_row.insertWidget(0, button(tr("Edit"), self._edit_explained, "link"))
        self.left = Pages(
            {
                "positions": (tr("Positions"), self.positions),
                "decaying": (tr("Decaying"), self.decaying),
                "risk": (tr("Interest-rate risk"), self.contributions),
            }
        )
        self.right = Pages(
            {
                "allocation": (tr("Allocation"), self.allocation),
                "why": (tr("Why this value"), self.explanation),
                "key_rates": (tr("Key rates"), self.key_rates),
            }
        )
        self._risk_progress = Progress(self._risk.background, tr("Interest-rate risk"))
        self.left.head.addWidget(self._risk_progress)
        self._full = QWidget()
        layout = column(self.summary, margin=MARGIN)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, 6)
        layout.addWidget(Splitter("portfolio", self.left, self.right, shares=(68, 32)), 1)
        self._full.setLayout(layout)
        self.empty = EmptyState(
            tr("No fund yet"),
            tr(
                "This tab shows each fund's NAV, every position's value, and why it is that value. "
                "Open a workbook, drop one on this window, or enter a fund and what it holds."
            ),
            (tr("Open a workbook…"), document.open_requested.emit),
            (tr("Enter a fund"), self._enter_fund),
            (tr("Open the sample book"), document.sample_requested.emit),
        )
        self._waiting = EmptyState("", tr("Valuing…"))
        self._stack = QStackedWidget()
        for page in (self._waiting, self._full, self.empty):
            self._stack.addWidget(page)
        self.setLayout(column(self._stack))
        self.setFocusProxy(self.positions)

    def _connect(self) -> None:
        document = self.document
        Veil(self._full, document.stale_changed)
        Veil(self.explanation, self._explaining.busy_changed)
        for view in (self.contributions, self.key_rates):
            Veil(view, self._risk.stale_changed, says=False)
        self._risk.stale_changed.connect(self.summary.set_risk_stale)
        self._risk.done.connect(self._show_risk)
        self._risk_progress.cancelled.connect(self._risk_cancelled)
        document.stale_changed.connect(self._pause_risk)
        document.loaded.connect(self._clear)
        self.summary.fund_chosen.connect(document.set_fund)
        self.allocation.chosen.connect(self._list_part)
        self.left.choice.chosen.connect(self._left_chosen)
        self.right.choice.chosen.connect(self._right_chosen)
        self.positions.current_changed.connect(self._position_chosen)
        for view in (self.decaying, self.contributions):
            view.current_changed.connect(partial(self._row_chosen, view))
        for view in (self.positions, self.decaying, self.contributions):
            view.activated.connect(partial(self._edit, view))
            view.menu_opening.connect(partial(self._extend_menu, view))
        self.positions.grid.clicked.connect(self._show_why)

    def refresh(self) -> None:
        valuation, fund = self.document.valuation, self.document.fund
        assert valuation is not None
        funds = of_fund(valuation.fund_table, fund)
        self.summary.set_funds(funds)
        self._stack.setCurrentWidget(self._full if len(funds) or len(valuation.position_table) else self.empty)
        self.summary.repaint()
        self._rows, positions = shown_positions(valuation, fund)
        self._refreshing = True
        try:
            self.positions.set_table(positions, tones(positions, valuation), hidden_columns(positions, len(funds)))
            self._show_decaying()
        finally:
            self._refreshing = False
        self.allocation.set_positions(positions, headline(funds))
        self._ask_risk()
        if self._asked:
            self.explain(*self._asked)
        else:
            self._explain()

    def report(self) -> Report | None:
        if self.document.valuation is None:
            return None
        valuation, fund = self.document.valuation, self.document.fund
        return valuation.risk.report(fund) if self.left.choice.current == "risk" else valuation.report(fund)

    def explain(self, instrument: str, fund: str | None = None) -> None:
        """Select the instrument's position and say why it has its value. It need not be held."""
        document = self.document
        self._asked = (instrument, fund)
        if document.valuation is None or not self.isVisible():
            return
        self._asked = None
        every = document.valuation.position_table
        at = held_row(every, instrument, fund or document.fund)
        if at >= 0 and document.fund not in (None, every["fund"][at]):
            document.set_fund(every["fund"][at])
        self.left.choice.choose("positions")
        self._select(instrument, every["fund"][at] if at >= 0 else None)
        self.positions.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._ask_risk()

    def _select(self, instrument: str, fund: str | None) -> None:
        at = held_row(self.positions.table, instrument, fund)
        if at >= 0:
            self.positions.select_row(at)
        else:
            self.positions.grid.selectionModel().clear()
        self._unheld = None if at >= 0 else instrument
        self._show_why()
        self._explain()

    def _position_chosen(self, at: int) -> None:
        if not self._refreshing:
            self._unheld = None
            self._show_why()
            self._explain()

    def _row_chosen(self, view: TableView, at: int) -> None:
        if at >= 0 and not self._refreshing:
            self._select(view.table["id"][at], view.table["fund"][at])

    def _show_why(self) -> None:
        if self.positions.current_row >= 0 or self._unheld:
            self.right.choice.choose("why")

    def _explain(self) -> None:
        valuation, at = self.document.valuation, self.positions.current_row
        self._explained = self.positions.table["id"][at] if at >= 0 else self._unheld
        if valuation is None or (at < 0 and not self._unheld):
            self._explaining.cancel()
            self.explanation.set_report(None)
        elif self.right.choice.current == "why":
            by_row = partial(valuation.explain_position, int(self._rows[at])) if at >= 0 else None
            work = by_row or partial(valuation.explain, str(self._unheld))
            self._explaining.run(work, self.explanation.set_report, self._not_explained)

    def _not_explained(self, error: Exception) -> None:
        text = str(error) if isinstance(error, AliquotError) else tr("This value could not be explained.")
        self.explanation.set_report(Report(self._explained or "", blocks=[Paragraph(text, "error")]))
        if not isinstance(error, AliquotError):
            raise error

    def _show_decaying(self) -> None:
        if self.document.valuation is not None:
            table = of_fund(self.document.valuation.decay_table, self.document.fund)
            self.decaying.set_table(table)
            title = tr("Decaying: {count}", count=figures.figure(len(table), 0))
            self.left.choice.buttons["decaying"].setText(title)

    def _left_chosen(self, key: str) -> None:
        if key == "risk":
            self.right.choice.choose("key_rates")
        elif self.right.choice.current == "key_rates":
            self.right.choice.choose("why" if self._explained else "allocation")
        if key == "decaying" and len(self.decaying.table):
            at = max(self.decaying.current_row, 0)
            self.decaying.select_row(at)
            self._row_chosen(self.decaying, at)
        self._ask_risk(at_once=True)

    def _right_chosen(self, key: str) -> None:
        if key == "why":
            self._explain()
        elif key == "key_rates":
            self._ask_risk(at_once=True)

    def _ask_risk(self, at_once: bool = False) -> None:
        valuation, key_rates = self.document.valuation, self.right.choice.current == "key_rates"
        in_view = key_rates or self.left.choice.current == "risk" or self.summary.shows_duration
        if valuation is not None and not self.document.stale and in_view:
            self._risk.ask(valuation, self.document.fund, key_rates, at_once)

    def _pause_risk(self, stale: bool) -> None:
        if stale:
            self._risk.stop()
        else:
            self._ask_risk()

    def _show_risk(self, risk: RiskFigures) -> None:
        self.summary.set_risk(risk.funds)
        self._refreshing = True
        try:
            hidden = ["fund"] if self.document.fund or len(risk.funds) == 1 else []
            self.contributions.set_table(of_fund(risk.positions, self.document.fund), hidden=hidden)
        finally:
            self._refreshing = False
        # The contributions stand on the left already.
        blocks = risk.report.blocks if risk.report else ()
        kept = [block for block in blocks if not (isinstance(block, Table) and block.key == risk.positions.key)]
        self.key_rates.set_report(risk.report and replace(risk.report, blocks=kept, problems=()))

    def _risk_cancelled(self) -> None:
        self._risk.stop()
        self.left.choice.choose("positions")
        self._risk.stop()

    def _clear(self) -> None:
        """Another book: nothing of the last one may stay in view."""
        self._unheld = None
        self._stack.setCurrentWidget(self._waiting)
        self.summary.set_risk(None)
        self.key_rates.set_report(None)
        for view in (self.positions, self.decaying, self.contributions):
            view.grid.selectionModel().clear()
            view.clear_filters()
        self.contributions.set_table(self.contributions.table.take(np.empty(0, np.int64)))
        self.left.choice.choose("positions")
        self.right.choice.choose("allocation")

    def _list_part(self, key: str, cell: object) -> None:
        self.left.choice.choose("positions")
        self.positions.clear_filters()
        self.positions.show_only(key, cell)

    def _extend_menu(self, view: TableView, menu: QMenu, at: int) -> None:
        if at >= 0:
            menu.addAction(tr("Edit the instrument"), partial(self._edit, view, at))

    def _edit(self, view: TableView, at: int) -> None:
        if instrument := view.table["id"][at]:
            self.document.instrument_requested.emit(instrument)

    def _edit_explained(self) -> None:
        if self._explained:
            self.document.instrument_requested.emit(self._explained)

    def _enter_fund(self) -> None:
        self.document.fix_requested.emit(Problem("notice", "no_fund", tr("Enter a fund"), place=Place("Funds")))
