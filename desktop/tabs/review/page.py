"""What the review's pages share: an answer worked out off the UI thread, with the explanation beside it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout, QWidget

from desktop.background import Background
from desktop.document import Document
from desktop.tabs.review.inspector import Inspector
from desktop.tabs.review.journal import Journal
from desktop.widgets.basics import Banner, Splitter, column, row
from desktop.widgets.cards import Card, Pages
from desktop.widgets.progress import Progress
from desktop.widgets.stale import Veil
from desktop.widgets.table_view import TableView
from pricing.files import review_sample
from pricing.language import tr
from pricing.problems import SEVERITIES, AliquotError, Problem
from pricing.reports.report import Block, Paragraph, Report
from pricing.reports.table import Table
from pricing.valuation import Valuation

Row = dict[str, Any]
Work = Callable[[], Report]


class Page(QWidget):
    """A subclass gives the `work` that answers its question, and shows the answer in `fill`."""

    answered = Signal()

    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__()
        self.document, self.journal = document, journal
        self.report: Report | None = None
        self.background, self.banner = Background(self), Banner()
        self.inspector = Inspector(document, journal)
        self.progress = Progress(self.background)
        self._views: list[TableView] = []
        self._chosen: TableView | None = None
        self._asked: tuple[Valuation | None, str | None] | None = None
        self._source, self._filling = document.source, False
        self.column = column()
        self.setLayout(self.column)
        self.progress.cancelled.connect(self._cancelled)
        document.loaded.connect(self._loaded)

    def work(self, valuation: Valuation, fund: str | None) -> Work | None:
        """What is run off the UI thread; None while something must be chosen first."""
        raise NotImplementedError

    def fill(self, report: Report) -> None:
        raise NotImplementedError

    def details(self, record: Row) -> list[Block]:
        """What stands above the explanation of a chosen row."""
        return []

    def verdict(self, report: Report) -> tuple[str, str]:
        """The banner's text and tone when there is no problem to tell."""
        first = report.blocks[0] if report.blocks else None
        if isinstance(first, Paragraph):
            return first.text, "good" if first.tone == "applied" else first.tone
        return "", "notice"

    def forget(self) -> None:
        """Drop what was chosen for another book."""

    def reveal(self, problem: Problem) -> None:
        """Go to the cell of one of this page's sheets."""

    def lay_out(
        self, name: str, controls: Sequence[QWidget | QLayout], body: QWidget, asides: Mapping[str, tuple[str, QWidget]]
    ) -> QWidget:
        """`body` under its controls on the left; the `asides` and the explanation on the right."""
        self.left = Card()
        self.left.body.addLayout(row(*controls, None, self.progress))
        self.left.body.addWidget(self.banner)
        self.left.body.addWidget(body, 1)
        self.left.body.setSpacing(7)
        self.right = Pages({**asides, "why": (tr("Why this value"), self.inspector)})
        Veil(body, self.background.busy_changed)
        Veil(body, self.document.stale_changed)
        panes = Splitter(f"review/{name}", self.left, self.right, shares=(68, 32))
        self.column.addWidget(panes)
        return panes

    def table_view(self, name: str, placeholder: str, *identity: str, tools: bool = True) -> TableView:
        """A table whose rows lead to their instrument's explanation."""
        view = TableView(f"review/{name}", tools=tools, identity=identity or ("fund", "id"), placeholder=placeholder)
        view.current_changed.connect(partial(self._row_chosen, view))
        view.grid.clicked.connect(partial(self._row_chosen, view))
        view.grid.selectionModel().selectionChanged.connect(partial(self._selection_changed, view))
        view.activated.connect(lambda at: self.activate(record_at(view.table, at)))
        self._views.append(view)
        return view

    def activate(self, record: Row) -> None:
        """A double click, or Enter."""
        if record.get("id"):
            self.document.explanation_requested.emit(record["id"], record.get("fund") or "")

    def open_sample(self) -> bool:
        """Whether the sample book is open now. The window asks first if that would lose work."""
        if self.document.source != review_sample.BOOK:
            self.document.sample_requested.emit()
        return self.document.source == review_sample.BOOK

    def go_to(self, sheet: str, index: float | None, text: str) -> None:
        place = self.document.book[sheet].place(None if index is None else int(index))
        self.document.fix_requested.emit(Problem("notice", "review", text, place=place))

    def one_fund(self) -> Collection[str]:
        """The column to hide when it would say the same in every row."""
        valuation = self.document.valuation
        return ["fund"] if self.document.fund or (valuation and len(valuation.fund_table) == 1) else []

    def catch_up(self) -> None:
        valuation, fund = self.document.valuation, self.document.fund
        if self._asked is None or self._asked[0] is not valuation or self._asked[1] != fund:
            self.ask()

    def ask(self) -> None:
        """Work the answer out again; when the page is next shown, if it is not in view."""
        valuation, fund = self.document.valuation, self.document.fund
        self._asked = None
        if valuation is None or not self.isVisible():
            return
        self._asked = (valuation, fund)
        if work := self.work(valuation, fund):
            self.background.run(work, self._take, self._failed)
        else:
            self.background.cancel()
            self._withdraw("")

    def _take(self, report: Report) -> None:
        self.report, self._filling = report, True
        try:
            self.fill(report)
        finally:
            self._filling = False
        self._tell(report)
        self._inspect()
        self.answered.emit()

    def _tell(self, report: Report) -> None:
        text, tone = self.verdict(report)
        if not report.problems:
            self.banner.tell(text, tone)
            return
        problems = sorted(report.problems, key=lambda one: list(SEVERITIES).index(one.severity))
        first, actions = problems[0], [(tr("Details"), partial(self._list_problems, problems))]
        told = f"{text}  {first.message}".strip()
        self.banner.tell(told, tone if text and first.severity == "notice" else first.severity, *actions)

    def _list_problems(self, problems: list[Problem]) -> None:
        self._chosen = None
        self.inspector.show_report(Report(tr("Problems"), problems=problems))
        self.right.choice.choose("why")

    def _failed(self, error: Exception) -> None:
        self._withdraw(str(error) if isinstance(error, AliquotError) else tr("This could not be worked out."), "error")
        if not isinstance(error, AliquotError):
            raise error

    def _cancelled(self) -> None:
        self._withdraw(tr("Cancelled."), "notice", (tr("Run again"), self.ask))

    def _withdraw(self, text: str, tone: str = "notice", *actions: tuple[str, Callable[[], object]]) -> None:
        """The last answer is not to this question, so it goes."""
        self.report = self._chosen = None
        self.clear()
        self.inspector.show_report(None)
        self.banner.tell(text, tone, *actions)
        self.answered.emit()

    def clear(self) -> None:
        for view in self._views:
            view.set_table(view.table.take(np.zeros(0, np.int64)))

    def _loaded(self) -> None:
        """Reading the same file again keeps what it was compared with."""
        if self.document.source is None or self.document.source != self._source:
            self.forget()
        self._source, self._asked = self.document.source, None
        self.background.cancel()
        self._withdraw("")

    def _row_chosen(self, view: TableView, *_: object) -> None:
        if not self._filling and view.current_row >= 0:
            self._chosen = view
            self.right.choice.choose("why")
            self._inspect()

    def _selection_changed(self, view: TableView, *_: object) -> None:
        if view is self._chosen and not self._filling:
            self.inspector.set_selection(_instruments(view))

    def _inspect(self) -> None:
        view = self._chosen
        if view is None or view.current_row < 0:
            self.inspector.show_report(None)
            return
        record = record_at(view.table, view.current_row)
        self.inspector.explain(self.valuations(), record, self.details(record))
        self.inspector.set_selection(_instruments(view))

    def valuations(self) -> list[Valuation]:
        """Those that may explain a row, the likeliest first."""
        return [self.document.valuation] if self.document.valuation else []


def record_at(table: Table, at: int) -> Row:
    return next(table.take(np.array([at])).records())


def shown(table: Table, *keys: str) -> Table:
    """With these columns first and in view, and the others on request."""
    fields = {one.key: one for one in table.fields}
    rest = [replace(one, detail=True) for one in table.fields if one.key not in keys]
    return replace(table, fields=[*(replace(fields[key], detail=False) for key in keys), *rest])


def named(table: Table) -> Table:
    """With the id standing in for a name that is blank."""
    names = np.where(table["name"].astype(bool), table["name"], table["id"])
    return replace(table, columns={**table.columns, "name": names})


def _instruments(view: TableView) -> list[tuple[str | None, str]]:
    rows = view.selected_rows() if len(view.selected_rows()) else np.array([view.current_row] * (view.current_row >= 0))
    pairs = zip(*(view.table[key][rows.astype(np.int64)] for key in ("fund", "id")), strict=True)
    return list(dict.fromkeys((fund, id) for fund, id in pairs if id))
