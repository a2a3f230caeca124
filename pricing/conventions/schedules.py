"""Payment schedules of many instruments at once, as one flat table of periods."""

from dataclasses import dataclass

import numpy as np

from pricing.arrays import Bools, Dates, Floats, Ints, bounds_of, first_given, given, runs
from pricing.conventions.calendars import Calendars
from pricing.conventions.dates import SLOTS, date_at, date_in, days_between, month_and_day
from pricing.labels import Labels

# No roll moves a payment further than this, so older periods are surely paid.
_LONGEST_ROLL = 31


@dataclass(frozen=True)
class Grid:
    """Each instrument's endless run of regular dates. Number 0 is the date from which they run back."""

    anchor: Dates
    month: Ints
    day: Ints
    step: Ints

    @staticmethod
    def back_from(anchor: Dates, frequency: Floats, month_end: Bools) -> "Grid":
        month, day = month_and_day(anchor)
        return Grid(anchor, month, np.where(month_end, 31, day), (12 // frequency).astype(np.int64))

    def take(self, rows: Ints) -> "Grid":
        return Grid(self.anchor[rows], self.month[rows], self.day[rows], self.step[rows])

    def date(self, number: Ints) -> Dates:
        dates, anchors = date_in(self.month + number * self.step, self.day), np.flatnonzero(number == 0)
        dates[anchors] = self.anchor[anchors]
        return dates

    def number(self, dates: Dates) -> Ints:
        """The last regular date on or before each date."""
        # Dividing floats is several times quicker, and exact for so few months.
        number = np.floor((month_and_day(dates)[0] - self.month) / self.step).astype(np.int64)
        return number - (self.date(number) > dates)

    def period(self, dates: Dates) -> tuple[Ints, Ints, Ints]:
        """Each date's regular period: its number, the days of it gone, and its length."""
        number = self.number(dates)
        start = self.date(number)
        return number, days_between(start, dates), days_between(start, self.date(number + 1))

    def years(self, dates: Dates) -> Floats:
        """A date's place on the grid, in years. ACT/ACT ICMA is the difference of two places."""
        number, gone, length = self.period(dates)
        return (number + gone / length) * self.step / 12


@dataclass(frozen=True)
class Periods:
    """Rows bounds[i] to bounds[i + 1] - 1 belong to instrument i. `start` and `end` are those of accrual.

    `number` is a row's regular date on its grid; it is `end` and `paid` too, except in the `odd` rows.
    A row starts on the regular date before that, unless it or the row above is `odd`.
    """

    owner: Ints
    bounds: Ints
    start: Dates
    end: Dates
    paid: Dates
    number: Ints
    odd: Bools


@dataclass(frozen=True)
class Terms:
    """`start` and `first` may be blank. `end` is the grid's anchor, or ends one odd period after it."""

    grid: Grid
    start: Dates
    first: Dates
    end: Dates
    roll: Labels
    calendar: Labels
    accrues_rolled: Bools
    start_rolls: bool = False


def remaining_periods(terms: Terms, as_of: Dates, live: Bools, calendars: Calendars) -> Periods:
    """The periods of the `live` instruments that are not both over and paid on `as_of`."""
    grid, has_first = terms.grid, given(terms.first)
    rolls = live & ~terms.roll.among("none")
    since = as_of - _LONGEST_ROLL * rolls
    last = (terms.end != grid.anchor).astype(np.int64)
    opening = grid.number(first_given(terms.first, terms.start)) + ~has_first
    opening = np.where(has_first | given(terms.start), np.minimum(opening, last), np.iinfo(np.int32).min)
    lowest = np.where(since < terms.first, opening, np.clip(grid.number(since) + 1, opening, last))
    counts = np.where(live & (terms.end > since), last - lowest + 1, 0)

    owner, bounds, number = np.repeat(np.arange(len(live)), counts), bounds_of(counts), runs(lowest, counts)
    slot = np.repeat(grid.step * SLOTS, counts)
    slot *= number
    slot += np.repeat(grid.month * SLOTS + grid.day, counts)
    end = date_at(slot)
    del slot
    some = np.flatnonzero(counts)
    heads, tails = bounds[some], bounds[some + 1] - 1
    odd = np.zeros(len(owner), bool)
    before_odd_end = (last[some] == 1) & (counts[some] > 1)
    end[tails[before_odd_end] - 1] = grid.anchor[some[before_odd_end]]
    opens = lowest == opening
    end[heads] = np.where((opens & has_first)[some], terms.first[some], end[heads])
    end[tails] = terms.end[some]
    odd[heads[(opens & has_first)[some]]] = odd[tails[last[some] == 1]] = True

    regular = grid.date(lowest - 1)
    previous = np.where(has_first & (lowest - 1 == opening), terms.first, regular)
    previous = np.where(opens, first_given(terms.start, previous), previous)
    paid = accrual_end = end
    if rolls.any():
        odd |= rolls[owner]
        paid = calendars.roll(end, terms.roll.take(owner), terms.calendar.take(owner))
        accrual_end = np.where(terms.accrues_rolled[owner], paid, end)
        moves = live & terms.accrues_rolled & (terms.start_rolls | ~(opens & given(terms.start)))
        previous = calendars.roll(previous, terms.roll.where(moves, "none"), terms.calendar)
    start = np.roll(accrual_end, 1)
    start[heads] = previous[some]
    odd[heads] |= (previous != regular)[some]
    if not rolls.any():
        return Periods(owner, bounds, start, accrual_end, paid, number, odd)
    keep = np.flatnonzero(np.maximum(paid, accrual_end) > as_of[owner])
    bounds = bounds_of(np.bincount(owner[keep], minlength=len(live)))
    return Periods(owner[keep], bounds, start[keep], accrual_end[keep], paid[keep], number[keep], odd[keep])
