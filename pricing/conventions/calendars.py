"""Business days: TARGET, countries, exchanges, and a book's own holidays."""

import datetime as dt
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from dateutil.easter import easter

from pricing.arrays import NO_DATE, Bools, Dates, Day, Ints, given
from pricing.conventions.dates import days_between
from pricing.labels import Labels

TARGET = "TARGET"
_MANY = 20_000
_TARGET_NAMES = {TARGET, "TARGET2", "T2", "XECB", "ECB"}
# Exchanges for which the holidays library may have no calendar close with their country, or with TARGET.
_EXCHANGES = {
    "XBRA": "SK", "XPRA": "CZ", "XWAR": "PL", "XBUD": "HU", "XWBO": "AT", "XLON": "GB", "XSWX": "CH",
    "XFRA": "XETR", "XNAS": "XNYS", "XPAR": TARGET, "XAMS": TARGET, "XBRU": TARGET, "XLIS": TARGET,
    "XLUX": TARGET, "XMIL": TARGET, "XSTO": "SE", "XCSE": "DK", "XOSL": "NO", "XHEL": "FI", "XTKS": "JP",
}  # fmt: skip
# Where holidays are regional, the region of the financial centre.
_CENTRES = {"GB": "ENG", "UK": "ENG", "CH": "ZH"}


def is_known(name: str) -> bool:
    return name.upper() in _TARGET_NAMES or _library_calendar(name.upper(), ()) is not None


class Calendars:
    """Each method takes a calendar's name for every row; a blank name is the default calendar."""

    def __init__(self, default: str = TARGET, extra: Mapping[str, Dates] | None = None) -> None:
        self.default = default
        self._extra = extra or {}

    def age(self, dates: Dates, as_of: Dates | Day, names: Labels | None = None) -> Ints:
        """Business days after each date, up to and including `as_of`; -1 for a blank date."""
        until = np.broadcast_to(as_of, dates.shape)
        ages = np.where(given(dates), 0, -1)

        def count(rows: Ints, calendar: np.busdaycalendar) -> None:
            ages[rows] = np.busday_count(dates[rows] + 1, until[rows] + 1, busdaycal=calendar)

        self._by_calendar(names, dates < until, count, dates, until)
        return ages

    def shift(self, dates: Dates, days: Ints | int, names: Labels | None = None) -> Dates:
        """So many business days later, or earlier when negative. No days leave a date where it is."""
        steps, shifted = np.broadcast_to(days, dates.shape), dates.copy()
        if (
            len(dates) > _MANY
            and np.ptp(steps) == 0
            and (names is None or not names.given.any())
            and given(dates).all()
        ):
            # So many dates repeat themselves, and each day need be shifted only once.
            every_day = np.arange(dates.min(), dates.max() + 1)
            if len(every_day) <= _MANY:
                return self.shift(every_day, int(steps[0]))[days_between(every_day[0], dates)]

        def move(rows: Ints, calendar: np.busdaycalendar) -> None:
            # From a holiday, the first step is the one onto a business day.
            ahead, back = rows[steps[rows] > 0], rows[steps[rows] < 0]
            shifted[ahead] = np.busday_offset(dates[ahead], steps[ahead], "backward", busdaycal=calendar)
            shifted[back] = np.busday_offset(dates[back], steps[back], "forward", busdaycal=calendar)

        self._by_calendar(names, given(dates) & (steps != 0), move, dates)
        return shifted

    def roll(self, dates: Dates, rolls: Labels, names: Labels | None = None) -> Dates:
        """Moved off holidays by each row's rule: none, following or modified_following."""
        rolled = dates.copy()
        rules: dict[str, Literal["following", "modifiedfollowing"]]
        rules = {"following": "following", "modified_following": "modifiedfollowing"}
        masks = {rule: rolls.among(name) & given(dates) for name, rule in rules.items()}

        def move(rows: Ints, calendar: np.busdaycalendar) -> None:
            for rule, mask in masks.items():
                some = rows[mask[rows]]
                rolled[some] = np.busday_offset(dates[some], 0, rule, busdaycal=calendar)

        self._by_calendar(names, masks["following"] | masks["modifiedfollowing"], move, dates)
        return rolled

    def is_business_day(self, dates: Dates, names: Labels | None = None) -> Bools:
        open_days: Bools = self.age(np.where(given(dates), dates - 1, NO_DATE), dates, names) == 1
        return open_days

    def _by_calendar(
        self, names: Labels | None, where: Bools, work: Callable[[Ints, np.busdaycalendar], None], *spans: Dates
    ) -> None:
        rows = np.flatnonzero(where)
        codes = np.zeros(len(rows), np.int32) if names is None else names.codes[rows] + 1
        for code in np.flatnonzero(np.bincount(codes)).tolist():
            some = rows[codes == code]
            name = (names.names[code - 1] if code and names is not None else self.default).upper()
            years = [int(str(day)[:4]) for span in spans for day in (span[some].min(), span[some].max())]
            decades = range((min(years) - 1) // 10, (max(years) + 1) // 10 + 1)
            parts = [_decade(name, decade) for decade in decades]
            closed = np.concatenate([*(days for _, days in parts), self._extra.get(name, np.array([], "M8[D]"))])
            work(some, np.busdaycalendar(parts[0][0], closed))


@lru_cache(maxsize=1024)
def _decade(name: str, decade: int) -> tuple[str, Dates]:
    """The week's mask and ten years of holidays. A new calendar has weekends alone."""
    years = range(decade * 10, decade * 10 + 10)
    found = _target(years) if name in _TARGET_NAMES else _library_calendar(name, years)
    weekend = getattr(found, "weekend", (5, 6))
    return "".join("0" if day in weekend else "1" for day in range(7)), np.array(sorted(found or ()), "M8[D]")


def _target(years: range | tuple[()]) -> list[dt.date]:
    """Written out because it is on every valuation's path, and the library takes long to import."""
    closed = [dt.date(year, month, day) for year in years for month, day in ((1, 1), (12, 25))]
    closed += [dt.date(year, 12, 31) for year in years if year in (1998, 1999, 2001)]
    for year in (year for year in years if year >= 2000):
        closed += [easter(year) + dt.timedelta(days) for days in (-2, 1)]
        closed += [dt.date(year, 5, 1), dt.date(year, 12, 26)]
    return closed


def _library_calendar(name: str, years: range | tuple[()]) -> Any:
    import holidays

    if name == TARGET:
        return _target(years)
    try:
        if len(name) == 2:
            return holidays.country_holidays(name, subdiv=_CENTRES.get(name), years=years)
        if len(name) == 4:
            return holidays.financial_holidays(name, years=years)
    except NotImplementedError:
        return _library_calendar(_EXCHANGES[name], years) if name in _EXCHANGES else None
    return None
