"""The list of curves, one set's quotes with what they bootstrap to, the plot and the what-if."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QStackedWidget, QWidget

from desktop.background import Background
from desktop.document import Document
from desktop.editing.rows import filled, sort_key
from desktop.editing.sheet_editor import SheetEditor
from desktop.tabs.curves.calculator import RateCalculator
from desktop.tabs.curves.plot import CurvePlot
from desktop.tabs.curves.sets import CurveDay, NewSetDialog, SetList, before, copied_to, in_order, sets_of
from desktop.tabs.curves.what_if import WhatIf
from desktop.tabs.tab import Tab
from desktop.widgets.basics import MARGIN, Banner, Segments, Splitter, bind, button, column, label, row
from desktop.widgets.cards import Card
from desktop.widgets.empty import EmptyState
from desktop.widgets.export import announce
from pricing.arrays import Ints
from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.explain.curve import issuer_points, quote_set
from pricing.explain.curve_study import Study, View
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.report import Report
from pricing.reports.table import Table, date, number

_YEAR_AND_A_DAY = 366


class CurvesTab(Tab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.chosen: CurveDay | None = None
        self.study: Study | None = None
        self.studying = Background(self)
        self._sets: list[CurveDay] = []
        self._whole = False
        self._shown_book = document.book
        self._build()
        document.book_changed.connect(self._follow)
        document.date_changed.connect(self._turn_page)
        document.loaded.connect(self._restart)
        self._restart()

    def choose(self, chosen: CurveDay | None) -> None:
        """Show a set, which need not have a quote yet; None shows the whole sheet."""
        self._whole = chosen is None
        self.chosen = chosen or self.chosen
        self._show()

    def new(self) -> None:
        funds = self.document.book["Funds"].labels("currency")
        dialog = NewSetDialog(
            self, self.document, self.chosen.curve if self.chosen else funds[0] if len(funds) else "EUR"
        )
        dialog.named.connect(self._start)
        dialog.open()

    def copy_previous(self, every_curve: bool = False) -> None:
        """To the valuation date, or to the set in view while it is empty. Quotes that exist are never replaced."""
        if self.chosen is None:
            return
        book, day = self.document.book, self.document.date if self.chosen in self._sets else self.chosen.date
        names = {one.curve for one in self._sets} if every_curve else {self.chosen.curve}
        targets = [target for name in sorted(names) if (target := CurveDay(name, day)) not in self._sets]
        sources = [source for target in targets if (source := before(self._sets, target))]
        if not sources:
            text = (
                tr("Nothing was copied: there are no earlier quotes.")
                if targets
                else tr("Nothing was copied: {date} has its quotes already.", date=day)
            )
            self.banner.tell(text, "notice")
            return
        sheet = book["Curves"]
        for source in sources:
            sheet = copied_to(sheet, source, day)
        self.document.edit(tr("Copy quotes to {date}", date=day), book.with_sheets(sheet))
        self.choose(
            CurveDay(self.chosen.curve if CurveDay(self.chosen.curve, day) in self._sets else sources[0].curve, day)
        )
        self.quotes.select(int(self.quotes.model.rows[0]), "rate_pct")
        announce(
            self, tr("Copied from {sets}. Type or paste the day's rates over them.", sets=", ".join(map(str, sources)))
        )

    def delete(self) -> None:
        if (gone := self.chosen) and not self._whole:
            book, rest = self.document.book, [one for one in self._sets if one != gone]
            self.chosen = next((one for one in rest if one.curve == gone.curve), next(iter(rest), None))
            if gone in self._sets:
                sheet = book["Curves"].without_rows(gone.rows(book["Curves"]))
                self.document.edit(tr("Delete {name}", name=gone), book.with_sheets(sheet))
                announce(self, tr("{name} was deleted. Undo brings it back.", name=gone))
            self._show()

    def reveal(self, problem: Problem) -> None:
        at, proposal = problem.place.index, dict(problem.proposal)
        if at is None and (wanted := _set_of(proposal)):
            self._start(wanted)
            return
        sheet = self.document.book["Curves"]
        self.choose(_set_of(sheet.record(at)) if at is not None and at < len(sheet) else None)
        (self.whole_sheet if self._whole else self.quotes).reveal(problem)

    def refresh(self) -> None:
        if self._shown_book is not self.document.book:
            self._show()
        self.what_if.refresh()

    def report(self) -> Report | None:
        if self.study is None or self.chosen is None:
            return None
        quotes, title = self.study.quotes, tr("Curve {curve}", curve=self.chosen.curve)
        chart = replace(self.study, moved=None).chart("rates")
        return Report(title, str(self.chosen.date), [quotes.table, chart], problems=quotes.problems)

    def _build(self) -> None:
        document = self.document
        self.list, self.banner = SetList(), Banner()
        self.quotes = SheetEditor(document, "Curves", columns=("tenor", "kind", "rate_pct", "frequency"), live=True)
        self.whole_sheet = SheetEditor(document, "Curves", live=True)
        self._heading = label(role="heading")
        self.quotes.toolbar.insertWidget(0, self._heading)
        self.quotes.search.setMaximumWidth(170)
        self._editors = QStackedWidget()
        self._editors.addWidget(self.quotes)
        self._editors.addWidget(self.whole_sheet)
        quotes = Card("", self._editors)
        quotes.body.addWidget(self.banner)
        self.calculator, self.plot, self.what_if = RateCalculator(), CurvePlot(), WhatIf(document)
        self.views = Segments(
            {"rates": tr("Rates"), "discount": tr("Discount factors"), "difference": tr("Difference")}
        )
        self.overlay, self.issuer = (
            QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents) for _ in range(2)
        )
        self.overlay.setAccessibleName(tr("Compare with"))
        self.issuer.setAccessibleName(tr("Bonds of"))
        self._plot_note = label(role="muted", wrap=True)
        plot = Card("", self.plot)
        plot.head.insertWidget(0, self.views)
        plot.body.addWidget(self._plot_note)
        self._commands: list[QWidget] = [
            button(tr("Copy from the previous day"), self.copy_previous),
            button(tr("Copy all curves"), partial(self.copy_previous, every_curve=True)),
            button(tr("Delete"), self.delete),
        ]
        comparing = [label(tr("Compare with"), "muted"), self.overlay, label(tr("Bonds of"), "muted"), self.issuer]
        self._bar = QWidget()
        self._bar.setLayout(row(button(tr("New…"), self.new, "primary"), *self._commands, None, *comparing))
        middle = Splitter("curves_middle", quotes, self.calculator, shares=(74, 26), vertical=True)
        right = Splitter("curves_right", plot, self.what_if, shares=(62, 38), vertical=True)
        self._panes = Splitter("curves", Card("", self.list, margin=6), middle, right, shares=(102, 560, 338))
        text = tr("A curve discounts whatever has no price of its own. Start one, then type or paste its quotes.")
        self._empty = Card("", EmptyState(tr("No curves yet"), text, (tr("New curve…"), self.new)))
        layout = column(self._bar, margin=MARGIN)
        layout.addWidget(self._panes, 1)
        layout.addWidget(self._empty, 1)
        self.setLayout(layout)

        self.setFocusProxy(self.list)
        self.list.chosen.connect(self.choose)
        self.whole_sheet.current_row_changed.connect(self._follow_row)
        self.views.chosen.connect(self._draw)
        self.plot.dragged.connect(self.what_if.drag)
        for signal in (self.overlay.activated, self.issuer.activated, self.what_if.changed):
            signal.connect(self._study)
        QShortcut(QKeySequence("Ctrl+Shift+N"), self, self.new)
        QShortcut(QKeySequence("Ctrl+Shift+D"), self, self.copy_previous)
        bind(self.list, QKeySequence.StandardKey.Delete, self.delete)

    def _restart(self) -> None:
        self.chosen, self._whole = None, False
        self._show()

    def _start(self, chosen: CurveDay) -> None:
        self.choose(chosen)
        self.quotes.select(None)

    def _follow(self) -> None:
        if self.isVisible():
            self._show()

    def _turn_page(self) -> None:
        """Follow the valuation date to the same curve's quotes of that day, or the last before it."""
        if self.chosen in self._sets and self.chosen:
            self.chosen = (
                before(self._sets, CurveDay(self.chosen.curve, self.document.date + dt.timedelta(1))) or self.chosen
            )
        self._show()

    def _follow_row(self, at: int) -> None:
        if (
            self._whole
            and at >= 0
            and (found := _set_of(self.document.book["Curves"].record(at))) not in (None, self.chosen)
        ):
            self.chosen = found
            self._show()

    def _show(self) -> None:
        document = self.document
        self._shown_book, sheet = document.book, document.book["Curves"]
        self._sets = sets_of(sheet)
        self.chosen = chosen = self.chosen or _first(self._sets, document)
        self._whole |= chosen is None and len(sheet) > 0
        empty = chosen is None and not len(sheet)
        for part in (self._bar, self._panes, self._empty):
            part.setVisible(empty == (part is self._empty))
        self.list.fill(in_order([*self._sets, *filter(None, [chosen])]), document.date, None if self._whole else chosen)
        self._editors.setCurrentIndex(int(self._whole))
        self._commands[-1].setEnabled(not self._whole)
        if chosen:
            self._heading.setText(f"{chosen}  ")
            self.quotes.set_fixed(chosen._asdict())
        _offer(self.overlay, [str(one) for one in self._sets if one != chosen])
        bonds = document.book["Bonds"]
        theirs = np.flatnonzero(bonds.labels("currency").among(chosen.curve.upper() if chosen else ""))
        _offer(self.issuer, sorted(bonds.labels("issuer").take(theirs).distinct()))
        self.what_if.follow(chosen)
        self._study()

    def _study(self) -> None:
        if self.chosen is None:
            self.studying.cancel()
            self._take(None)
            return
        other = next((one for one in self._sets if str(one) == self.overlay.currentText()), None)
        issuer = self.issuer.currentText() if self.issuer.currentIndex() > 0 else None
        work = partial(_study, self.document.book, self.what_if.book, self.chosen, other, issuer)
        self.studying.run(work, self._take)

    def _take(self, study: Study | None) -> None:
        self.study = study
        if study:
            self.quotes.set_computed(_beside(study), study.quotes.rows)
        for editor in (self.quotes, self.whole_sheet):
            editor.set_problems(study.quotes.problems if study else [])
        self.calculator.show_curve(study.shown.curve if study else None)
        self._advise()
        self._draw()

    def _draw(self) -> None:
        study, view = self.study if self.study and self.study.shown.curve.usable else None, self.views.current
        self.plot.show_study(study, cast(View, view))
        if study is None:
            note = tr("The curve is drawn here as you type its quotes.")
        elif view == "difference" and study.compared is None:
            note = tr("Choose a curve to compare with, or make a what-if.")
        elif study.bonds is not None and not len(study.bonds):
            note = tr("No bond of {issuer} has a price that Annex 16 can use on this curve.", issuer=study.bonds.title)
        else:
            note = ""
        self._plot_note.setText(note)
        self._plot_note.setVisible(bool(note))

    def _advise(self) -> None:
        """The next step, where there is one."""
        chosen, today, sheet = self.chosen, self.document.date, self.document.book["Curves"]
        if chosen is None or self.study is None or self._whole:
            self.banner.tell("")
            return
        rows = chosen.rows(sheet)
        target = CurveDay(chosen.curve, today) if len(rows) else chosen
        source = before(self._sets, target)
        copy = [(tr("Copy from {date}", date=source.date), self.copy_previous)] if source else []
        if not len(rows):
            self.banner.tell(
                tr("Type a tenor, a kind and a rate in each row, or paste them from Excel."), "notice", *copy
            )
        elif len(_kindless(sheet, chosen)):
            market = tr("Deposits to 1Y, then swaps"), partial(self._give_kinds, "deposit", "swap")
            zero = tr("Zero rates"), partial(self._give_kinds, "zero", "zero")
            self.banner.tell(tr("What kind are these quotes?"), "warning", market, zero)
        elif any(problem.severity == "error" for problem in self.study.quotes.problems):
            self.banner.tell(tr("Nothing is valued on this curve until the marked quotes are corrected."), "error")
        elif target not in self._sets:
            self.banner.tell(tr("{curve} has no quotes for {date}.", curve=chosen.curve, date=today), "warning", *copy)
        else:
            self.banner.tell("")

    def _give_kinds(self, short: str, long: str) -> None:
        book, sheet = self.document.book, self.document.book["Curves"]
        if self.chosen:
            rows = _kindless(sheet, self.chosen)
            is_short = sort_key(sheet, "tenor")[rows] <= _YEAR_AND_A_DAY
            sheet = filled(filled(sheet, rows[is_short], "kind", short), rows[~is_short], "kind", long)
            self.document.edit(tr("Fill in the kinds of quotes"), book.with_sheets(sheet))


