"""Published values of reference rates."""

import numpy as np

from pricing.arrays import Dates, Ints, at
from pricing.book.sheet import Sheet
from pricing.labels import Labels
from pricing.language import tr
from pricing.market.series import Series
from pricing.problems import Problem


class Fixings:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        rows = np.flatnonzero(sheet.has("index") & sheet.has("date"))
        self._series = Series.of(sheet.labels("index").rename(str.upper), sheet.dates("date"), rows)

    def last(self, index: Labels, dates: Dates) -> Ints:
        """The row of the latest fixing on or before each day, or -1."""
        return self._series.last(index.rename(str.upper), dates)

    def on(self, index: Labels, dates: Dates) -> Ints:
        rows = self.last(index, dates)
        return np.where(at(self.sheet.dates("date"), rows) == dates, rows, -1)

    def unplaced(self, date: np.datetime64) -> int | None:
        """A row with no readable date, or one of that date with no index."""
        rows = np.flatnonzero(~self.sheet.has("date") | (~self.sheet.has("index") & (self.sheet.dates("date") == date)))
        return int(rows[0]) if len(rows) else None

    def missing(self, index: str, date: np.datetime64) -> Problem:
        message = tr("There is no fixing of {index} for {date}.", index=index, date=date)
        proposal = (("index", index), ("date", date.item()))
        place = self.sheet.place(None, "rate_pct")
        return Problem("error", "no_fixing", message, tr("Add it to Fixings."), place, proposal=proposal)
