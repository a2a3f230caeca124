"""The Portfolio tab's layout, and what leads from a row on the left to its explanation on the right."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QStackedWidget, QWidget

from desktop import figures
from desktop.background import Background
from desktop.document import Document
from desktop.funds import headline, of_fund
from desktop.tabs.portfolio.allocation import Allocation
from desktop.tabs.portfolio.positions import (
    EXPENDABLE,
    UNITS,
    held_row,
    hidden_columns,
    named,
    shown_contributions,
    shown_positions,
    tones,
)
from desktop.tabs.portfolio.risk import RiskWork, durations, key_rates
from desktop.tabs.portfolio.summary import Summary
from desktop.tabs.tab import Tab
from desktop.widgets.basics import MARGIN, Splitter, button, column
from desktop.widgets.cards import Pages
from desktop.widgets.empty import EmptyState
from desktop.widgets.progress import Progress, wait_for
from desktop.widgets.report_view import ReportView
from desktop.widgets.stale import Veil
from desktop.widgets.table_view import TableView
from pricing.language import tr
from pricing.problems import AliquotError, Place, Problem
from pricing.reports.report import Chart, Paragraph, Report
from pricing.reports.table import Table

# In lines of text: a lower tab needs its room for the positions.
_LOW = 28


class PortfolioTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        # The valuation's row for each row of the positions table, and an instrument explained without a row.
        self._rows = np.empty(0, np.int64)
        self._unheld: str | None = None
        self._asked: tuple[str, str | None] | None = None
        self._explained: str | None = None
        self._refreshing = False
        self._explaining = Background(self)
        self._durations, self._key_rates = RiskWork(self, durations), RiskWork(self, key_rates)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        document = self.document
        self.summary, self.allocation = Summary(), Allocation()
        self.positions = TableView("positions", units=UNITS, placeholder=tr("Nothing is held on this date."))
        self.positions.columns.expendable = EXPENDABLE
        self.decaying = TableView("decaying", units=UNITS, placeholder=tr("No share is decaying or about to."))
        self.contributions = TableView(
            "contributions", units=UNITS, placeholder=tr("Nothing here moves with interest rates.")
        )
        self.explanation = ReportView(tr("Select a position to see its rule, formula and inputs."))
        self.key_rates = ReportView()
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
        self._progress = Progress(self._key_rates.background, tr("Key rates"))
        self.left.head.addWidget(self._progress)
        self._edit_button = button(tr("Edit"), self._edit_explained, "link")
        self.right.head.addWidget(self._edit_button)
        self._edit_button.hide()
        self._full = QWidget()
        layout = column(self.summary, margin=MARGIN)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, 6)
        layout.addWidget(Splitter("portfolio", self.left, self.right, shares=(70, 30)), 1)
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
        Veil(self.contributions, self._durations.stale_changed)
        Veil(self.key_rates, self._key_rates.stale_changed)
        self._durations.stale_changed.connect(self.summary.set_risk_stale)
        self._durations.done.connect(self._show_durations)
        self._key_rates.done.connect(self.key_rates.set_report)
        self._progress.cancelled.connect(self._give_up_key_rates)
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
        hidden = hidden_columns(positions, len(funds), self.screen().size().width())
        with self._quietly():
            self.positions.set_table(positions, tones(positions, valuation), hidden)
            self._show_decaying()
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
        make = valuation.risk.report if self.left.choice.current == "risk" else valuation.report
        return wait_for(self, tr("Preparing the report…"), partial(make, fund))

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

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.summary.set_low(self.height() < _LOW * self.fontMetrics().height())

    def hideEvent(self, event: QHideEvent) -> None:
        self._pause_risk(True)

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
        if at < 0 or self._refreshing:
            return
        if view is self.decaying:
            self.positions.select_row(int(np.searchsorted(self._rows, view.table["position"][at])))
            self._show_why()
        else:
            self._select(view.table["id"][at], view.table["fund"][at])

    def _show_why(self) -> None:
        if self.positions.current_row >= 0 or self._unheld:
            self.right.choice.choose("why")

    def _explain(self) -> None:
        valuation, at = self.document.valuation, self.positions.current_row
        self._explained = self.positions.table["id"][at] if at >= 0 else self._unheld
        self._edit_button.setVisible(bool(self._explained) and self.right.choice.current == "why")
        if valuation is None or (at < 0 and not self._unheld):
            self._explaining.cancel()
            self.explanation.set_report(None)
        elif self.right.choice.current == "why":
            by_row = partial(valuation.explain_position, int(self._rows[at])) if at >= 0 else None
            work = by_row or partial(valuation.explain, str(self._unheld))
            self._explaining.run(work, self._show_explanation, self._not_explained)

    def _show_explanation(self, report: Report) -> None:
        if self.left.choice.current == "decaying":
            report = replace(report, blocks=sorted(report.blocks, key=lambda block: not isinstance(block, Chart)))
        self.explanation.set_report(report)

    def _not_explained(self, error: Exception) -> None:
        text = str(error) if isinstance(error, AliquotError) else tr("This value could not be explained.")
        self.explanation.set_report(Report(self._explained or "", blocks=[Paragraph(text, "error")]))
        if not isinstance(error, AliquotError):
            raise error

    def _show_decaying(self) -> None:
        if self.document.valuation is not None:
            table = named(of_fund(self.document.valuation.decay_table, self.document.fund))
            self.decaying.set_table(table, hidden=["id", "fund"] if self.document.fund else ["id"])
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
        self._explain()
        if key == "key_rates":
            self._ask_risk(at_once=True)

    def _ask_risk(self, at_once: bool = False) -> None:
        valuation, fund = self.document.valuation, self.document.fund
        if valuation is None or self.document.stale or not self.isVisible():
            return
        if self.summary.shows_duration or self.left.choice.current == "risk":
            self._durations.ask(valuation, fund, at_once)
        if self.right.choice.current == "key_rates":
            self._key_rates.ask(valuation, fund, at_once)

    def _pause_risk(self, paused: bool) -> None:
        if paused:
            self._durations.stop()
            self._key_rates.stop()
        else:
            self._ask_risk()

    def _show_durations(self, tables: tuple[Table, Table]) -> None:
        funds, positions = tables
        self.summary.set_risk(funds)
        hidden = ["fund"] if self.document.fund or len(funds) == 1 else []
        with self._quietly():
            self.contributions.set_table(
                shown_contributions(positions, self._rows, self.positions.table), hidden=hidden
            )

    def _give_up_key_rates(self) -> None:
        self._key_rates.stop()
        self.right.choice.choose("allocation")

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """A row that becomes current because its table changed was not chosen by the user."""
        self._refreshing = True
        try:
            yield
        finally:
            self._refreshing = False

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
