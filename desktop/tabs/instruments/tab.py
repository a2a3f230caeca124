"""A list, a form and a preview side by side; or the same sheet as a table."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu, QPushButton, QStackedWidget

from desktop import figures, theme
from desktop.document import Document
from desktop.editing import records
from desktop.editing.overrides import agree, asks_for_override
from desktop.editing.record_dialog import RecordDialog
from desktop.editing.record_form import BookForm, RecordForm, SettingsForm
from desktop.editing.sheet_editor import SheetEditor
from desktop.tabs.instruments import usage
from desktop.tabs.instruments.entries import Entry, EntryList
from desktop.tabs.instruments.preview import Preview
from desktop.tabs.tab import Tab
from desktop.widgets.basics import MARGIN, ElidedLabel, Segments, Splitter, bind, button, column, label, row, tooltip
from desktop.widgets.cards import Card
from desktop.widgets.empty import EmptyState
from pricing.book.cells import cell_text
from pricing.book.sheets import INSTRUMENTS, SECURITIES, SHEETS
from pricing.language import mark, tr
from pricing.problems import Problem
from pricing.reports.report import Report

_OTHERS = ("Funds", "Positions", "Issuers", "Overrides", "Settings")
_ALL = "instruments"
# One row of each sheet, in the groups of the New menu.
_KINDS = (
    {"Bonds": mark("Bond"), "MoneyMarket": mark("Bill or certificate"), "Equities": mark("Share or fund unit")},
    {"Accounts": mark("Account"), "Claims": mark("Claim"), "CashFlows": mark("Other cash flow")},
    {
        "FRAs": mark("FRA"), "FxDeals": mark("FX deal"), "Forwards": mark("Forward"), "Swaps": mark("Swap"),
        "Options": mark("Option"), "Futures": mark("Future"),
    },
    {"Repos": mark("Repo"), "SecurityLoans": mark("Security loan"), "Collateral": mark("Collateral")},
    {"Funds": mark("Fund"), "Positions": mark("Position"), "Issuers": mark("Issuer"), "Overrides": mark("Override")},
)  # fmt: skip
_KIND_OF = {name: kind for group in _KINDS for name, kind in group.items()}


class InstrumentsTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.forms: dict[str, BookForm] = {}
        self.tables: dict[str, SheetEditor] = {}
        self._entry: Entry | None = None
        self._listed = document.book
        self._moving = False
        self._build()
        document.book_changed.connect(self._follow)
        document.loaded.connect(self._restart)
        self._list(None)

    @property
    def form(self) -> BookForm | None:
        """The form in view."""
        if self.sections.current == "Settings":
            return self._form("Settings")
        return self._form(self._entry[0]) if self._entry else None

    def select(self, id: str) -> None:
        """Show an instrument's form."""
        if found := records.find(self.document.book, id):
            self._go(found[0], found[1], "form")
            self.list.setFocus()

    def new(self, sheet_name: str) -> None:
        self._commit()
        document, sheet = self.document, self.document.book[sheet_name]
        record = records.new_record(document.book, sheet_name, document.date, document.fund)
        description = tr("Add to {sheet}", sheet=tr(sheet.spec.label))
        document.edit(description, document.book.with_sheets(sheet.with_rows([record])))
        self._open(sheet_name, len(sheet), records.naming_column(sheet_name) or "id")

    def duplicate(self) -> None:
        self._commit()
        if self._entry:
            book, (sheet_name, at) = self.document.book, self._entry
            description = tr("Duplicate {name}", name=records.name_of(book, sheet_name, at))
            self.document.edit(description, records.duplicated(book, sheet_name, at))
            self._open(sheet_name, len(book[sheet_name]), records.naming_column(sheet_name))

    def delete(self) -> None:
        self._commit()
        if self._entry:
            usage.delete(self, self.document, *self._entry)

    def add_to_fund(self) -> None:
        """A security gets a position; an account or a set of cash flows, another flow."""
        if not self._entry or not self._add.isVisible():
            return
        document, (sheet_name, at) = self.document, self._entry
        name, sheet = records.name_of(document.book, sheet_name, at), document.book[sheet_name]
        if sheet_name in SECURITIES:
            spec, title = SHEETS["Positions"], tr("Add to a fund")
            preset = records.new_record(document.book, "Positions", document.date, document.fund) | {"id": name}
            text, columns = (
                tr("A new position in {name}.", name=name),
                [spec["fund"], spec["quantity"], spec["acquired"]],
            )
        else:
            spec, title = sheet.spec, tr("Add a flow")
            preset = sheet.record(at) | {"amount": None, "date": document.date}
            text, columns = tr("Another flow of {name}, on the same terms.", name=name), [spec["date"], spec["amount"]]
        RecordDialog(self, document, title, text, spec.name, columns, preset).open()

    def reveal(self, problem: Problem) -> None:
        sheet_name, at, name = problem.place.sheet, problem.place.index, problem.place.column
        book = self.document.book
        if asks_for_override(problem):
            self.select(cell_text(dict(problem.proposal)["id"]))
            agree(self, self.document, problem)
        elif sheet_name not in (*INSTRUMENTS, *_OTHERS):
            self.select(problem.id or "")
        elif sheet_name == "Settings" and at is not None and name == "value" and self.modes.current == "form":
            self._go(sheet_name, None, "form")
            self._form(sheet_name).focus(book["Settings"].labels("setting")[at])
        elif (
            at is not None and at < len(book[sheet_name]) and sheet_name != "Settings" and self.modes.current == "form"
        ):
            self._open(sheet_name, at, name)
        else:
            self._go(sheet_name, None, "table")
            self.tables[sheet_name].reveal(problem)

    def refresh(self) -> None:
        self.list.mark()
        if self.modes.current == "form":
            self.preview.show_entry(self._entry)
            if self.form:
                self.form.annotate()

    def report(self) -> Report | None:
        return self.preview.view.report if self.preview.isVisible() else None

    def focusNextPrevChild(self, forward: bool) -> bool:
        """After a form's last field comes New. Qt would go on to the valuation date, where typing changes the day."""
        moved, reached = super().focusNextPrevChild(forward), self.window().focusWidget()
        if forward and not (reached and self.isAncestorOf(reached)):
            self._new.setFocus(Qt.FocusReason.TabFocusReason)
        return moved

    def _build(self) -> None:
        self.sections = Segments({_ALL: tr("Instruments")} | {name: tr(SHEETS[name].label) for name in _OTHERS})
        self.modes = Segments({"form": tr("Form"), "table": tr("Table")})
        self.modes.setToolTip(tooltip(tr("Ctrl+Shift+T switches between the form and the table.")))
        self.kinds = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents, maxVisibleItems=20)
        self.kinds.setAccessibleName(tr("Kind"))
        for name in (_ALL, *INSTRUMENTS):
            self.kinds.addItem("", name)
        self.new_menu = QMenu(self)
        for group in _KINDS:
            for name, kind in group.items():
                self.new_menu.addAction(tr(kind), partial(self.new, name))
            self.new_menu.addSeparator()
        self._new = theme.set_role(QPushButton(tr("New…")), "primary")
        self._new.setToolTip("Ctrl+Shift+N")
        self._new.clicked.connect(self._choose_new)

        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.search.addAction(theme.icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.list, self._count = EntryList(self.document), label(role="muted")
        self._left = Card(margin=8)
        for part in (self.search, self.list, self._count):
            self._left.body.addWidget(part)

        self._title, self._stack = ElidedLabel("", "caption"), QStackedWidget()
        self._middle = Card("", self._stack, margin=12)
        self._middle.setMinimumWidth(340)
        self._middle.head.insertWidget(0, self._title)
        self._add = self._command("", self.add_to_fund, "Ctrl+H")
        self._commands = [
            self._command(tr("Duplicate"), self.duplicate, "Ctrl+D"),
            self._command(tr("Delete"), self.delete, "Ctrl+-"),
        ]
        self.preview = Preview(self.document)
        self.preview.setMinimumWidth(300)
        self._panes = Splitter("instruments", self._left, self._middle, self.preview, shares=(20, 36, 44))
        self._empty = EmptyState("", "", (tr("Add the first…"), self._first), (tr("Paste a table"), self._as_table))
        self._table_stack = QStackedWidget()
        self._pages = QStackedWidget()
        for page in (self._panes, Card("", self._table_stack), Card("", self._empty)):
            self._pages.addWidget(page)
        layout = column(row(self._new, self.sections, self.kinds, None, self.modes, gap=12), margin=MARGIN)
        layout.addWidget(self._pages, 1)
        self.setLayout(layout)

        self.sections.chosen.connect(self._browse)
        self.kinds.currentIndexChanged.connect(self._browse)
        self.search.textChanged.connect(self._browse)
        self.search.returnPressed.connect(self.list.setFocus)
        self.modes.chosen.connect(self._switch)
        self.list.chosen.connect(self._chosen)
        self.list.entered.connect(lambda: self.form.focus() if self.form else None)
        QShortcut(QKeySequence("Ctrl+Shift+N"), self, self._choose_new)
        QShortcut(QKeySequence("Ctrl+Shift+T"), self, self._toggle)
        bind(self.search, "Down", self.list.setFocus)
        bind(self.list, QKeySequence.StandardKey.Delete, self.delete)
        for pane in (self._left, self._middle):
            bind(pane, QKeySequence.StandardKey.Find, self._seek)

    def _command(self, text: str, act: Callable[[], None], keys: str) -> QPushButton:
        """A button over the form, whose keys work in the list too."""
        made, action = button(text, act, "link"), QAction(self)
        made.setToolTip(keys)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        action.triggered.connect(made.click)
        self._left.addAction(action)
        self._middle.addAction(action)
        self._middle.head.addWidget(made)
        self._middle.head.setSpacing(0)
        return made

    def _sheet_names(self) -> tuple[str, ...]:
        chosen = self.kinds.currentData() if self.sections.current == _ALL else self.sections.current
        return INSTRUMENTS if chosen == _ALL else () if chosen == "Settings" else (chosen,)

    def _form(self, sheet_name: str) -> BookForm:
        if sheet_name not in self.forms:
            form = SettingsForm(self.document) if sheet_name == "Settings" else RecordForm(self.document, sheet_name)
            form.changed.connect(self._edited)
            self._stack.addWidget(form)
            self.forms[sheet_name] = form
        return self.forms[sheet_name]

    def _go(self, sheet_name: str, at: int | None, mode: str) -> None:
        """Set the section, the kind and the mode so that a sheet, and perhaps one of its rows, is in view."""
        self._commit()
        self._moving = True
        self.sections.choose(_ALL if sheet_name in INSTRUMENTS else sheet_name)
        if sheet_name in INSTRUMENTS and (mode == "table" or sheet_name not in self._sheet_names()):
            self.kinds.setCurrentIndex(self.kinds.findData(sheet_name if mode == "table" else _ALL))
        self.search.clear()
        self.modes.choose(mode)
        self._moving = False
        self._list(None if at is None else (sheet_name, at))

    def _commit(self) -> None:
        """A shortcut leaves the field that is being typed without taking the focus from it."""
        for form in self.forms.values():
            form.form.commit()

    def _open(self, sheet_name: str, at: int, field: str | None) -> None:
        self._go(sheet_name, at, "form")
        self._form(sheet_name).focus(field)

    def _browse(self) -> None:
        if not self._moving:
            self._list(None)

    def _restart(self) -> None:
        self.search.clear()
        self._list(None)

    def _switch(self, mode: str) -> None:
        """The row in view stays in view."""
        if self._moving:
            return
        entry, table = self._entry, self._table_stack.currentWidget()
        if mode == "form" and isinstance(table, SheetEditor) and table.current_row >= 0:
            entry = table.sheet_name, table.current_row
        if mode == "table" and entry:
            self._go(*entry, mode)
            self.tables[entry[0]].select(entry[1])
        else:
            self._list(entry)

    def _follow(self) -> None:
        """After an undo or another tab's edit, stay on the same row: by its name where rows have moved."""
        if self.form and self.form.editing:
            return
        entry, book = self._entry, self.document.book
        if entry and len(book[entry[0]]) != len(self._listed[entry[0]]):
            name, size = records.name_of(self._listed, *entry), len(book[entry[0]])
            stayed = entry[1] < size and records.name_of(book, *entry) == name
            if not stayed:
                nearest = (entry[0], min(entry[1], size - 1)) if size else None
                entry = records.find(book, name, (entry[0],)) or nearest
        self._list(entry)

    def _edited(self) -> None:
        self._listed = self.document.book
        self.list.fill(self._sheet_names(), self.search.text(), self._entry)

    def _list(self, keep: Entry | None) -> None:
        book = self._listed = self.document.book
        self.list.fill(self._sheet_names(), self.search.text(), keep)
        for at, name in enumerate((_ALL, *INSTRUMENTS)):
            count = sum(len(book[one]) for one in INSTRUMENTS if name in (_ALL, one))
            text = tr("All kinds") if name == _ALL else tr(SHEETS[name].label)
            self.kinds.setItemText(at, f"{text} ({figures.figure(count, 0)})" if count else text)
        self._count.setText(tr("Listed: {count}", count=figures.figure(self.list.entries.count, 0)))
        self._chosen()

    def _chosen(self) -> None:
        self._entry = entry = self.list.current
        section, names = self.sections.current, self._sheet_names()
        self.kinds.setVisible(section == _ALL)
        self.setFocusProxy(self.list if entry and self.modes.current == "form" else self._new)
        if self.modes.current == "table":
            self._show_table(names[0] if len(names) == 1 else entry[0] if entry else "Bonds" if names else "Settings")
        elif names and not any(len(self.document.book[name]) for name in names):
            self._show_empty(names)
        else:
            self._show_form(entry)

    def _show_table(self, sheet_name: str) -> None:
        if sheet_name not in self.tables:
            self.tables[sheet_name] = SheetEditor(self.document, sheet_name)
            self._table_stack.addWidget(self.tables[sheet_name])
        self._table_stack.setCurrentWidget(self.tables[sheet_name])
        self._pages.setCurrentIndex(1)
        if sheet_name in INSTRUMENTS:
            # A table is one sheet, so it cannot be all kinds.
            self.kinds.setCurrentIndex(self.kinds.findData(sheet_name))

    def _show_empty(self, names: tuple[str, ...]) -> None:
        if len(names) == 1:
            self._empty.set_text(tr(SHEETS[names[0]].label), tr(SHEETS[names[0]].help))
        else:
            text = tr("Add a fund, then its securities and contracts. Each is valued and explained as you type it.")
            self._empty.set_text(tr("No instruments yet"), text)
        self._pages.setCurrentIndex(2)

    def _show_form(self, entry: Entry | None) -> None:
        form, settings = self.form, self.sections.current == "Settings"
        sheet_name = form.sheet_name if form else ""
        if isinstance(form, RecordForm) and entry:
            form.show_row(entry[1])
        elif form:
            form.reload()
        if form:
            self._stack.setCurrentWidget(form)
        self._stack.setVisible(form is not None)
        self._title.setText(tr("Settings") if settings else tr(_KIND_OF[sheet_name]) if form else tr("Nothing matches"))
        self._add.setText(tr("Add to a fund…") if sheet_name in SECURITIES else tr("Add a flow…"))
        self._add.setVisible(sheet_name in (*SECURITIES, "Accounts", "CashFlows"))
        for command in self._commands:
            command.setVisible(entry is not None)
        self._left.setVisible(not settings)
        self.preview.setVisible(not settings)
        self._pages.setCurrentIndex(0)
        if self.isVisible() and self.document.valuation is not None:
            self.refresh()

    def _choose_new(self) -> None:
        names, book = self._sheet_names(), self.document.book
        likely = names[0] if len(names) == 1 else "Bonds" if len(book["Funds"]) else "Funds"
        if likely == "Funds" and len(book["Funds"]) and not any(len(book[name]) for name in INSTRUMENTS):
            likely = "Bonds"
        self.new_menu.popup(self._new.mapToGlobal(self._new.rect().bottomLeft()))
        self.new_menu.setActiveAction(
            next(one for one in self.new_menu.actions() if one.text() == tr(_KIND_OF[likely]))
        )

    def _first(self) -> None:
        names = self._sheet_names()
        if len(names) == 1:
            self.new(names[0])
        else:
            self._choose_new()

    def _as_table(self) -> None:
        self.modes.choose("table")
        self._focus_page()

    def _toggle(self) -> None:
        self.modes.choose("table" if self.modes.current == "form" else "form")
        self._focus_page()

    def _focus_page(self) -> None:
        table = self._table_stack.currentWidget() if self.modes.current == "table" else None
        (table or (self.list if self._entry else self._new)).setFocus()

    def _seek(self) -> None:
        self.search.setFocus()
        self.search.selectAll()
