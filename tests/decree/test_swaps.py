"""Annexes 9, 10, 12 and 13."""

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builder import V, cents, days_ago, flat, position, rate, valued

FIXED, FLOATING = {"rate_pct": 4, "day_count": "30E/360"}, {"index": "E12M", "day_count": "30E/360", "fixing_lag": 0}
NOTHING = {"rate_pct": 0}
DOLLARS = FIXED | {"currency": "USD", "notional": 1.25e7, "rate_pct": 6}


def swap(receive, pay, **terms):
    legs = {"receive_": receive, "pay_": pay}
    usual = {"currency": "EUR", "notional": 1e7}
    cells = {prefix + name: cell for prefix, leg in legs.items() for name, cell in (usual | leg).items()}
    return {"start": V, "end": "2028-11-20", **cells, **terms}


def test_a_long_swap():
    found = position(Swaps=swap(FIXED, FLOATING | {"margin_bp": 20}))
    assert (found.value, found.rule) == (cents(1e7 * (0.04 - 0.032) * (1 / 1.03 + 1 / 1.03**2)), "Annex 10")


def test_a_short_swap_is_simple_and_each_leg_has_its_own_day_count():
    found = position(Swaps=swap(FIXED | {"frequency": 2}, {"rate_pct": 2}, end="2027-11-20"))
    assert found.value == cents(1e7 * (0.02 / 1.015 + 0.02 / 1.03 - 0.02 * 365 / 360 / (1 + 0.03 * 365 / 360)))


@pytest.mark.parametrize(
    ("model", "interest", "rule"), [("decree", 1.04**0.5 - 1, "Annex 10"), ("market", 0.02, "Art. 9(5)")]
)
def test_long_interest_is_compound_unless_the_market_model_is_agreed(model, interest, rule):
    found = position(Swaps=swap(FIXED | {"frequency": 2}, NOTHING, model=model))
    assert (found.value, found.rule) == (
        cents(1e7 * interest * sum(1.03 ** (-half / 2) for half in (1, 2, 3, 4))),
        rule,
    )


def test_a_basis_swap_forecasts_each_index_on_its_own_curve():
    found = position(Swaps=swap(FLOATING | {"index": "OTHER"}, FLOATING), Curves=flat(3) + flat(3.5, "OTHER"))
    assert (found.value, found.rule) == (cents(1e7 * 0.005 * (1 / 1.03 + 1 / 1.03**2)), "Annex 12")


def test_a_leg_takes_its_current_rate_and_then_its_floor():
    leg = FLOATING | {"current_rate_pct": 2, "current_rate_date": V, "floor_pct": 3.5}
    assert position(Swaps=swap(leg, NOTHING)).value == cents(1e7 * (0.02 / 1.03 + 0.035 / 1.03**2))


def test_a_roll_moves_the_start_the_accrual_and_the_payment():
    found = position(Swaps=swap({"rate_pct": 4}, NOTHING, start="2026-11-21", end="2027-05-22", roll="following"))
    assert found.value == cents(1e7 * 0.04 * 182 / 360 / (1 + 0.03 * 185 / 360))


@pytest.mark.parametrize("terms", [{"start": "2026-11-28", "roll": "following"}, {"start": "2026-12-30"}])
def test_a_period_of_no_length_pays_nothing(terms):
    """A Saturday and a Sunday both roll to Monday, and 30E/360 counts no day from the 30th to the 31st."""
    start = dt.date.fromisoformat(terms["start"])
    next_day = start + dt.timedelta(1)
    terms = terms | {"end": next_day.replace(year=2027)}
    with_it, without = (position(Swaps=swap(FIXED, FLOATING, **terms | {"start": day})) for day in (start, next_day))
    assert with_it.value == without.value > 0


@pytest.mark.parametrize(("exchange", "opens", "closes"), [(None, 1, 1), ("both", 1, 1), ("end", 0, 1), ("none", 0, 0)])
def test_a_cross_currency_swap(exchange, opens, closes):
    terms = swap(DOLLARS, FIXED, start="2027-11-20", exchange=exchange)
    found = position(Swaps=terms, FxRates=rate("EUR", "USD", 1.25))
    dollars, euros = ((coupon + closes) / grow**2 - opens / grow for coupon, grow in ((0.06, 1.05), (0.04, 1.03)))
    assert (found.value, found.rule) == (cents(1e7 * (dollars - euros)), "Annex 13")


def test_a_swap_in_one_foreign_currency_is_converted_at_spot():
    found = position(Swaps=swap(DOLLARS, DOLLARS | NOTHING), FxRates=rate("EUR", "USD", 1.25))
    assert (found.value, found.rule) == (cents(1e7 * 0.06 * (1 / 1.05 + 1 / 1.05**2)), "Annex 10")


def test_a_finished_swap_is_worth_nothing():
    found = position(Swaps=swap(FIXED, FLOATING, start="2024-11-20", end=V))
    assert (found.value, found.rule, found.codes) == (0, "Annex 10", {"finished"})


def test_the_par_rate_in_the_explanation():
    assert "Par rate of the receiving leg: 3.000000 %" in str(valued(Swaps=swap(FIXED, FLOATING)).explain("X"))


LEGS = st.fixed_dictionaries(
    {
        "currency": st.sampled_from(["EUR", "USD"]),
        "frequency": st.sampled_from([1, 2, 4, 12]),
        "day_count": st.sampled_from(["ACT/360", "ACT/ACT", "30/360 US"]),
    }
)


@settings(max_examples=40)
@given(LEGS, LEGS, st.integers(5, 400), st.integers(20, 5000), st.sampled_from(["none", "modified_following"]))
def test_the_two_sides_of_a_swap_cancel(fixed, floating, start, length, roll):
    legs = fixed | {"rate_pct": 2.5}, floating | {"index": "E6M"}
    terms = {"start": days_ago(-start), "end": days_ago(-start - length), "roll": roll}
    both = [swap(*legs, **terms), swap(*legs[::-1], **terms, id="Y")]
    ours, theirs = valued(Swaps=both, FxRates=rate("EUR", "USD", 1.25)).positions["value"]
    assert ours == -theirs != 0
