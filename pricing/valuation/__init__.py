"""Values a book, and holds the result."""

import datetime as dt
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pricing.book.book import Book
from pricing.book.cells import BadCell
from pricing.conventions.dates import EARLIEST, LATEST
from pricing.decree.appraisal import Appraisal
from pricing.explain.instrument import explain_position, explain_unheld
from pricing.labels import Labels
from pricing.language import tr
from pricing.problems import AliquotError, Problem
from pricing.reports.problem_table import problem_table
from pricing.reports.report import Block, Report
from pricing.reports.table import Table
from pricing.valuation import tables
from pricing.valuation.problems import problems_of
from pricing.valuation.report import valuation_report
from pricing.valuation.risk import Risk

if TYPE_CHECKING:
    import pandas as pd


class Valuation:
    """A book valued on one date.

    `funds`, `positions` and `problems` are DataFrames, in which a missing figure is NaN. The members that are
    named `*_table`, `problem_list`, `report` and `appraisal` serve the window and the command line.
    """

    def __init__(self, book: Book, date: dt.date) -> None:
        self.book, self.date = book, date
        self.appraisal = Appraisal(book, date)

    def __repr__(self) -> str:
        return f"Valuation({self.date}, funds: {len(self.appraisal.funds.names)}, positions: {len(self.appraisal)})"

    @cached_property
    def funds(self) -> "pd.DataFrame":
        return tables.frame(self.fund_table)

    @cached_property
    def positions(self) -> "pd.DataFrame":
        return tables.frame(tables.value_table(self.appraisal))

    @cached_property
    def problems(self) -> "pd.DataFrame":
        return tables.frame(problem_table(self.problem_list))

    @cached_property
    def risk(self) -> Risk:
        """Duration, DV01 and key rates, each computed when it is first read."""
        return Risk(self.appraisal)

    def explain(self, id: str, fund: str | None = None) -> Report:
        """Why an instrument has its value; `print` it. Of several lots, the first is worked through."""
        appraisal = self.appraisal
        held = appraisal.labels(lambda part: part.ids).among(id)
        lots = np.flatnonzero(held if fund is None else held & appraisal.fund.among(fund))
        if len(lots):
            more: list[Block] = [tables.lot_table(self.position_table, lots)] if len(lots) > 1 else []
            return explain_position(appraisal, int(lots[0]), more)
        for priced in (*appraisal.securities.families, *appraisal.contracts.values()):
            if (row := int(Labels.of([id]).rows_in(priced.ids)[0])) >= 0:
                return explain_unheld(appraisal, priced, row)
        raise AliquotError(tr("The book has no instrument {id} that can be valued.", id=id))

    def explain_position(self, row: int) -> Report:
        """Likewise for a row of `position_table`."""
        return explain_position(self.appraisal, row)

    @cached_property
    def fund_table(self) -> Table:
        return tables.fund_table(self.appraisal)

    @cached_property
    def position_table(self) -> Table:
        return tables.position_table(self.appraisal)

    @cached_property
    def decay_table(self) -> Table:
        return tables.decay_table(self.appraisal)

    @cached_property
    def problem_list(self) -> list[Problem]:
        return problems_of(self.appraisal)

    def report(self, fund: str | None = None) -> Report:
        return valuation_report(self, fund)


def value(book: Book, date: dt.date | str | None = None) -> Valuation:
    """Value every fund of a book. Without a date: on the setting valuation_date, else today."""
    if date is None:
        if isinstance(cell := book.setting_cell("valuation_date"), BadCell):
            raise AliquotError(f"{book['Settings'].place(book.setting_row('valuation_date'), 'value')}: {cell.message}")
        date = book.valuation_date or dt.date.today()
    try:
        day = dt.date.fromisoformat(str(date)[:10])
    except ValueError:
        raise AliquotError(tr("“{text}” is not a date such as 2026-11-20.", text=date)) from None
    if not EARLIEST <= day <= LATEST:
        raise AliquotError(tr("The valuation date must lie in the years 1900 to 2199."))
    return Valuation(book, day)
