import datetime as dt
import itertools

import numpy as np
import pytest

from pricing.conventions import day_counts
from pricing.conventions.dates import add_months, tenor_length
from pricing.labels import Labels
from tests.conventions.quantlib import DAY_COUNTS, theirs


def fractions(names, pairs):
    start, end = np.array(pairs, "M8[D]").T.copy()
    return day_counts.year_fraction(day_counts.codes(Labels.of(names)), start, end).tolist()


@pytest.mark.parametrize("name", DAY_COUNTS)
def test_agrees_with_quantlib_around_every_month_end(name):
    firsts = [dt.date(year, month, 1) for year in (2027, 2028, 2100) for month in (1, 2, 3, 5, 9)]
    pairs = list(itertools.combinations(sorted(day - dt.timedelta(back) for day in firsts for back in range(4)), 2))
    wanted = [DAY_COUNTS[name].yearFraction(theirs(start), theirs(end)) for start, end in pairs]
    assert fractions([name] * len(pairs), pairs) == pytest.approx(wanted, abs=1e-12)


def test_each_row_has_its_own_day_count():
    wanted = {
        "ACT/360": 397 / 360,
        "ACT/365": 397 / 365,
        "ACT/ACT": 307 / 365 + 90 / 366,
        "ACT/ACT ISDA": 307 / 365 + 90 / 366,
        "30/360": (390 + 31 - 28) / 360,
        "30/360 US": 390 / 360,
        "30E/360": (390 + 30 - 28) / 360,
    }
    assert fractions(wanted, [("2027-02-28", "2028-03-31")] * 7) == pytest.approx(list(wanted.values()))


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [("2027-01-31", 1, "2027-02-28"), ("2028-02-29", 12, "2029-02-28"), ("2027-02-28", 1, "2027-03-28")],
)
def test_adding_months_stops_at_the_end_of_a_shorter_month(start, months, end):
    assert str(add_months(np.datetime64(start), months)) == end


def test_tenors():
    tenors = {"ON": (0, 1), "1D": (0, 1), "2W": (0, 14), "3M": (3, 0), "10Y": (120, 0), "0M": None, "101Y": None}
    assert {tenor: tenor_length(tenor) for tenor in tenors} == tenors
