import numpy as np
import pytest
import QuantLib as ql

from pricing.conventions.calendars import Calendars, is_known
from pricing.labels import Labels
from tests.conventions.quantlib import ROLLS, ours, theirs

TARGET = ql.TARGET()
TWO_YEARS = np.arange("2026-01-01", "2028-01-01", dtype="M8[D]")


def test_target_agrees_with_quantlib_since_it_began():
    days = np.arange("1999-01-01", "2061-01-01", dtype="M8[D]")
    assert Calendars().is_business_day(days).tolist() == [TARGET.isBusinessDay(theirs(day)) for day in days.tolist()]


@pytest.mark.parametrize("steps", [-7, -2, -1, 1, 10])
def test_shifting_agrees_with_quantlib(steps):
    wanted = [ours(TARGET.advance(theirs(day), steps, ql.Days)) for day in TWO_YEARS.tolist()]
    assert Calendars().shift(TWO_YEARS, steps).tolist() == wanted


@pytest.mark.parametrize("roll", ROLLS)
def test_rolling_agrees_with_quantlib(roll):
    wanted = [ours(TARGET.adjust(theirs(day), ROLLS[roll])) for day in TWO_YEARS.tolist()]
    assert Calendars().roll(TWO_YEARS, Labels.repeat(roll, len(TWO_YEARS))).tolist() == wanted


@pytest.mark.parametrize("on", ["2028-01-01", "2028-01-03", "2028-04-17"])
def test_age_counts_the_days_after_the_date_up_to_and_including_today(on):
    today = np.datetime64(on)
    wanted = [TARGET.businessDaysBetween(theirs(day), theirs(today.item()), False, True) for day in TWO_YEARS.tolist()]
    assert Calendars().age(TWO_YEARS, today).tolist() == wanted


@pytest.mark.parametrize(
    ("name", "closed"),
    [("CZ", "2026-10-28"), ("SK", "2026-01-06"), ("GB", "2026-08-31"), ("XLON", "2026-08-31"), ("xnys", "2026-11-26")],
)
def test_a_country_or_an_exchange_closes_when_target_is_open(name, closed):
    assert is_known(name)
    days = np.array([closed, closed], "M8[D]")
    assert Calendars().is_business_day(days, Labels.of([name, None])).tolist() == [False, True]


def test_own_holidays_add_to_a_known_calendar_or_make_a_new_one():
    own = np.array(["2026-12-24"], "M8[D]")
    days = np.arange("2026-12-23", "2026-12-27", dtype="M8[D]")
    assert Calendars("TARGET", {"TARGET": own}).is_business_day(days).tolist() == [True, False, False, False]
    assert Calendars("OURS", {"OURS": own}).is_business_day(days).tolist() == [True, False, True, False]
    assert not is_known("OURS")
