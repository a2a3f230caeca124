"""The import dialog, for a table that is not in our layout."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, QTimer
from PySide6.QtWidgets import QCheckBox, QFrame, QLineEdit, QScrollArea, QSpinBox, QWidget

from desktop.document import Document
from desktop.importing.constants import Constants, open_fields
from desktop.importing.preview import Choice, Preview
from desktop.importing.review import ReviewDialog, question, readings
from desktop.widgets.basics import MARGIN, Splitter, column, label, menu_text, refuse, row
from pricing.book.cells import cell_text
from pricing.book.sheets import SECURITIES, SHEETS
from pricing.files.reading import Ambiguous
from pricing.files.reading.importing import remembered
from pricing.files.reading.importing.extract import missing_fields
from pricing.files.reading.importing.guess import guess_mapping
from pricing.files.reading.importing.mapping import ACROSS, ImportMapping, fields_of
from pricing.files.reading.importing.plan import plan_import
from pricing.files.reading.importing.source import Source
from pricing.language import tr
from pricing.problems import AliquotError

# The sheets that a list for one sheet may fill as well.
_COMPANIONS = {"Positions": (*SECURITIES, "Prices"), **dict.fromkeys(SECURITIES, ("Prices",))}
_TYPING_PAUSE_MS, _MOST_VALUES, _SIDE_WIDTH, _ONE_ROW = 250, 300, 330, 1200


class ImportDialog(ReviewDialog):
    """Every control changes `mapping`, and the outcome follows it."""

    def __init__(self, parent: QWidget, document: Document, source: Source) -> None:
        super().__init__(parent, source.name)
        self._document, self._source = document, source
        self._remembered = remembered.recall(source)
        self.mapping = ImportMapping()
        self._has_chosen_targets = False
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._plan)
        self._make_controls()
        self._lay_out()
        self._connect()
        self._start_from(self.start.currentData())
        lacking = (self.constants.boxes.get(name) for name in missing_fields(self.mapping))
        next(filter(None, lacking), self.remember).setFocus()

    def _make_controls(self) -> None:
        self.start = Choice(
            {**{name: name for name in self._remembered}, "": tr("A new guess")}, next(iter(self._remembered), "")
        )
        self.sheet = Choice({grid.name: grid.name for grid in self._source.grids})
        self.header, self.last_row = QSpinBox(), QSpinBox()
        for box, lowest in ((self.header, tr("None")), (self.last_row, tr("End"))):
            box.setSpecialValueText(lowest)
            box.setKeyboardTracking(False)
        self.target = Choice({name: tr(spec.label) for name, spec in SHEETS.items() if name != "Settings"})
        self.target.setMinimumContentsLength(14)
        self.also = {name: QCheckBox(menu_text(tr(SHEETS[name].label))) for name in _COMPANIONS["Positions"]}
        self.preview, self.constants = Preview(), Constants(self._document.book)
        self.only_title, self.only_text, self.across = Choice({}), Choice({}), Choice({})
        self.replace = QCheckBox(tr("Remove the fund's rows that are not in the file"))
        self.keep_terms = QCheckBox(tr("Leave known securities as they are"))
        self.remember = QCheckBox(tr("Remember this mapping as"))
        self.remember.setChecked(True)
        self.name = QLineEdit(maxLength=80)
        self.name.setMinimumWidth(260)

    def _lay_out(self) -> None:
        self._also_label = label(tr("and"))
        top = row()
        # On a narrow screen the targets get a row of their own.
        targets = top if self.screen().availableSize().width() > _ONE_ROW else row()
        for text, control in (
            (tr("Sheet"), self.sheet),
            (tr("Header row"), self.header),
            (tr("Last row"), self.last_row),
            (tr("Import into"), self.target),
        ):
            control.setAccessibleName(text)
            if control is not self.sheet or len(self._source.grids) > 1:
                (targets if control is self.target else top).addLayout(row(label(text, "muted"), control, gap=5))
        targets.addLayout(row(self._also_label, *self.also.values(), None), 1)
        head = top if targets is top else column(row(top, None), targets)
        panel = QWidget()
        rows = (label(tr("Rows"), "heading"), row(self.only_title, self.only_text), self.across)
        values = (label(tr("The same for every row"), "heading"), self.constants)
        start = (label(tr("Mapping"), "heading"), self.start) if self._remembered else ()
        panel.setLayout(column(*start, *values, *rows, self.replace, self.keep_terms, None, margin=4))
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setFixedWidth(_SIDE_WIDTH)
        side.setWidget(panel)
        panes = Splitter("import", self.preview, self.outcome, shares=(1, 1), vertical=True)
        self.buttons.insertLayout(0, row(self.remember, self.name))
        self.setLayout(column(head, row(panes, side), self.buttons, margin=MARGIN))
        self.resize(self.screen().availableSize().boundedTo(QSize(1320, 800)) - QSize(40, 80))

    def _connect(self) -> None:
        self.start.activated.connect(lambda: self._start_from(self.start.currentData()))
        self.sheet.activated.connect(lambda: self._adopt(self._guessed(sheet=self.sheet.currentData())))
        self.header.valueChanged.connect(self._move_header)
        self.preview.header_chosen.connect(self.header.setValue)
        self.last_row.valueChanged.connect(self._move_last_row)
        self.target.activated.connect(self._choose_targets)
        for box in self.also.values():
            box.clicked.connect(self._choose_targets)
        self.preview.field_chosen.connect(self._choose_field)
        self.preview.unit_chosen.connect(lambda title, unit: self._change(units=_with(self.mapping.units, title, unit)))
        self.constants.entered.connect(self._enter_constant)
        self.only_title.activated.connect(self._filter)
        self.only_text.activated.connect(self._filter)
        self.across.activated.connect(lambda: self._change(across=bool(self.across.currentData())))
        self.replace.clicked.connect(lambda on: self._change(replace=on))
        self.keep_terms.clicked.connect(lambda on: self._change(keep_terms=on))
        self.remember.toggled.connect(self.name.setEnabled)

    def accept(self) -> None:
        if self.plan is None:
            return
        if self.remember.isChecked() and self.name.text().strip():
            try:
                remembered.remember(self.name.text().strip(), self.mapping)
            except AliquotError as error:
                refuse(self.parentWidget(), tr("The mapping was not remembered"), str(error))
        super().accept()

    def show_failure(self, error: Exception) -> None:
        if isinstance(error, Ambiguous):
            answers = readings(error).items()
            actions = [(text, partial(self._change, **error.settled(answer))) for answer, text in answers]
            self.ask_for(question(error), "warning", *actions)
        else:
            super().show_failure(error)

    def _start_from(self, name: str) -> None:
        self.name.setText(name or remembered.unused_name(self._source.name))
        if name:
            self._adopt(self._remembered[name])
        else:
            self._adopt(self._guessed())

    def _guessed(self, **given: Any) -> ImportMapping:
        return guess_mapping(self._source, self._document.book, fund=self._document.fund, **given)

    def _move_header(self, header: int) -> None:
        last = self.mapping.last_row if (self.mapping.last_row or 0) > header else None
        targets = self.mapping.targets if self._has_chosen_targets else ()
        self._adopt(self._guessed(sheet=self.mapping.sheet, header=header, last_row=last, targets=targets))

    def _move_last_row(self, last: int) -> None:
        moved = replace(self.mapping, last_row=last if last > self.mapping.header else None)
        titles = self._source.columns(moved)[0]
        self._adopt(_within(replace(moved, titles=tuple(titles))))

    def _choose_targets(self) -> None:
        """What the user has already chosen stays, wherever the new targets have the field."""
        old, target = self.mapping, self.target.currentData()
        also = [
            name for name in _COMPANIONS.get(target, ()) if self.also[name].isChecked() and target == old.targets[0]
        ]
        new = self._guessed(sheet=old.sheet, header=old.header, last_row=old.last_row, targets=(target, *also))
        if target == old.targets[0]:
            before = fields_of(old.targets)
            columns = {title: name for title, name in new.columns.items() if name not in before} | old.columns
            units = {title: unit for title, unit in new.units.items() if title not in old.columns} | old.units
            new = replace(
                old, targets=new.targets, columns=columns, units=units, constants=new.constants | old.constants
            )
        self._has_chosen_targets = True
        self._adopt(_within(new))

    def _choose_field(self, title: str, field: str) -> None:
        """A field that is not a figure can come from one column only, so it moves."""
        columns, known = dict(self.mapping.columns), fields_of(self.mapping.targets)
        if field and not known[field].kind.is_number:
            for other in [one for one, name in columns.items() if name == field and one != title]:
                del columns[other]
                self.preview.fields[other].setCurrentIndex(0)
        units = _with(self.mapping.units, title, "")
        self.mapping = _within(replace(self.mapping, columns=_with(columns, title, field), units=units))
        self.constants.show_mapping(self.mapping)
        self._change()

    def _enter_constant(self, key: str, text: str) -> None:
        self.mapping = replace(self.mapping, constants=_with(self.mapping.constants, key, text))
        self.hold()
        self._pause.start()

    def _filter(self) -> None:
        title = self.only_title.currentData()
        if title != (self.mapping.only or ("",))[0]:
            self._offer_values(title, "")
        self._change(only=(title, self.only_text.currentData() or "") if title else None)

    def _offer_values(self, title: str, current: str) -> None:
        cells = self._source.columns(self.mapping)[0][title].cells[:_MOST_VALUES] if title else []
        texts = [text for text in (*map(cell_text, cells), current) if text]
        self.only_text.offer({text: text for text in texts}, current)
        self.only_text.setVisible(bool(title))

    def _adopt(self, mapping: ImportMapping) -> None:
        """Show a mapping in every control."""
        self.mapping, grid = mapping, self._source.grid(mapping.sheet)
        columns, target = self._source.columns(mapping)[0], mapping.targets[0]
        self.sheet.setCurrentIndex(self.sheet.findData(grid.name))
        self.target.setCurrentIndex(self.target.findData(target))
        for box, least, value in ((self.header, 0, mapping.header), (self.last_row, mapping.header, mapping.last_row)):
            with QSignalBlocker(box):
                box.setRange(least, len(grid.rows))
                box.setValue(value or least)
        self._also_label.setVisible(target in _COMPANIONS)
        for name, check in self.also.items():
            check.setVisible(name in _COMPANIONS.get(target, ()))
            check.setChecked(name in mapping.targets)
        title, text = mapping.only or ("", "")
        filters = {one: tr("Only where {column} is", column=one) for one in columns}
        self.only_title.offer({"": tr("All rows"), **filters}, title)
        self._offer_values(title, text)
        if target in ACROSS:
            series = tr("Each title is: {column}", column=SHEETS[target][ACROSS[target]].title)
            self.across.offer({"": tr("Columns of one figure are averaged"), "yes": series}, "yes" * mapping.across)
        self.across.setVisible(target in ACROSS)
        self.replace.setVisible("fund" in SHEETS[target] and "id" in SHEETS[target])
        self.replace.setChecked(mapping.replace)
        self.keep_terms.setVisible(any(name in SECURITIES for name in mapping.targets))
        self.keep_terms.setChecked(mapping.keep_terms)
        self.preview.show_file(grid, columns, mapping)
        self.constants.show_mapping(mapping)
        self._plan()

    def _change(self, **changes: Any) -> None:
        self.mapping = replace(self.mapping, **changes)
        if "across" in changes:
            self.constants.show_mapping(self.mapping)
        self.preview.show_mapping(self.mapping)
        self._plan()

    def _plan(self) -> None:
        self._pause.stop()
        if missing := missing_fields(self.mapping):
            names = ", ".join(fields_of(self.mapping.targets)[name].title for name in missing)
            self.ask_for(tr("Choose a column above, or enter a value on the right, for: {names}.", names=names))
        else:
            self.work_out(partial(plan_import, self._source, self.mapping, self._document.book, self._document.date))


def _with(pairs: dict[str, str], key: str, value: str) -> dict[str, str]:
    return {one: text for one, text in {**pairs, key: value}.items() if text}


def _within(mapping: ImportMapping) -> ImportMapping:
    """Without the choices that its targets and its file no longer allow."""
    fields = fields_of(mapping.targets)
    columns = {title: name for title, name in mapping.columns.items() if name in fields and title in mapping.titles}
    units = {title: unit for title, unit in mapping.units.items() if title in columns}
    only = mapping.only if mapping.only and mapping.only[0] in mapping.titles else None
    mapping = replace(mapping, columns=columns, units=units, only=only)
    return replace(
        mapping, constants={key: text for key, text in mapping.constants.items() if key in open_fields(mapping)}
    )
