"""Annex 16. Comparables pay no coupon, so that the premium of a price can be written out."""

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builder import V, aged, days_ago, flat, position

BOND = {"issuer": "A", "maturity": "2030-11-20", "day_count": "ACT/365"}


def comparable(id, year, premium_bp, date=V, curve=0.03, price=None, **terms):
    maturity = dt.date(year, 11, 20)
    clean = 100 / (1 + curve + premium_bp / 1e4) ** ((maturity - date).days / 365)
    return BOND | {"id": id, "maturity": maturity, **terms}, {"id": id, "date": date, "price": clean, **(price or {})}


def priced(*others, terms=None, **sheets):
    bonds, prices = [BOND | (terms or {}), *(bond for bond, _ in others)], [price for _, price in others]
    issuers = [{"issuer": "A", "parent": "P"}, {"issuer": "P"}, {"issuer": "B"}]
    return position(Bonds=bonds, Prices=prices, Issuers=issuers, **sheets)


SHORTER, LONGER = comparable("S", 2028, 40), comparable("L", 2035, 100)
PARENTS = comparable("PS", 2028, 10, issuer="P"), comparable("PL", 2035, 30, issuer="P")
AGREED = {"Overrides": {"spread_bp": 333}}


def test_the_chain():
    assert priced(SHORTER, LONGER, *PARENTS, terms={"spread_bp": 0}, **AGREED).spread_bp == 0
    assert priced(SHORTER, LONGER, *PARENTS, **AGREED).spread_bp == pytest.approx(70)
    assert priced(SHORTER, *PARENTS, **AGREED).spread_bp == pytest.approx(20)
    assert priced(SHORTER, PARENTS[1], **AGREED).spread_bp == pytest.approx(333)
    assert priced().codes == {"no_premium"}


@pytest.mark.parametrize(
    ("year", "change", "counts"),
    [
        (2029, {}, True),
        (2030, {}, True),
        (2029, {"date": aged(10)}, True),
        (2029, {"issue_date": V}, True),
        (2029, {"date": aged(11)}, False),
        (2029, {"date": days_ago(-1)}, False),
        (2029, {"issuer": "B"}, False),
        (2029, {"currency": "USD"}, False),
        (2029, {"seniority": "subordinated"}, False),
        (2029, {"index": "E6M"}, False),
        (2029, {"price": {"factor": 1.0}}, False),
        (2029, {"issue_date": days_ago(-1)}, False),
    ],
)
def test_what_makes_a_comparable(year, change, counts):
    found = priced(SHORTER, LONGER, comparable("N", year, 60, **change))
    assert found.spread_bp == pytest.approx(80 if counts else 70)


def test_neither_a_matured_bond_nor_the_bond_itself_is_a_comparable():
    own = (BOND | {"id": "UNPRICED"}, comparable("X", 2030, 55, aged(1))[1])
    assert priced(comparable("M", 2026, 0, aged(1)), own, LONGER).codes == {"no_premium"}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("year", "other"), [(2028, LONGER), (2035, comparable("S", 2028, 100))])
def test_ties_go_to_the_fresher_price_then_the_lower_id(order, year, other):
    rivals = [comparable("T1", year, 10, aged(1)), comparable("T2", year, 20), comparable("T3", year, 30)]
    assert priced(*rivals[::order], other).spread_bp == pytest.approx(60)


def test_an_old_price_is_solved_on_the_curve_of_its_own_day():
    found = priced(comparable("S", 2028, 40, aged(8), 0.02), LONGER, Curves=flat(3) + flat(2, date=aged(13)))
    assert (found.spread_bp, found.codes) == (pytest.approx(70), set())


def test_todays_quotes_stand_in_for_a_day_with_no_curve():
    found = priced(comparable("S", 2028, 40, aged(8)), LONGER, Curves=flat(3) + flat(2, date=aged(14)))
    assert (found.spread_bp, found.codes) == (pytest.approx(70), {"curve_stands_in"})


def test_an_old_price_has_the_accrued_interest_of_its_own_day():
    clean = 105 / (1 + 0.034 * 24 / 365) - 5 * 341 / 365
    short = BOND | {"id": "S", "maturity": "2026-11-30", "coupon_pct": 5}, {"id": "S", "date": aged(10), "price": clean}
    assert priced(short, LONGER).spread_bp == pytest.approx(70)


@pytest.mark.parametrize(("premium", "codes"), [(239, set()), (241, {"premiums_apart"})])
def test_premiums_over_200_bp_apart_get_a_warning(premium, codes):
    assert priced(SHORTER, comparable("L", 2035, premium)).codes == codes


def test_the_error_proposes_a_premium():
    own = (BOND | {"id": "UNPRICED"}, comparable("X", 2030, 55, aged(30))[1])
    for others, proposed in (([own, LONGER], 55), ([LONGER], 100)):
        assert dict(priced(*others).problems["no_premium"].proposal)["spread_bp"] == proposed


@settings(max_examples=40)
@given(st.integers(400, 9000), st.floats(0, 12), st.sampled_from([1, 2, 4]), st.floats(40, 130))
def test_an_implied_premium_returns_its_price(days, coupon, frequency, clean):
    terms = BOND | {"maturity": days_ago(-days), "coupon_pct": coupon, "frequency": frequency}
    twin = terms | {"id": "S"}, {"id": "S", "price": clean}
    implied = priced(twin, comparable("L", 2060, 100), terms=terms).spread_bp * 2 - 100
    assert position(Bonds=terms | {"spread_bp": implied}).price == pytest.approx(clean, abs=1e-8)
