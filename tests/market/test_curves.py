"""Annex 15."""

import datetime as dt

import pytest
from dateutil.relativedelta import relativedelta
from hypothesis import given
from hypothesis import strategies as st

from pricing.explain.curve import curve_report
from tests.builder import V, aged, book, cents, days_ago, days_to, flat, position, zeros


def pillars(quotes, on=V):
    report = curve_report(book(on, Curves=quotes), on, "EUR")
    return {row["tenor"]: row for row in report.tables["pillars"].records()}, {one.code for one in report.problems}


def bill(maturity, quotes):
    return position(MoneyMarket={"kind": "bill", "maturity": maturity}, Curves=quotes)


def test_deposits_and_zero_rates_are_pillars_at_unmoved_dates():
    found, _ = pillars(zeros({"ON": 1.9, "2W": 2.0, "1M": -0.1}, kind="deposit") + zeros({"2Y": 2.5}))
    assert {tenor: (str(row["date"]), row["rate_pct"]) for tenor, row in found.items()} == {
        "ON": ("2026-11-21", 1.9),
        "2W": ("2026-12-04", 2.0),
        "1M": ("2026-12-20", -0.1),
        "2Y": ("2028-11-20", 2.5),
    }


def test_a_swap_is_bootstrapped_to_par():
    found, _ = pillars(zeros({"1Y": 2}, kind="deposit") + zeros({"2Y": 3}, kind="swap"))
    assert found["2Y"]["rate_pct"] == pytest.approx(((1.03 / (1 - 0.03 / 1.02)) ** 0.5 - 1) * 100, abs=1e-10)


def test_a_swap_of_18_months_has_a_short_first_payment():
    found, _ = pillars(zeros({"6M": 2}, kind="deposit") + zeros({"18M": 3}, kind="swap"))
    wanted = (1.03 / (1 - 0.015 / 1.02**0.5)) ** (1 / 1.5) - 1
    assert found["18M"]["rate_pct"] == pytest.approx(wanted * 100, abs=1e-10)


def test_a_swap_is_dropped_where_a_deposit_reaches_as_far():
    found, codes = pillars(zeros({"12M": 2}, kind="deposit") + zeros({"1Y": 2.2}, kind="swap"))
    assert (list(found), codes) == (["12M"], {"quote_dropped"})


@given(
    st.dates(dt.date(2000, 1, 1), dt.date(2040, 1, 1)),
    st.floats(-1, 9),
    st.lists(st.floats(-0.1, 0.1), min_size=6, max_size=6),
    st.sampled_from([1, 2, 4]),
)
def test_a_curve_reprices_its_quotes(on, level, bumps, frequency):
    swaps = {f"{months}M": level + bump for months, bump in zip((15, 24, 36, 60, 120, 240), bumps, strict=True)}
    quotes = [{**quote, "frequency": frequency} for quote in zeros(swaps, date=on, kind="swap")]
    found, _ = pillars(zeros({"ON": level, "6M": level + 0.1}, date=on, kind="deposit") + quotes, on)
    knots = [(row["date"], row["rate_pct"] / 100) for row in found.values()]

    def discount(months):
        day = on + relativedelta(months=months)
        after = next(place for place, (date, _) in enumerate(knots) if date >= day)
        (start, low), (end, high) = knots[after - 1 : after + 1]
        return (1 + low + (high - low) * ((day - start) / (end - start))) ** (-months / 12)

    for tenor, par in swaps.items():
        step, months = 12 // frequency, int(tenor[:-1])
        annuity = sum(min(step, paid) / 12 * discount(paid) for paid in range(months, 0, -step))
        assert par / 100 * annuity + discount(months) == pytest.approx(1, abs=1e-11)


@pytest.mark.parametrize(
    ("maturity", "rate", "codes"),
    [
        ("2026-12-01", 0.02, set()),
        ("2027-04-01", 0.02 + 0.01 * (132 - 92) / (181 - 92), set()),
        ("2027-05-20", 0.03, set()),
        ("2027-05-21", 0.03, {"curve_too_short"}),
    ],
)
def test_linear_in_days_and_flat_beyond_the_ends(maturity, rate, codes):
    found = bill(maturity, zeros({"3M": 2, "6M": 3}))
    assert (found.value, found.codes) == (cents(1e6 / (1 + rate * days_to(maturity) / 360)), codes)


@pytest.mark.parametrize(("age", "codes"), [(0, set()), (1, {"old_curve"}), (5, {"old_curve"})])
def test_the_latest_quotes_count_with_their_tenors_from_today(age, codes):
    quotes = zeros({"3M": 2, "6M": 3}, date=aged(age)) + flat(7, date=aged(age + 1)) + flat(9, date=days_ago(-1))
    found = bill("2027-02-20", quotes)
    assert (found.value, found.codes) == (cents(1e6 / (1 + 0.02 * 92 / 360)), codes)


@pytest.mark.parametrize(
    ("quotes", "code"),
    [
        (flat(3, date=aged(6)), "no_curve"),
        (flat(3, date=days_ago(-1)), "no_curve"),
        (zeros({"12M": 2, "1Y": 3}), "quote_repeated"),
        (zeros({"1Y": 2}) + zeros({"2Y": 200}, kind="swap"), "quote_unsolved"),
        (zeros({"1M": 2, "1Y": "1..2"}) + flat(3, date=aged(1)), "bad_cell"),
    ],
)
def test_a_curve_that_cannot_be_used_gives_no_value(quotes, code):
    found = bill("2027-02-20", quotes)
    assert (found.value, found.codes) == (None, {code})


def test_shifting_a_book_moves_every_quote():
    shifted = book(Curves=zeros({"1Y": 2, "2Y": 3}, kind="swap")).shift_curves(25)
    assert shifted["Curves"].cells("rate_pct") == [2.25, 3.25]
