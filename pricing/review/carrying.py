"""The older book's market data, carried unchanged to the newer date."""

from dataclasses import dataclass, replace

import numpy as np

from pricing.arrays import NO_DATE, Bools, Dates, Day, Floats, Ints, at, runs
from pricing.book.sheet import Sheet
from pricing.book.validation.duplicates import group_keys
from pricing.decree.appraisal import Appraisal
from pricing.labels import Labels
from pricing.market import curves, fx
from pricing.market.market import Market
from pricing.review.portfolio import rows_where, without_columns

# For each sheet: the columns that name a series, and its figure.
_SERIES = {
    "Prices": (("id", "price_type", "market"), "price"),
    "FxRates": (("base", "quote", "delivery_date"), "rate"),
    "Curves": (("curve",), "rate_pct"),
}


@dataclass(frozen=True)
class _Known:
    """One book's rows up to its date. `series` numbers each row's series; the rest have an entry for each series."""

    sheet: Sheet
    series: Ints
    last: Dates
    is_last: Bools
    last_sum: Floats
    count: Ints
    sum: Floats

    @staticmethod
    def of(sheet: Sheet, series: Ints, size: int) -> "_Known":
        dates, figures = sheet.dates("date"), sheet.numbers(_SERIES[sheet.name][1])
        last = np.full(size, NO_DATE).view(np.int64)
        np.maximum.at(last, series, dates.view(np.int64))
        is_last = dates.view(np.int64) == last[series]
        last_sum, whole = (np.bincount(series, one, size).astype(float) for one in (figures * is_last, figures))
        return _Known(sheet, series, last.view("M8[D]"), is_last, last_sum, np.bincount(series, minlength=size), whole)


class _Both:
    def __init__(self, name: str, old: Market, new: Market) -> None:
        first, second = (_until(one.book[name], one.date) for one in (old, new))
        distinct, series = np.unique(group_keys(first.joined(second), _SERIES[name][0]), return_inverse=True)
        self.start, self.end = old.date, new.date
        self.old = _Known.of(first, series[: len(first)], len(distinct))
        self.new = _Known.of(second, series[len(first) :], len(distinct))
        self.unmoved: Bools = _same(self.old.last_sum, self.new.last_sum)

    def carried(self, followed: Bools, rescued: Bools) -> Sheet:
        """The old rows, with each `followed` series' last quotes repeated on the days on which the new book has any.

        A `rescued` series is repeated on the new date in any case. One with the very same figures in both books has
        not changed, so it takes the new book's dates.
        """
        old, new = self.old, self.new
        same = (old.count == new.count) & _same(old.sum, new.sum) & self.unmoved & ~rescued
        days = new.sheet.dates("date")
        later = (days > self.start) & (followed & ~same)[new.series]
        series = np.r_[new.series[later], np.flatnonzero(rescued)]
        gap = np.r_[days[later], np.full(rescued.sum(), self.end)] - self.start
        series, gap = np.divmod(np.unique(series << 20 | gap.view(np.int64)), 1 << 20)
        latest = np.flatnonzero(old.is_last)
        latest = latest[np.argsort(old.series[latest], kind="stable")]
        first, stop = (np.searchsorted(old.series[latest], series, side) for side in ("left", "right"))
        # Sheet.take moves an unreadable cell to one row only; its other copies are blank, and so invalid too.
        copies = old.sheet.take(latest[runs(first, stop - first)])
        copies = copies.with_column("date", self.start + np.repeat(gap, stop - first))
        kept = rows_where(old.sheet, ~same[old.series]).joined(rows_where(new.sheet, same[new.series]))
        return kept.joined(copies)


def carried_quotes(name: str, old: Market, new: Market) -> Sheet:
    """Curves or FxRates. What was usable on the old date stays usable."""
    both, oldest = _Both(name, old, new), curves.OLDEST if name == "Curves" else fx.OLDEST
    last = both.old.last
    usable = (both.old.count > 0) & (old.calendars.age(last, old.date) <= oldest)
    lapses = old.calendars.age(np.fmax(last, both.new.last), new.date) > oldest
    if name == "FxRates":
        # An outright forward counts on its own day only.
        outright = np.bincount(both.old.series, both.old.sheet.has("delivery_date"), len(last)) > 0
        usable, lapses = usable & (~outright | (last == old.date)), lapses & ~outright
    return both.carried(usable, usable & lapses)


def carried_prices(old: Appraisal, new: Market, sold: Labels) -> Sheet:
    """A price of the old date stays fresh for as long as the new book has one, or has `sold` the instrument."""
    both = _Both("Prices", old.market, new)
    known, size = both.old, len(both.unmoved)
    fresh = known.last == old.market.date
    is_sold = np.bincount(known.series, known.sheet.labels("id").rows_in(sold) >= 0, size) > 0
    sheet = both.carried(fresh | both.unmoved, fresh & is_sold)
    moved = known.sheet.labels("id").take(np.flatnonzero(known.is_last & ~both.unmoved[known.series]))
    return _made_clean(sheet, old, moved)


def carried_fixings(old: Market, new: Market) -> Sheet:
    """A rate that was fixed in between is a fact of the calendar: without it there is no value."""
    later = new.book["Fixings"]
    return _until(old.book["Fixings"], old.date).joined(rows_where(later, later.dates("date") > old.date))


def overrides_in_force(market: Market) -> Sheet:
    sheet = market.book["Overrides"]
    return rows_where(sheet, ~((sheet.dates("from") > market.date) | (sheet.dates("to") < market.date)))


def carried_overrides(old: Market, new: Market, sold: Labels) -> Sheet:
    """One that merely runs out does so with time. One that another follows lasts until that one's step."""
    sheet = overrides_in_force(old)
    lasts = sheet.labels("id").rows_in(Labels.join([overrides_in_force(new).labels("id"), sold])) >= 0
    return without_columns(rows_where(sheet, lasts | ~(sheet.dates("to") < new.date)), "to")


def issuers_as_known(market: Market) -> Sheet:
    sheet = market.book["Issuers"]
    later = sheet.dates("status_date") > market.date
    return sheet.with_column("status", sheet.labels("status").where(~later, None)) if later.any() else sheet


def _made_clean(sheet: Sheet, old: Appraisal, moved: Labels) -> Sheet:
    """A dirty price that moved is carried without its interest, which would otherwise pass for a move of the price."""
    ids, kind = sheet.labels("id"), sheet.labels("price_type")
    dirty = kind.among("dirty") & (sheet.dates("date") > old.market.date) & (ids.rows_in(moved) >= 0)
    if not dirty.any():
        return sheet
    interest = np.full(len(sheet), np.nan)
    for debt in (old.securities.bonds, old.securities.paper):
        if debt.accrued is not None:
            interest = np.fmax(interest, at(debt.accrued / debt.factor.value, ids.rows_in(debt.ids)))
    dirty &= np.isfinite(interest)
    cleaned = sheet.with_column("price", sheet.numbers("price") - np.where(dirty, interest, 0))
    return cleaned.with_column("price_type", kind.where(~dirty, "clean"))


def _until(sheet: Sheet, date: Day) -> Sheet:
    return replace(rows_where(sheet, ~(sheet.dates("date") > date)), origin=None)


def _same(first: Floats, second: Floats) -> Bools:
    """Sums of the same figures in another order may differ in their last bits."""
    return np.isclose(first, second, rtol=1e-14, atol=0)
