"""Why did the NAV move?"""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from desktop import importing
from desktop.document import Document
from desktop.funds import of_fund
from desktop.importing.preview import Choice
from desktop.tabs.review.controls import DayBox, FundBox
from desktop.tabs.review.journal import Journal
from desktop.tabs.review.page import Page, Row, Work, named, record_at, shown
from desktop.widgets.basics import Splitter, button, label
from desktop.widgets.plot import Plot
from desktop.widgets.report_view import ReportView
from pricing.book.book import Book
from pricing.files import review_sample, sealing
from pricing.language import tr
from pricing.reports.report import Block, Heading, Paragraph, Report
from pricing.reports.table import Field, Table, money
from pricing.review.attribution import CAUSES, attribute, waterfall
from pricing.review.portfolio import business_day_before, scratch
from pricing.valuation import Valuation, value

_THIS, _OTHER, _BROWSE = "this", "other", "browse"
# The table marks every one of them.
_MOST_RULES = 30


class AttributionPage(Page):
    """From this book on another day, another book or a sealed run, to this book or a sealed run."""

    def __init__(self, document: Document, journal: Journal) -> None:
        super().__init__(document, journal)
        self._other: tuple[str, Book] | None = None
        self._day: dt.date | None = None
        self._compared: list[Valuation] = []
        self.old, self.new, self.day, self.fund = Choice({}), Choice({}), DayBox(tr("From")), FundBox()
        for box, name, letters in ((self.old, tr("From"), 20), (self.new, tr("To"), 16)):
            box.setMinimumContentsLength(letters)
            box.setAccessibleName(name)
        self.sample_button = button(tr("Try it on the sample"), self.try_sample, "link")
        self.plot, self.summary = Plot(), ReportView(heading=False)
        self.plot.setMinimumHeight(170)
        self.positions = self.table_view("attribution", "", tools=False)
        body = Splitter("review/waterfall", self.plot, self.positions, shares=(45, 55), vertical=True)
        controls = [label(tr("From"), "muted"), self.old, self.day, label(tr("to"), "muted"), self.new, self.fund]
        self.lay_out("attribute", [*controls, self.sample_button], body, {"summary": (tr("Summary"), self.summary)})
        self.old.activated.connect(self._old_chosen)
        self.new.activated.connect(self.ask)
        self.day.chosen.connect(self._day_chosen)
        self.fund.activated.connect(self._show_fund)
        journal.changed.connect(self._offer)
        self._offer()

    def try_sample(self) -> None:
        if self.open_sample():
            self.compare_with(tr("The sample's previous day"), review_sample.previous_day())

    def compare_with(self, name: str, book: Book) -> None:
        self._other, self._day = (name, book), None
        self._offer(_OTHER)
        self.ask()

    def forget(self) -> None:
        self._other = self._day = None
        self._offer(_THIS)
        self.new.setCurrentIndex(0)

    def work(self, valuation: Valuation, fund: str | None) -> Work:
        other = self._other[1] if self._other and self.old.currentData() == _OTHER else None
        day = self._day or (other and other.valuation_date) or business_day_before(valuation.appraisal.market)
        self.day.set_day(day)
        self.day.setVisible(self.old.currentData() in (_THIS, _OTHER))
        old = self._sealed(self.old) or partial(value, other or scratch(valuation.book), day)
        new = self._sealed(self.new) or (lambda: valuation)

        def compare() -> Report:
            before, after = old(), new()
            report = attribute(before, after, fund, self.background.progress)
            self._compared = [after, before]
            return report

        return compare

    def valuations(self) -> list[Valuation]:
        return self._compared

    def fill(self, report: Report) -> None:
        self.fund.set_funds(report.tables["funds"]["fund"])
        self._show_fund()

    def clear(self) -> None:
        super().clear()
        self.plot.set_chart(None)
        self.summary.set_report(None)

    def details(self, record: Row) -> list[Block]:
        blocks: list[Block] = [_bridge(record, tr("Value before"), tr("Value after"))]
        if record["rule_changed"]:
            blocks.insert(0, _rule_change(record, tr("Rule changed")))
        return [*blocks, Heading(tr("Our value"))]

    def _show_fund(self) -> None:
        fund = self.fund.currentData()
        if self.report is None or fund is None:
            return
        tables = {key: of_fund(table, fund) for key, table in self.report.tables.items()}
        totals, positions = record_at(tables["funds"], 0), named(tables["positions"])
        known = totals["change"] is not None
        self.plot.setVisible(known)
        self.plot.set_chart(waterfall(totals) if known else None)
        # Part of an incomplete fund must not pass for the whole.
        positions = replace(positions, fields=[replace(one, total=one.total and known) for one in positions.fields])
        tones = ["notice" if changed else None for changed in positions["rule_changed"]]
        self.positions.set_table(shown(positions, "name", "change", *CAUSES), tones)
        changes = [
            _rule_change(one, one["name"]) for one in islice(named(tables["rule_changes"]).records(), _MOST_RULES)
        ]
        blocks: list[Block] = [
            Heading(f"{fund}, {self.report.subtitle}"),
            _bridge(totals, tr("NAV before"), tr("NAV after")),
        ]
        blocks += [Heading(tr("Positions whose rule changed")), *changes] if changes else []
        method = [block for block in self.report.blocks if isinstance(block, Paragraph)]
        self.summary.set_report(Report(self.report.title, blocks=[*blocks, Heading(tr("Method")), *method]))

    def _sealed(self, box: Choice) -> Callable[[], Valuation] | None:
        run = next((one for one in self.journal.runs if str(one.number) == box.currentData()), None)
        path = self.document.workspace
        return partial(sealing.revalue, path, run) if run and path else None

    def _offer(self, old: str = "") -> None:
        runs = {
            str(run.number): tr("Run {number} of {date}", number=run.number, date=run.date)
            for run in self.journal.runs[::-1]
        }
        other = {_OTHER: self._other[0]} if self._other else {}
        choices = {_THIS: tr("This book"), **other, _BROWSE: tr("Another book…"), **runs}
        self.old.offer(choices, old or self.old.currentData())
        self.new.offer({_THIS: tr("This book"), **runs}, self.new.currentData())

    def _old_chosen(self) -> None:
        if self.old.currentData() == _BROWSE:
            folder = self.document.source.parent if self.document.source else Path.home()
            name = QFileDialog.getOpenFileName(self, tr("Open the earlier book"), str(folder))[0]
            # A sheet of a CSV book stands for its folder.
            path = Path(name).parent if name.lower().endswith(".csv") else Path(name)
            if name and (book := importing.open_book(self, path)):
                self._other = (path.name, book)
            self._offer(_OTHER if self._other else _THIS)
        self._day = None
        self.ask()

    def _day_chosen(self) -> None:
        self._day = self.day.day
        self.ask()


def _bridge(record: Row, before: str, after: str) -> Table:
    titles = {"old": before, **{key: tr(title) for key, title in CAUSES.items()}, "new": after, "change": tr("Change")}
    keys = [key for key in titles if key not in CAUSES or record[key]]
    amounts = (money("amount", tr("Amount")), [record[key] for key in keys])
    return Table.of("bridge", "", [(Field("step", tr("Step")), [titles[key] for key in keys]), amounts])


def _rule_change(record: Row, lead: str) -> Paragraph:
    return Paragraph(f"{record['old_rule']} → {record['rule']}", "notice", lead)
