"""Beside the form: the value and its explanation, as the book stands now."""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QWidget

from desktop import figures
from desktop.background import Background
from desktop.document import Document
from desktop.editing import records
from desktop.editing.overrides import agree, asks_for_override
from desktop.tabs.instruments.calculator import BondCalculator
from desktop.tabs.instruments.entries import Entry
from desktop.tabs.instruments.usage import usage
from desktop.widgets.basics import Banner, column
from desktop.widgets.cards import Card
from desktop.widgets.report_view import ReportView
from desktop.widgets.stale import Veil
from pricing.book.cells import cell_text
from pricing.language import tr
from pricing.problems import AliquotError, Problem
from pricing.reports.report import Block, Facts, Heading, Paragraph, Report

if TYPE_CHECKING:
    from pricing.valuation import Valuation


class Preview(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.explaining = Background(self)
        self.calculator = BondCalculator()
        self.banner = Banner()
        self.view = ReportView(tr("The value and its explanation appear here as you type."))
        card = Card("", self.view)
        Veil(card, document.stale_changed)
        layout = column(self.calculator, self.banner)
        layout.addWidget(card, 1)
        self.setLayout(layout)

    def show_entry(self, entry: Entry | None) -> None:
        """While the valuation is behind the book, the last figures stay; the tab asks again when it has caught up."""
        valuation = self._document.valuation
        self.calculator.setVisible(entry is not None and entry[0] == "Bonds")
        if entry is None:
            self.explaining.cancel()
            self._take(None)
        elif valuation is not None and valuation.book is self._document.book:
            self.explaining.run(partial(_explain, valuation, *entry), self._take)
            if entry[0] == "Bonds":
                self.calculator.show_bond(valuation, entry[1])

    def _take(self, report: Report | None) -> None:
        self.view.set_report(report)
        lacking = [one for one in report.problems if one.proposal and one.severity == "error"] if report else []
        if not lacking:
            self.banner.tell("")
        elif asks_for_override(lacking[0]):
            action = tr("Agree it…"), partial(agree, self, self._document, lacking[0])
            self.banner.tell(tr("It needs a figure agreed with the depository."), "error", action)
        else:
            self.banner.tell(tr("Market data is missing."), "error", (tr("Enter it"), partial(self._fix, lacking[0])))

    def _fix(self, problem: Problem) -> None:
        self._document.fix_requested.emit(problem)


def _explain(valuation: "Valuation", sheet_name: str, row: int) -> Report:
    book = valuation.book
    name, record = records.name_of(book, sheet_name, row), book[sheet_name].record(row)
    if sheet_name in ("Funds", "Issuers"):
        lines = usage(book, sheet_name, row)
        blocks = _fund(valuation, name) if sheet_name == "Funds" else []
        blocks += [Heading(tr("What refers to it")), Facts(lines) if lines else Paragraph(tr("Nothing yet."))]
        return Report(name, cell_text(record.get("name")), blocks)
    try:
        return valuation.explain(name, cell_text(record.get("fund")) or None)
    except AliquotError as refusal:
        return Report(name, "", [Paragraph(str(refusal), "notice")])


def _fund(valuation: "Valuation", name: str) -> list[Block]:
    table = valuation.fund_table
    for fund in table.take(np.flatnonzero(table["fund"] == name)).records():
        if not fund["complete"]:
            valued = figures.cash(fund["valued"] or 0.0, fund["currency"])
            return [
                Paragraph(tr("The fund is incomplete. What could be valued adds up to {sum}.", sum=valued), "error")
            ]
        unit_value = figures.figure(math.nan if fund["unit_value"] is None else fund["unit_value"], 6)
        return [Facts([(tr("NAV"), figures.cash(fund["nav"], fund["currency"])), (tr("Unit value"), unit_value)])]
    return []
