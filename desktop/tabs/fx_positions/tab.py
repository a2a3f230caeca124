"""Positions by currency with their chart, what each is made of, and the items that no valuation sees."""

import math
from collections.abc import Callable

import numpy as np

from desktop import figures
from desktop.document import Document
from desktop.tabs.desk.parts import Views
from desktop.tabs.desk.tab import DeskTab
from desktop.widgets.basics import Splitter, button, row
from desktop.widgets.cards import Card, FigureCard
from desktop.widgets.plot import Plot
from desktop.widgets.report_view import ReportView
from desktop.widgets.table_view import TableView
from pricing.book.sheets import INSTRUMENTS
from pricing.decree.appraisal import Appraisal
from pricing.desk.fx_positions import reports
from pricing.desk.fx_positions.positions import ITEM, FxPositions
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Report
from pricing.reports.table import Table, money
from pricing.reports.words import MISSING


class FxPositionsTab(DeskTab[FxPositions]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        # The positions and the parts that the two tables show.
        self._rows = self._parts = np.zeros(0, np.int64)
        titles = (tr("Overall position"), tr("Net longs"), tr("Net shorts"), tr("Capital charge"))
        self.cards = self.overall, self.longs, self.shorts, self.charge = [FigureCard(title) for title in titles]
        hint = tr("Nothing is exposed to a foreign currency.")
        self.table = TableView("fx_positions", tools=False, identity=("fund", "currency"), placeholder=hint)
        self.parts = TableView("fx_parts", identity=("fund", "currency", "id", "basis"), placeholder=hint)
        self.plot, self.items = Plot(), self.add_editor("FxItems")
        self.of_fund = ReportView(tr("Select a position to see its fund's overall position."))
        self.of_part = ReportView(tr("Select a row under “Made of” to see why it counts."))
        self.of_part.tool_row.insertWidget(
            0, button(tr("Its value"), lambda: self._open(self.parts.current_row), "link")
        )
        self.below = Views(
            {"parts": (tr("Made of"), lambda: self.parts), "items": (tr("Other items"), lambda: self.items)}
        )
        self.side = Views(
            {"fund": (tr("Overall position"), lambda: self.of_fund), "part": (tr("Selected row"), lambda: self.of_part)}
        )
        card = Card(tr("Positions by currency"), self.table)
        card.head.addWidget(button(tr("Export…"), self.export, "link"))
        left = Splitter("fx_left", card, self.below, shares=(49, 51), vertical=True)
        right = Splitter("fx_right", Card("", self.plot), self.side, shares=(49, 51), vertical=True)
        text = tr(
            "How much each fund gains or loses with each foreign currency, as the Czech National Bank measures it. "
            "Holdings and derivatives count by themselves; enter here what no valuation sees."
        )
        body = Splitter("fx", left, right, shares=(60, 40))
        self.lay_out(row(*self.cards), body, tr("No positions yet"), text, tr("Add an item"))
        self.table.current_changed.connect(self._show_position)
        self.parts.current_changed.connect(self._show_part)
        self.parts.grid.clicked.connect(lambda: self.side.segments.choose("part"))
        self.parts.activated.connect(self._open)

    def is_empty(self) -> bool:
        return not any(len(self.document.book[name]) for name in (*INSTRUMENTS, "Positions", "FxItems"))

    def first_step(self) -> None:
        self.below.segments.choose("items")
        self.items.select(None, "fund")

    def work(self) -> Callable[[], FxPositions]:
        book, date, valuation = self.document.book, self.document.date, self.document.valuation
        known = valuation.appraisal if valuation and valuation.book is book and valuation.date == date else None
        return lambda: FxPositions(Appraisal(book, date) if known is None else known)

    def show_result(self, result: FxPositions) -> None:
        fund = self.document.fund
        self._rows = np.flatnonzero(result.fund.among(fund) if fund else result.fund.given)
        signs = ["error" if math.isnan(net) else None for net in result.net[self._rows].tolist()]
        self.table.set_table(reports.position_table(result).take(self._rows), signs)
        if self.table.current_row < 0 and len(self._rows):
            # The first position of the fund with the most currencies.
            funds = result.fund_row[self._rows]
            self.table.select_row(int(np.argmax(funds == np.bincount(funds).argmax())))
        counted = np.where(result.left_out, np.nan, result.item_values)
        self.items.set_computed(Table.of("items", "", [(money("position", tr("Position")), counted)]))
        self.tell_problems(result.problems(fund))
        self._show_position()

    def reveal(self, problem: Problem) -> None:
        self.start()
        self.below.segments.choose("items")
        self.items.reveal(problem)

    def report(self) -> Report | None:
        return reports.fx_report(self.result, self.document.fund, itemised=True) if self.result else None

    def _show_position(self) -> None:
        if (positions := self.result) is None:
            return
        at = self.table.current_row
        rows = self._rows[at : at + 1] if at >= 0 else self._rows[:0]
        in_view = np.flatnonzero(
            positions.funds.among(self.document.fund) if self.document.fund else positions.funds.given
        )
        fund = int(next(iter((*positions.fund_row[rows], *in_view)), -1))
        self._parts = reports.parts_of(positions, rows)
        unknown = np.isnan(positions.parts.amount[self._parts])
        signs = np.where(unknown, "error", None).tolist() if unknown.any() else None  # type: ignore[call-overload]
        self.parts.set_table(reports.part_table(positions, self._parts), signs, ("fund", "currency"))
        self._show_part(self.parts.current_row)
        self.plot.set_chart(reports.position_chart(positions, fund) if fund >= 0 else None)
        self.of_fund.set_report(reports.explain_overall(positions, fund) if fund >= 0 else None)
        self._show_cards(positions, fund)

    def _show_cards(self, positions: FxPositions, fund: int) -> None:
        self.overall.set_title(
            tr("Overall position of {fund}", fund=positions.funds[fund]) if fund >= 0 else tr("Overall position")
        )
        if fund < 0 or not positions.complete[fund]:
            for card in self.cards:
                card.set_figure(MISSING, tr("A position is not known") if fund >= 0 else "", "error")
            return
        home, limit = positions.home[fund], positions.limit[fund]
        shown = (positions.overall, positions.net_longs, positions.net_shorts)
        for card, values in zip(self.cards, shown, strict=False):
            share = positions.share_of_nav(values[[fund]], np.array([fund]))[0]
            note = "" if math.isnan(share) else tr("{share} of NAV", share=figures.percent(share, 2))
            card.set_figure(figures.cash(values[fund], home), note)
        if math.isnan(limit):
            self.charge.set_figure(MISSING, tr("The fund has no own funds"))
        else:
            above, within = tr("8 %, as it is above 2 % of own funds"), tr("Within 2 % of own funds")
            self.charge.set_figure(
                figures.cash(positions.charge[fund], home), above if positions.charge[fund] else within
            )

    def _show_part(self, at: int) -> None:
        known = self.result is not None and 0 <= at < len(self._parts)
        self.of_part.set_report(
            reports.explain_part(self.result, int(self._parts[at])) if self.result and known else None
        )

    def _open(self, at: int) -> None:
        """An item's row, or the explanation of a position's value."""
        if self.result is None or not 0 <= at < len(self._parts):
            return
        parts, part, sheet = self.result.parts, self._parts[at], self.document.book["FxItems"]
        id, fund = parts.ids[part], parts.fund[part]
        if parts.basis[part] != ITEM:
            self.document.explanation_requested.emit(id, fund)
            return
        self.below.segments.choose("items")
        rows = np.flatnonzero(sheet.labels("id").among(id) & sheet.labels("fund").among(fund)).tolist()
        self.items.select(next(iter(rows), None), "amount")
