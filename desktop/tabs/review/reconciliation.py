"""Do we agree with them?"""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QFileDialog, QStackedWidget

from desktop import figures
from desktop.document import Document
from desktop.importing.actions import attempt
from desktop.settings import recall, remember
from desktop.tabs.review.columns import ColumnsDialog, known_titles
from desktop.tabs.review.controls import LimitBox
from desktop.tabs.review.journal import Journal
from desktop.tabs.review.page import Page, Row, Work, named, shown
from desktop.widgets.basics import ElidedLabel, button, label, row
from desktop.widgets.empty import EmptyState
from desktop.widgets.report_view import ReportView
from pricing.book.sheets.review import LIMIT_VALUES
from pricing.files import review_sample
from pricing.files.reading import Ambiguous
from pricing.files.reading.conventions import Hints
from pricing.files.reading.importing.source import Source
from pricing.files.theirs import Layout, Theirs, read_theirs
from pricing.language import mark, tr
from pricing.problems import AliquotError
from pricing.reports.report import Block, Heading, Paragraph, Report
from pricing.reports.table import Field, Table, money, number
from pricing.review.reconciliation import CAUSES, reconcile
from pricing.valuation import Valuation

# Each part of a break, and the figure that is compared for it.
_PARTS = {"quantity": "quantity", "price": "price", "accrued": "accrued", "fx": "fx_rate", "other": ""}
_FILES = mark("Tables (*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.txt *.tsv);;All files (*)")


class ReconciliationPage(Page):
    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__(document, journal)
        self.theirs: Theirs | None = None
        self._path: Path | None = None
        self.breaks = self.table_view("breaks", tr("Every position agrees within the tolerance."))
        self.totals, self.file = ReportView(heading=False), ElidedLabel("", "heading")
        self.tolerances = {one.name: LimitBox(document, one) for one in LIMIT_VALUES if "tolerance" in one.name}
        in_money, in_bp = self.tolerances.values()
        controls = row(
            self.file,
            button(tr("Another file…"), self.choose_file),
            button(tr("Their columns…"), self.choose_columns),
            *(
                label(tr("Tolerance"), "muted"),
                in_money,
                label(tr("and"), "muted"),
                in_bp,
                label(tr("bp of NAV"), "muted"),
            ),
        )
        controls.insertSpacing(3, 14)
        panes = self.lay_out("reconcile", [controls], self.breaks, {"totals": (tr("Totals"), self.totals)})
        self.empty = EmptyState(
            tr("Compare with the other side's valuation"),
            tr(
                "Open any table with an id and a value for each position. With quantities, prices, accrued interest "
                "and FX rates too, each break is split among them. Aliquot then tries the usual mistakes, "
                "and names the one that gives their figure."
            ),
            (tr("Open their file…"), self.choose_file),
            (tr("Try it on the sample"), self.try_sample),
        )
        self._stack = QStackedWidget()
        for part in (self.empty, panes):
            self._stack.addWidget(part)
        self.column.addWidget(self._stack)

    def choose_file(self) -> None:
        folder = recall("folders/theirs", str(Path.home()))
        if name := QFileDialog.getOpenFileName(self, tr("Open their file"), folder, tr(_FILES))[0]:
            remember("folders/theirs", str(Path(name).parent))
            self.open(Path(name))

    def try_sample(self) -> None:
        if self.open_sample():
            self.open(review_sample.THEIRS)

    def open(self, path: Path, ask: bool = False) -> None:
        """The columns are asked for when their titles are not known, or on request."""
        read = partial(attempt, self, tr("Reading {file}…", file=path.name), tr("Their file was not read"))
        found = read(lambda hints: _first_look(path, hints, ask))
        if isinstance(found, Source):
            dialog = ColumnsDialog(self, found)
            accepted = dialog.exec() == QDialog.DialogCode.Accepted
            dialog.deleteLater()
            found = read(partial(dialog.table.read, dialog.titles)) if accepted else None
        if isinstance(found, Theirs):
            self.theirs, self._path = found, path
            self.file.setText(path.name)
            self._stack.setCurrentIndex(1)
            self.ask()

    def choose_columns(self) -> None:
        if self._path:
            self.open(self._path, ask=True)

    def forget(self) -> None:
        self.theirs = self._path = None
        self._stack.setCurrentWidget(self.empty)

    def work(self, valuation: Valuation, fund: str | None) -> Work | None:
        if self.theirs is None:
            return None
        sheet, notes = self.theirs.sheet, self.theirs.notes
        return partial(reconcile, valuation, sheet, fund, notes=notes, progress=self.background.progress)

    def fill(self, report: Report) -> None:
        keys = ("fund", "name", "difference", "difference_bp", "cause_text", "reproduced_by", "ours", "theirs")
        self.breaks.set_table(shown(named(report.tables["breaks"]), *keys), hidden=self.one_fund())
        totals = shown(report.tables["funds"], "fund", "breaks", "difference", "ours", "theirs")
        self.totals.set_report(Report(report.title, blocks=[totals, report.blocks[1]]))

    def clear(self) -> None:
        super().clear()
        self.totals.set_report(None)

    def details(self, record: Row) -> list[Block]:
        if record["reproduced_by"]:
            lead, text = record["reproduced_by"], tr("This gives their figure.")
        elif record["difference"] is None:
            lead, text = record["cause_text"], tr("One side has no value, so the difference is not known.")
        else:
            amount = figures.cash(record["difference"])
            lead, text = record["cause_text"], tr("They differ from us by {amount}.", amount=amount)
        blocks: list[Block] = [Paragraph(text, "warning", lead), _side_by_side(record)]
        return blocks if record["cause"] == "missing_ours" else [*blocks, Heading(tr("Our value"))]


def _side_by_side(record: Row) -> Table:
    """The figures that they gave, and any part of the break that has none."""
    lines = []
    for part, name in _PARTS.items():
        ours, theirs = (record.get(f"{whose}_{name}") for whose in ("our", "their"))
        if part == "fx" and ours and theirs and (ours - 1) * (theirs - 1) < 0:
            ours = 1 / ours  # The way round that they quote it.
        if record["ours"] is not None and record["theirs"] is not None and (theirs is not None or record[part]):
            lines.append(
                (
                    tr(CAUSES[part]),
                    *(one and round(one, 2 if part == "accrued" else 6) for one in (ours, theirs)),
                    record[part],
                )
            )
    lines.append((tr("Value"), record["ours"], record["theirs"], record["difference"]))
    sides = (number("ours", tr("Ours")), number("theirs", tr("Theirs")))
    fields = [Field("part", ""), *sides, money("effect", tr("Effect"))]
    return Table.of("parts", "", zip(fields, zip(*lines, strict=True), strict=True))


def _first_look(path: Path, hints: Hints, ask: bool) -> Theirs | Source:
    """The file as read, or else its cells, for the user to say which column is which."""
    source = Source.read(path)
    if ask:
        return source
    for layout in (Layout(source, grid.name) for grid in source.grids):
        if titles := known_titles(layout):
            return layout.read(titles, hints)
    try:
        return read_theirs(path, hints)
    except Ambiguous:
        raise
    except AliquotError:
        return source
