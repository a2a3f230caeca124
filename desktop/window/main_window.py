"""The frame around the tabs. It routes each request of the document to the tab that answers it."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QFrame,
    QMainWindow,
    QMenuBar,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from desktop import figures, theme
from desktop.document import Document
from desktop.editing.notes import in_words
from desktop.settings import recall, remember
from desktop.tabs import catalogue
from desktop.tabs.catalogue import TABS
from desktop.tabs.tab import Tab
from desktop.widgets.basics import MARGIN, Banner, ElidedLabel, Splitter, button, column, label
from desktop.widgets.scroller import Scroller
from desktop.widgets.stale import Veil
from desktop.window.files import SAMPLE, Files
from desktop.window.header import DateChooser, FundChooser, Header, NavDisplay
from desktop.window.manual import FIRST_PAGE, Manual
from desktop.window.menus import Menus
from desktop.window.problems import COUNTS, ProblemsPanel
from desktop.window.search import Search
from pricing.book.sheets import SHEETS
from pricing.language import tr
from pricing.problems import Problem

if TYPE_CHECKING:
    from desktop.tabs.instruments import InstrumentsTab
    from desktop.tabs.portfolio import PortfolioTab

# A screen of 1366 by 768 at 150 %, less the task bar and the title.
_SMALLEST = (900, 440)
# Tabs with panes one above another. In fewer lines they scroll, rather than shrink until no row is left in a pane.
_STACKED, _STACKED_LINES = ("curves", "swap_points", "margin", "fx_positions", "benchmark"), 29


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        document = self.document = Document(parent=self)
        # First to hear of new figures, so first to paint them.
        self.nav = NavDisplay(document)
        self.date_chooser, self.fund_chooser = DateChooser(document), FundChooser(document)
        self.files = Files(self, document)
        self.problems = ProblemsPanel(document)
        self.menus = Menus(self)
        self.tabs: dict[str, Tab] = {}
        self.manual: Manual | None = None
        self._just_loaded = False
        self._lay_out()
        self._connect()
        self.setAcceptDrops(True)
        self._restore()
        self._name()
        self.show_tab("portfolio").setFocus()

    def _lay_out(self) -> None:
        self._stack = QStackedWidget()
        # A tab that wants more room than the screen has must not push the window off it.
        self._stack.setMinimumSize(1, 1)
        self._scroller = Scroller(self._stack)
        self._scroller.setMinimumSize(400, 240)
        self._failure = Banner()
        self._failure_veil = Veil(self._stack, says=False)
        self._lower = QWidget()
        self._lower.setLayout(column(self.problems))
        self._lower.setContentsMargins(MARGIN, 0, MARGIN, MARGIN - 2)
        panes = Splitter("problems", self._scroller, self._lower, shares=(78, 22), vertical=True)
        panes.setHandleWidth(3)
        centre = QWidget()
        layout = column(self._header(), self.files.banner, self._failure, gap=0)
        layout.addWidget(panes, 1)
        centre.setLayout(layout)
        self.setCentralWidget(centre)
        self._first_problem, self._file_state = ElidedLabel("", "muted"), label("", "muted")
        self._first_problem.setContentsMargins(MARGIN, 0, MARGIN, 0)
        self._file_state.setContentsMargins(0, 0, MARGIN, 0)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().addWidget(self._first_problem, 1)
        self.statusBar().addPermanentWidget(self._file_state)

    def _header(self) -> QFrame:
        self.tab_bar = QTabBar(expanding=False)
        for entry in TABS.values():
            self.tab_bar.addTab(tr(entry.title))
        self.problem_count = button("", self.toggle_problems, "tally")
        self.menus.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        find = button(f"{tr('Find')}  Ctrl+K", self.search, "segment")
        find.setIcon(theme.icon("search"))
        return Header(
            self.menus, self.date_chooser, self.fund_chooser, find, self.problem_count, self.tab_bar, self.nav
        )

    def _connect(self) -> None:
        document = self.document
        self.tab_bar.currentChanged.connect(lambda at: self.show_tab(list(TABS)[at]))
        document.fix_requested.connect(self._fix)
        document.explanation_requested.connect(self._explain)
        document.instrument_requested.connect(self._edit_instrument)
        document.book_changed.connect(self._name)
        document.workspace_changed.connect(self._name)
        document.loaded.connect(self._loaded)
        document.failed.connect(self._tell_failure)
        document.valued.connect(self._tell_failure)
        self.problems.counted.connect(self._count_problems)
        self.problems.close_requested.connect(self.toggle_problems)
        self.files.keeper.failed.connect(self._tell_unkept)

    def begin(self, file: Path | None) -> None:
        """Appear, and as soon as events run, offer unsaved work, else open `file`, else the sample."""

        def open_first() -> None:
            try:
                self.files.begin(file)
            finally:
                portfolio.show()
                portfolio.setFocus()

        # Meanwhile the tab would say that there is no fund.
        portfolio = self.show_tab("portfolio")
        portfolio.hide()
        self.show()
        QTimer.singleShot(0, self, open_first)

    def menuBar(self) -> QMenuBar:
        return self.menus

    @property
    def tab(self) -> Tab | None:
        """The tab in front."""
        return self.tabs.get(list(TABS)[self.tab_bar.currentIndex()])

    def show_tab(self, name: str) -> Tab:
        """Bring a tab of `catalogue.TABS` to the front, building it the first time."""
        try:
            if new := name not in self.tabs:
                self.tabs[name] = catalogue.build(name, self.document)
                self._stack.addWidget(self.tabs[name])
            self._stack.setCurrentWidget(self.tabs[name])
            self._scroller.set_least_height(_STACKED_LINES * self.fontMetrics().height() if name in _STACKED else 0)
            self._failure_veil.raise_()
            # Qt would choose the first field or the date, where a stray key changes the figures.
            if (new or not self.tabs[name].isAncestorOf(self.focusWidget())) and not self.tab_bar.hasFocus():
                self.tabs[name].setFocus()
        finally:
            front = (at for at, one in enumerate(TABS) if self.tabs.get(one) is self._stack.currentWidget())
            self.tab_bar.blockSignals(True)
            self.tab_bar.setCurrentIndex(next(front, 0))
            self.tab_bar.blockSignals(False)
        return self.tabs[name]

    def toggle_problems(self) -> None:
        self._show_problems(self._lower.isHidden())
        remember("window/problems", self._lower.isVisible())
        if self._lower.isVisible():
            self.problems.list.setFocus()

    def search(self) -> Search:
        dialog = Search(self, self.document)
        dialog.open()
        return dialog

    def show_manual(self, section: str = "") -> None:
        self.manual = self.manual or Manual(self)
        self.manual.show_page(FIRST_PAGE, section)

    def choose_import(self) -> None:
        from desktop import importing

        names, _ = QFileDialog.getOpenFileNames(self, tr("Import"), recall("folders/import", str(Path.home())))
        for path in map(Path, names):
            remember("folders/import", str(path.parent))
            importing.import_file(self, self.document, path)

    def download_rates(self, publisher: str) -> None:
        from desktop import importing

        importing.download_rates(self, self.document, publisher)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _paths(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Later, because the program that the files came from waits until this returns.
        QTimer.singleShot(0, self, partial(self._take, _paths(event.mimeData())))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        remember("window/geometry", bytes(self.saveGeometry().data()).hex())
        self.files.release()
        if self.manual:
            self.manual.close()
        event.accept()

    def _take(self, paths: list[Path]) -> None:
        """Open the first book among dropped files, then import the files that are not books."""
        from desktop import importing

        books = [path for path in paths if importing.is_book(path)]
        if not books or self.files.open(books[0]):
            for path in paths:
                if path not in books:
                    importing.import_file(self, self.document, path)

    def _restore(self) -> None:
        self.setMinimumSize(*_SMALLEST)
        if not self.restoreGeometry(QByteArray.fromHex(recall("window/geometry", "").encode())):
            room = self.screen().availableGeometry()
            self.resize(min(room.width(), 1500), min(room.height(), 920))
            if room.width() <= 1500:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self._show_problems(recall("window/problems", False))

    def _fix(self, problem: Problem) -> None:
        if problem.place.sheet in SHEETS:
            self.show_tab(catalogue.tab_of_sheet(problem.place.sheet)).reveal(problem)
        elif problem.id:
            self._edit_instrument(problem.id)

    def _explain(self, instrument: str, fund: str) -> None:
        cast("PortfolioTab", self.show_tab("portfolio")).explain(instrument, fund or None)

    def _edit_instrument(self, instrument: str) -> None:
        cast("InstrumentsTab", self.show_tab("instruments")).select(instrument)

    def _loaded(self) -> None:
        self._just_loaded = True

    def _name(self) -> None:
        document = self.document
        self.setWindowTitle(f"{self.files.name.replace('[*]', '[*][*]')}[*] – Aliquot")
        self.setWindowModified(document.modified)
        if document.read_only:
            state = tr("Read-only")
        elif document.modified:
            state = tr("Unsaved changes")
        elif document.source == SAMPLE:
            state = tr("Sample book: all figures are illustrative")
        elif document.workspace:
            state = tr("Saved")
        else:
            state = tr("Imported from {file}", file=document.source.name) if document.source else ""
        self._file_state.setText(state)

    def _count_problems(self) -> None:
        counts, valued = self.problems.counts, self.document.valuation is not None
        present = [severity for severity in COUNTS if counts[severity]]
        told = (f"{theme.SIGNS[one]} {tr(COUNTS[one], count=figures.figure(counts[one], 0))}" for one in present)
        self.problem_count.setText(
            "    ".join(told) or (f"{theme.SIGNS['good']} {tr('No problems')}" if valued else "…")
        )
        theme.set_role(self.problem_count, f"tally-{present[0] if present else 'good'}")
        # A book that opens with errors shows them. Later ones must not move the window under the user's typing.
        opens_with_errors = self._just_loaded and valued and counts["error"] > 0
        self._just_loaded &= not valued
        self._show_problems(opens_with_errors or not self._lower.isHidden())

    def _show_problems(self, shown: bool) -> None:
        self._lower.setVisible(shown)
        self.menus.commands["problems"].setChecked(shown)
        first = None if shown else next(iter(self.problems.problems), None)
        self._first_problem.setText(in_words(first) if first else "")

    def _tell_failure(self) -> None:
        failed = self.document.valuation is None
        text = tr("The book could not be valued, so any figures below are out of date. Undo the last change.")
        self._failure.tell(text if failed else "", "error")
        self._failure_veil.set_stale(failed)

    def _tell_unkept(self, cause: str) -> None:
        self.statusBar().showMessage(tr("No recovery copy was kept, so save your work. {cause}", cause=cause), 30_000)


def _paths(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