def _study(book: Book, moved: Book | None, chosen: CurveDay, other: CurveDay | None, issuer: str | None) -> Study:
    return Study(
        quote_set(book, chosen.date, chosen.curve),
        quote_set(moved, chosen.date, chosen.curve) if moved else None,
        other and quote_set(book, other.date, other.curve),
        issuer_points(book, chosen.date, issuer, chosen.curve.upper()) if issuer else None,
    )


def _beside(study: Study) -> Table:
    """The columns that stand beside the quotes. Short titles keep them all in view on a small screen."""
    table = study.shown.table
    columns = [(number("what_if", tr("What-if (%)"), 4), table["quote_pct"])] if study.moved else []
    columns += [
        (date("pillar", tr("Pillar")), table["date"]),
        (number("zero_pct", tr("Zero (%)"), 4), table["rate_pct"]),
    ]
    if study.other:
        columns.append((number("difference_bp", tr("Diff. (bp)"), 2), study.difference_bp(table["days"])))
    columns += [
        (number("discount_factor", tr("Discount"), 6), table["discount_factor"]),
        (number("forward_pct", tr("Forward (%)"), 4), table["forward_pct"]),
        (number("error_bp", tr("Error (bp)"), 4), table["error_bp"]),
    ]
    return Table.of("beside", "", columns)


def _set_of(record: Mapping[str, object]) -> CurveDay | None:
    curve, day = record.get("curve"), record.get("date")
    return CurveDay(curve, day) if isinstance(curve, str) and isinstance(day, dt.date) else None


def _first(sets: list[CurveDay], document: Document) -> CurveDay | None:
    """The set that matters most: the first fund's currency, as of the valuation date."""
    home = document.book["Funds"].labels("currency").distinct()[:1] or ["EUR"]
    return min(sets, key=lambda one: (one.date > document.date, one.curve not in home), default=None)


def _kindless(sheet: Sheet, chosen: CurveDay) -> Ints:
    rows = chosen.rows(sheet)
    rows = rows[(sheet.has("tenor") & sheet.has("rate_pct"))[rows]]
    return rows[[sheet.cell(at, "kind") is None for at in rows.tolist()]]


def _offer(box: QComboBox, texts: list[str]) -> None:
    """Keep the choice while it is still on offer."""
    texts, current = [tr("None"), *texts], box.currentText()
    if texts != [box.itemText(at) for at in range(box.count())]:
        box.clear()
        box.addItems(texts)
        box.setCurrentIndex(texts.index(current) if current in texts else 0)
    box.setEnabled(len(texts) > 1)
