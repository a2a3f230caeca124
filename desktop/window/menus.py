"""The menu bar. Every command and its shortcut is here."""

import datetime as dt
import platform
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QMessageBox

from desktop import theme
from desktop.settings import recall, remember
from desktop.tabs.catalogue import TABS
from desktop.widgets.basics import menu_text, message_box
from desktop.window import exports
from desktop.window.files import recent_files
from pricing.files.folders import user_folder
from pricing.language import LANGUAGES, tr
from pricing.version import VERSION

if TYPE_CHECKING:
    from desktop.window.main_window import Window


class Menus(QMenuBar):
    """`commands` holds the actions by name."""

    def __init__(self, window: "Window") -> None:
        super().__init__()
        self._window = window
        self.commands: dict[str, QAction] = {}
        self._file(self.addMenu(tr("&File")))
        self._edit(self.addMenu(tr("&Edit")))
        self._view(self.addMenu(tr("&View")))
        self._help(self.addMenu(tr("&Help")))
        document = window.document
        for signal in (document.stale_changed, document.workspace_changed, document.date_changed):
            signal.connect(self._enable)
        self._enable()

    def _add(self, menu: QMenu, name: str, text: str, act: Callable[[], object], *keys: str) -> QAction:
        action = self.commands[name] = menu.addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: act())
        return action

    def _file(self, menu: QMenu) -> None:
        window, files, add = self._window, self._window.files, partial(self._add, menu)
        add("new", tr("&New"), files.new, "Ctrl+N")
        add("open", tr("&Open…"), files.choose_file, "Ctrl+O")
        add("open_folder", tr("Open a &folder of CSV files…"), files.choose_folder, "Ctrl+Shift+O")
        self.recent = menu.addMenu(tr("Open &recent"))
        self.recent.aboutToShow.connect(self._list_recent)
        add("sample", tr("Open the sample book"), files.open_sample)
        add("reload", tr("Re&load"), files.reload, "F5")
        menu.addSeparator()
        add("save", tr("&Save"), files.save, "Ctrl+S")
        add("save_as", tr("Save &as…"), files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        add("import", tr("&Import…"), window.choose_import, "Ctrl+I")
        add("ecb", tr("Download ECB rates"), partial(window.download_rates, "ECB"))
        add("cnb", tr("Download CNB rates"), partial(window.download_rates, "CNB"))
        self._export(menu.addMenu(tr("&Export")))
        menu.addSeparator()
        add("quit", tr("&Quit"), window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _export(self, menu: QMenu) -> None:
        window, document, add = self._window, self._window.document, partial(self._add, menu)

        def named(export: Callable[..., None]) -> Callable[[], None]:
            return lambda: export(window, document, window.files.stem)

        add("workbook", tr("Valuation workbook with live formulas…"), named(exports.valuation_workbook), "Ctrl+E")
        add("pdf", tr("Valuation report as PDF…"), named(exports.valuation_pdf), "Ctrl+P")
        add("tab_report", tr("This tab's report…"), lambda: exports.tab_report(window, window.tab), "Ctrl+Shift+E")
        menu.addSeparator()
        add("book_workbook", tr("The book as a workbook…"), named(exports.book_workbook))
        add("book_folder", tr("The book as CSV files…"), partial(exports.book_folder, window, document))
        add("template", tr("Blank template…"), partial(exports.template, window))

    def _edit(self, menu: QMenu) -> None:
        window, undo, add = self._window, self._window.document.undo, partial(self._add, menu)
        add("undo", tr("&Undo"), undo.undo, "Ctrl+Z").setEnabled(False)
        add("redo", tr("&Redo"), undo.redo, "Ctrl+Y", "Ctrl+Shift+Z").setEnabled(False)
        undo.canUndoChanged.connect(self.commands["undo"].setEnabled)
        undo.canRedoChanged.connect(self.commands["redo"].setEnabled)
        # Queued, because the stack also speaks while the window is being destroyed.
        undo.undoTextChanged.connect(self._name_undo, Qt.ConnectionType.QueuedConnection)
        undo.redoTextChanged.connect(self._name_redo, Qt.ConnectionType.QueuedConnection)
        menu.addSeparator()
        add("search", tr("&Find an instrument…"), window.search, "Ctrl+K")
        add("next_problem", tr("Go to the next &problem"), window.problems.go_to_next, "F8")
        menu.addSeparator()
        add("keep_date", tr("Make this the book's valuation &date"), self._keep_date)

    def _view(self, menu: QMenu) -> None:
        window, add = self._window, partial(self._add, menu)
        for number, (name, entry) in enumerate(TABS.items(), 1):
            add(name, tr(entry.title), partial(window.show_tab, name), f"Ctrl+{number}")
        menu.addSeparator()
        add("problems", tr("&Problems"), window.toggle_problems, "Ctrl+J").setCheckable(True)
        menu.addSeparator()
        add("earlier", tr("Previous weekday"), partial(window.date_chooser.step, -1), "Alt+PgUp")
        add("later", tr("Next weekday"), partial(window.date_chooser.step, 1), "Alt+PgDown")
        add("today", tr("Today"), lambda: window.document.set_date(dt.date.today()), "Ctrl+T")
        menu.addSeparator()
        modes = {mode: tr(title) for mode, title in theme.MODES.items()}
        self._setting(menu.addMenu(tr("&Appearance")), "theme", modes, theme.apply)
        languages = {"system": tr("As the system"), **LANGUAGES}
        self._setting(menu.addMenu(tr("&Language")), "language", languages, self._tell_language)

    def _help(self, menu: QMenu) -> None:
        window, add = self._window, partial(self._add, menu)
        add("manual", tr("&Manual"), window.show_manual, "F1")
        add("shortcuts", tr("&Keyboard shortcuts"), partial(window.show_manual, "keyboard-shortcuts"), "Ctrl+/")
        add("about", tr("&About Aliquot"), self._about).setMenuRole(QAction.MenuRole.AboutRole)

    def _setting(self, menu: QMenu, key: str, choices: Mapping[str, str], apply: Callable[[str], None]) -> None:
        def choose(value: str) -> None:
            remember(key, value)
            apply(value)

        group, current = QActionGroup(menu), recall(key, "system")
        for value, title in choices.items():
            action = group.addAction(self._add(menu, f"{key}_{value}", title, partial(choose, value)))
            action.setCheckable(True)
            action.setChecked(value == current)

    def _enable(self) -> None:
        document = self._window.document
        for name in ("workbook", "pdf", "tab_report"):
            # Figures that are behind the book must not leave the window.
            self.commands[name].setEnabled(document.valuation is not None and not document.stale)
        self.commands["reload"].setEnabled(document.source is not None)
        self.commands["keep_date"].setEnabled(document.date != document.book.valuation_date)

    def _name_undo(self, step: str) -> None:
        self.commands["undo"].setText(tr("&Undo: {step}", step=menu_text(step)) if step else tr("&Undo"))

    def _name_redo(self, step: str) -> None:
        self.commands["redo"].setText(tr("&Redo: {step}", step=menu_text(step)) if step else tr("&Redo"))

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            self.recent.addAction(menu_text(str(path)), partial(self._window.files.open, path))
        self.recent.addSeparator()
        self.recent.addAction(tr("Clear the list"), partial(remember, "recent", [])).setEnabled(bool(recent_files()))

    def _keep_date(self) -> None:
        document = self._window.document
        document.edit(tr("Set the valuation date"), document.book.with_setting("valuation_date", document.date))

    def _tell_language(self, _chosen: str) -> None:
        text = tr("The language changes when Aliquot next starts.")
        message_box(self._window, QMessageBox.Icon.Information, "Aliquot", text).open()

    def _about(self) -> None:
        lines = (
            f"Aliquot {VERSION}",
            tr("Values pension funds by Decree 246/2009 of the National Bank of Slovakia."),
            f"Python {platform.python_version()}, Qt {qVersion()} (LGPL 3)",
            tr("Settings, recovery copies and logs are in {folder}.", folder=user_folder()),
        )
        box = message_box(self._window, QMessageBox.Icon.NoIcon, tr("About Aliquot"), "\n\n".join(lines))
        box.setIconPixmap(theme.icon("aliquot").pixmap(64))
        box.open()
