"""Month arithmetic on arrays of dates, by table look-up: numpy's own casts are ten times slower."""

import datetime as dt
import re
from typing import Any

import numpy as np

from pricing.arrays import Bools, Dates, Day, Ints

EARLIEST, LATEST = dt.date(1900, 1, 1), dt.date(2199, 12, 31)

# Wide enough for a schedule to step a century beyond any date that a book may hold.
_MONTH_STARTS = np.arange("1890-01", "2302-01", dtype="M8[M]").astype("M8[D]").view(np.int64)
_MONTH_LENGTHS = np.diff(_MONTH_STARTS)
SLOTS = 32
_DATE_OF_SLOT = (_MONTH_STARTS[:-1, None] - 1 + np.arange(SLOTS).clip(1, _MONTH_LENGTHS[:, None])).ravel().view("M8[D]")
_MONTH_OF_DAY = np.repeat(np.arange(len(_MONTH_LENGTHS)), _MONTH_LENGTHS)
_TENOR = re.compile(r"(\d{1,4})([DWMY])")
_SHORT_TENORS = {"ON": 1, "TN": 2, "SN": 3}


def day(date: dt.date | Day | str) -> Day:
    whole: Day = np.datetime64(date).astype("M8[D]")
    return whole


def as_date(day: Day) -> dt.date:
    return dt.date.fromisoformat(str(day))


def days_between(start: Dates | Day, end: Dates | Day) -> Ints:
    """Meaningless where either is blank; callers mask those rows."""
    return np.asarray(end - start).view(np.int64)


def month_and_day(dates: Dates) -> tuple[Ints, Ints]:
    """Each date's month, counted from a January, and its day of that month."""
    number = dates.view(np.int64)
    month = _MONTH_OF_DAY.take(number - _MONTH_STARTS[0], mode="clip")
    return month, number - _MONTH_STARTS[month] + 1


def month_length(month: Ints) -> Ints:
    return _MONTH_LENGTHS.take(month, mode="clip")


def date_in(month: Ints, day_of_month: Ints | int) -> Dates:
    """That day of that month, or the month's last when it is shorter."""
    return date_at(month * SLOTS + day_of_month)


def date_at(slot: Ints) -> Dates:
    """The same for month × SLOTS + day, so that a schedule can step through the months by one addition."""
    dates: Dates = _DATE_OF_SLOT.take(slot, mode="clip")
    return dates


def is_month_end(dates: Dates) -> Bools:
    month, day_of_month = month_and_day(dates)
    last: Bools = day_of_month == month_length(month)
    return last


def add_months(dates: Dates | Day, months: Ints | int) -> Any:
    """Dates for dates, a day for a day."""
    month, day_of_month = month_and_day(np.atleast_1d(dates))
    moved = date_in(month + months, day_of_month)
    return moved if np.ndim(dates) or np.ndim(months) else moved[0]


def tenor_length(tenor: str) -> tuple[int, int] | None:
    """(months, days) of a tenor such as ON, 2W or 10Y; None when it is no tenor, or over 100 years."""
    if tenor in _SHORT_TENORS:
        return 0, _SHORT_TENORS[tenor]
    match = _TENOR.fullmatch(tenor)
    if not match:
        return None
    count = int(match[1])
    months, days = {"D": (0, count), "W": (0, 7 * count), "M": (count, 0), "Y": (12 * count, 0)}[match[2]]
    return (months, days) if count and months <= 1200 and days <= 36_525 else None


def tenor_order(tenor: str) -> float:
    """Roughly its days, to sort by; NaN when it is no tenor."""
    months, days = tenor_length(tenor) or (np.nan, 0)
    return months * 30.4375 + days
