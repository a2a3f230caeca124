"""A tab that runs one calculation of its own beside the valuation."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QLayout, QMenu, QStackedWidget, QWidget

from desktop import theme
from desktop.background import Background
from desktop.document import Document
from desktop.editing.sheet_editor import SheetEditor
from desktop.tabs.tab import Tab
from desktop.widgets.basics import MARGIN, Banner, column, menu_text
from desktop.widgets.empty import EmptyState
from desktop.widgets.stale import Veil
from pricing.book.sheets import SHEETS
from pricing.language import tr
from pricing.problems import Problem

Result = TypeVar("Result")
_MOST_IN_MENU = 30


class DeskTab(Tab, Generic[Result]):
    """A subclass gives `work` and `show_result`, and calls `lay_out`. `result` is the one on screen."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.result: Result | None = None
        self.problems: Sequence[Problem] = ()
        self.editors: dict[str, SheetEditor] = {}
        self.calculating = Background(self)
        self.banner = Banner()
        self._pages, self._started = QStackedWidget(), False
        document.loaded.connect(self._restart)

    def work(self) -> Callable[[], Result]:
        """What to run off the UI thread. It must not touch a widget."""
        raise NotImplementedError

    def show_result(self, result: Result) -> None:
        raise NotImplementedError

    def is_empty(self) -> bool:
        raise NotImplementedError

    def first_step(self) -> None:
        """Put the cursor where an empty book's first row is typed."""

    def lay_out(self, top: QLayout, body: QWidget, title: str, text: str, action: str) -> None:
        """`title`, `text` and `action` are for the empty tab."""
        page = QWidget()
        layout = column(top, margin=MARGIN)
        layout.addWidget(body, 1)
        # Below the tables, so that a problem which comes and goes while typing does not push them down.
        layout.addWidget(self.banner)
        page.setLayout(layout)
        sample = (tr("Open the sample"), self.document.sample_requested.emit)
        self.empty = EmptyState(title, text, (action, self._begin), sample)
        self._pages.addWidget(page)
        self._pages.addWidget(self.empty)
        self.setLayout(column(self._pages))
        self._veil = Veil(self._pages)
        for signal in (self.document.stale_changed, self.calculating.busy_changed):
            signal.connect(self._tell_stale)
        self._choose_page()

    def add_editor(self, sheet_name: str, columns: Sequence[str] | None = None) -> SheetEditor:
        editor = self.editors[sheet_name] = SheetEditor(self.document, sheet_name, columns=columns, live=True)
        editor.set_problems(self.problems)
        return editor

    def refresh(self) -> None:
        self._choose_page()
        self.calculating.run(self.work(), self._take)

    def start(self) -> None:
        """Show the tables although the book has nothing for them yet."""
        self._started = True
        self._choose_page()

    def tell_problems(self, problems: Sequence[Problem]) -> None:
        """Marks their cells, and tells the worst with a way to it."""
        self.problems = problems
        for editor in self.editors.values():
            editor.set_problems(problems)
        told = [problem for problem in problems if problem.code != "empty"]
        if not told:
            self.banner.tell("")
            return
        actions: list[tuple[str, Callable[[], object]]] = []
        if told[0].place.sheet in SHEETS:
            actions.append((tr("Go to it"), partial(self.document.fix_requested.emit, told[0])))
        if len(told) > 1:
            actions.append((tr("All problems: {count}", count=len(told)), partial(self._list, told)))
        self.banner.tell(f"{told[0].message} {told[0].remedy}".strip(), told[0].severity, *actions)

    def _list(self, problems: Sequence[Problem]) -> None:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        for problem in problems[:_MOST_IN_MENU]:
            text = menu_text(f"{theme.SIGNS[problem.severity]}  {problem.message}")
            action = menu.addAction(text, partial(self.document.fix_requested.emit, problem))
            action.setEnabled(problem.place.sheet in SHEETS)
        if len(problems) > _MOST_IN_MENU:
            menu.addAction(tr("More problems: {count}", count=len(problems) - _MOST_IN_MENU)).setEnabled(False)
        opener, size = self.banner.buttons[-1], menu.sizeHint()
        menu.popup(opener.mapToGlobal(opener.rect().topRight()) - QPoint(size.width(), size.height()))

    def _take(self, result: Result) -> None:
        self.result = result
        self.show_result(result)

    def _tell_stale(self) -> None:
        self._veil.set_stale(self.document.stale or self.calculating.busy)

    def _begin(self) -> None:
        self.start()
        self.first_step()

    def _restart(self) -> None:
        self.calculating.cancel()
        self.result, self._started = None, False
        self._choose_page()

    def _choose_page(self) -> None:
        self._started |= not self.is_empty()
        self._pages.setCurrentIndex(0 if self._started else 1)


def tones(problems_of_rows: Sequence[Sequence[Problem]]) -> list[str | None]:
    """The sign before each row of a TableView. Notices get none."""
    severities = ({problem.severity for problem in problems} for problems in problems_of_rows)
    return [next((one for one in ("error", "warning") if one in found), None) for found in severities]
