"""The floating rate of a period."""

import pytest

from tests.builder import V, cents, flat, position

# Its period began on Tuesday 15 September, 66 days before V, and was fixed on Friday the 11th.
NOTE = {"maturity": "2027-09-15", "frequency": 2, "day_count": "ACT/360", "index": "E6M", "margin_bp": 50}
FIXINGS = [
    {"index": "E6M", "date": f"2026-09-{day}", "rate_pct": rate} for day, rate in ((11, 2), (14, 2.1), (15, 2.2))
]


def at_par(fixings=FIXINGS, **terms):
    return position(Bonds=NOTE | terms, Prices={"price": 100}, Fixings=fixings)


@pytest.mark.parametrize(
    ("terms", "rate_pct", "codes"),
    [
        ({}, 2.5, set()),
        ({"fixing_lag": 1}, 2.6, set()),
        ({"fixing_lag": 0}, 2.7, set()),
        ({"floor_pct": 2.4}, 2.5, set()),
        ({"floor_pct": 2.75}, 2.75, set()),
        ({"margin_bp": -300}, -1, set()),
        ({"margin_bp": -300, "floor_pct": 0}, 0, set()),
        ({"current_rate_pct": 4}, 4, {"undated_current_rate"}),
        ({"current_rate_pct": 0, "current_rate_date": "2026-09-15"}, 0, set()),
        ({"current_rate_pct": 4, "current_rate_date": "2026-09-14"}, 2.5, {"old_current_rate"}),
        ({"current_rate_pct": 4, "current_rate_date": "2027-03-15"}, 2.5, {"old_current_rate"}),
    ],
)
def test_the_running_rate(terms, rate_pct, codes):
    found = at_par(**terms)
    assert (found.accrued, found.codes) == (cents(1e4 * rate_pct * 66 / 360), codes)


def test_a_past_fixing_must_be_that_very_days():
    found = at_par(FIXINGS[1:])
    assert found.value is None
    assert "E6M for 2026-09-11" in found.problems["no_fixing"].message


@pytest.mark.parametrize(("curves", "rate"), [(flat(3), 0.03), (flat(3) + flat(4, "E6M"), 0.04)])
def test_later_coupons_are_forward_rates_on_the_index_curve_if_there_is_one(curves, rate):
    found = position(Bonds=NOTE | {"spread_bp": 0}, Fixings=FIXINGS, Curves=curves)
    forward = ((1 + rate) ** (299 / 360) / (1 + rate) ** (115 / 360) - 1) / (184 / 360)
    first, last = 0.025 * 181 / 360, 1 + (forward + 0.005) * 184 / 360
    assert found.value == cents(1e6 * (first / (1 + 0.03 * 115 / 360) + last / (1 + 0.03 * 299 / 360)))


@pytest.mark.parametrize(
    ("start", "fixed_on", "rate"),
    [
        ("2026-11-24", V, 0.07),
        ("2026-11-24", "2026-11-19", (1.03 ** (181 / 360) - 1) / (181 / 360)),
        ("2026-11-25", "2026-11-23", (1.03 ** (181 / 360) - 1) / (181 / 360)),
    ],
)
def test_a_fixing_counts_on_its_own_day_and_no_earlier(start, fixed_on, rate):
    terms = NOTE | {"issue_date": start, "maturity": f"2027-05-{start[-2:]}", "margin_bp": None, "spread_bp": 0}
    found = position(Bonds=terms, Fixings={"index": "E6M", "date": fixed_on, "rate_pct": 7})
    days = 181 + int(start[-2:]) - 20
    assert found.value == cents(1e6 * (1 + rate * 181 / 360) / (1 + 0.03 * days / 360))


def test_a_floating_bond_accrues_between_the_moved_dates():
    found = at_par(maturity="2027-11-15", roll="following", current_rate_pct=3.6)
    assert found.accrued == cents(36_000 * 4 / 360)
