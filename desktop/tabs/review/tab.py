"""One page for each of the reviewer's questions."""

from PySide6.QtWidgets import QStackedWidget

from desktop.document import Document
from desktop.tabs.review.attribution import AttributionPage
from desktop.tabs.review.checks import ChecksPage
from desktop.tabs.review.journal import Journal
from desktop.tabs.review.overrides import OverridesPage
from desktop.tabs.review.page import Page
from desktop.tabs.review.reconciliation import ReconciliationPage
from desktop.tabs.review.sealing import SealingPage, SignOffPage
from desktop.tabs.review.what_if import HistoryPage, ScenariosPage
from desktop.tabs.tab import Tab
from desktop.widgets.basics import MARGIN, ElidedLabel, Segments, button, column, row
from desktop.widgets.empty import EmptyState
from pricing.language import mark, tr
from pricing.problems import Problem
from pricing.reports.report import Report

# Each page's name, the question that it answers, and its class.
_PAGES: dict[str, tuple[str, str, type[Page]]] = {
    "checks": (mark("Checks"), mark("Is anything suspicious?"), ChecksPage),
    "reconcile": (mark("Reconcile"), mark("Do we agree with them?"), ReconciliationPage),
    "attribute": (mark("NAV move"), mark("Why did the NAV move?"), AttributionPage),
    "scenarios": (mark("Scenarios"), mark("What if?"), ScenariosPage),
    "history": (mark("Over time"), mark("What were today's holdings worth?"), HistoryPage),
    "overrides": (mark("Overrides"), mark("What was agreed?"), OverridesPage),
    "sign_off": (mark("Sign-off"), mark("What is accepted, and what is queried?"), SignOffPage),
    "sealed": (mark("Sealed runs"), mark("Can we show this in five years?"), SealingPage),
}


class ReviewTab(Tab):
    """A page is built when it is first chosen, and only the one in view does any work."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.journal = Journal(document, self)
        self._pages: dict[str, Page] = {}
        self.choice = Segments({key: tr(title) for key, (title, _, _) in _PAGES.items()})
        self._question = ElidedLabel("", "heading")
        self.export_button = button(tr("Export…"), self.export)
        self.empty = EmptyState(
            tr("Nothing to review yet"),
            tr(
                "This tab checks a valuation for suspicious inputs, reconciles it with the other side's, "
                "explains why the NAV moved, and seals it for the record."
            ),
            (tr("Open a workbook…"), document.open_requested.emit),
            (tr("Open the sample book"), document.sample_requested.emit),
        )
        self._stack = QStackedWidget()
        self._stack.addWidget(self.empty)
        layout = column(row(self.choice, None, self._question, self.export_button, gap=12), margin=MARGIN)
        layout.addWidget(self._stack, 1)
        self.setLayout(layout)
        self.export_button.setEnabled(False)
        self.choice.chosen.connect(self.refresh)

    def page(self, key: str) -> Page:
        if key not in self._pages:
            page = self._pages[key] = _PAGES[key][2](self.document, self.journal)
            page.answered.connect(lambda: self.export_button.setEnabled(self.report() is not None))
            self._stack.addWidget(page)
        return self._pages[key]

    def refresh(self) -> None:
        key, valuation = self.choice.current, self.document.valuation
        self._question.setText(tr(_PAGES[key][1]))
        if valuation is None:
            return
        if len(valuation.fund_table) or self.journal.runs or self._has_own_rows():
            self._stack.setCurrentWidget(self.page(key))
            self.page(key).catch_up()
        else:
            self._stack.setCurrentWidget(self.empty)
        self.export_button.setEnabled(self.report() is not None)

    def reveal(self, problem: Problem) -> None:
        key = "scenarios" if problem.place.sheet == "Scenarios" else "checks"
        self.choice.choose(key)
        self.page(key).reveal(problem)

    def report(self) -> Report | None:
        page = self._stack.currentWidget()
        return page.report if isinstance(page, Page) else None

    def _has_own_rows(self) -> bool:
        return any(len(self.document.book[name]) for name in ("Limits", "Scenarios"))
