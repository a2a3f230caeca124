"""con(a, b): the year fraction between two dates."""

import numpy as np

from pricing.arrays import Dates, Floats, Ints
from pricing.conventions.dates import date_in, days_between, month_and_day, month_length
from pricing.labels import Labels

DAY_COUNTS = ("ACT/360", "ACT/365", "ACT/ACT", "ACT/ACT ISDA", "30/360", "30/360 US", "30E/360")
ACT_360, ACT_365, ACT_ACT, ACT_ACT_ISDA, THIRTY_360, THIRTY_360_US, THIRTY_E_360 = range(len(DAY_COUNTS))


def codes(day_counts: Labels) -> Ints:
    return day_counts.map(DAY_COUNTS.index, ACT_360, np.int8)


def year_fraction(code: Ints, start: Dates, end: Dates) -> Floats:
    """ACT/ACT is ISDA here. A bond's ACT/ACT (ICMA) needs its coupon dates: see `schedules.Grid`."""
    used = np.flatnonzero(np.bincount(code)).tolist()
    if len(used) == 1:
        return _fraction(used[0], start, end)
    fraction = np.empty(len(code))
    for one in used:
        rows = np.flatnonzero(code == one)
        fraction[rows] = _fraction(one, start[rows], end[rows])
    return fraction


def days_in_year(code: int) -> int | None:
    """The fixed denominator of a day count, if it has one."""
    return None if code in (ACT_ACT, ACT_ACT_ISDA) else 365 if code == ACT_365 else 360


def _fraction(code: int, start: Dates, end: Dates) -> Floats:
    if code in (ACT_ACT, ACT_ACT_ISDA):
        (start_year, start_share), (end_year, end_share) = _year_and_share(start), _year_and_share(end)
        return (end_year - start_year) + (end_share - start_share)
    if code in (ACT_360, ACT_365):
        return days_between(start, end) / (360 if code == ACT_360 else 365)
    return _thirty_days(code, start, end) / 360


def _year_and_share(dates: Dates) -> tuple[Ints, Floats]:
    year = month_and_day(dates)[0] // 12
    new_year = date_in(year * 12, 1)
    return year, days_between(new_year, dates) / days_between(new_year, date_in(year * 12 + 12, 1))


def _thirty_days(code: int, start: Dates, end: Dates) -> Ints:
    (start_month, start_day), (end_month, end_day) = month_and_day(start), month_and_day(end)
    if code == THIRTY_360_US:
        from_february = (start_month % 12 == 1) & (start_day == month_length(start_month))
        to_february = (end_month % 12 == 1) & (end_day == month_length(end_month))
        end_day = np.where(from_february & to_february, 30, end_day)
        start_day = np.where(from_february, 30, start_day)
    start_day = np.minimum(start_day, 30)
    end_day = np.where((code == THIRTY_E_360) | (start_day == 30), np.minimum(end_day, 30), end_day)
    return 30 * (end_month - start_month) + end_day - start_day
