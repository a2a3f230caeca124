"""Art. 4(1), Annexes 1 and 3."""

import datetime as dt

import pytest

from pricing.decree.yields import BondCalculator
from tests.builder import V, aged, book, cents, days_ago, days_to, position, zeros

# On V, 250 of its period's 365 days are gone.
BOND = {"maturity": "2029-03-15", "coupon_pct": 4}
ACCRUED = 40_000 * 250 / 365


def at_par(on=V, lot=None, **terms):
    return position(on, Bonds=BOND | terms, Prices={"price": 100}, Positions=lot or {})


def test_a_clean_price_gains_accrued_interest():
    found = position(Bonds=BOND, Prices={"price": 101.5})
    assert (found.value, found.accrued, found.rule) == (cents(1_015_000 + ACCRUED), cents(ACCRUED), "Art. 4(1)")
    assert found.spread_bp is None


def test_a_dirty_price_stands_as_it_is():
    found = position(Bonds=BOND, Prices={"price": 101.5, "price_type": "dirty"})
    assert (found.value, found.accrued) == (1_015_000, cents(ACCRUED))


def test_yesterdays_price_gives_way_to_annex_3():
    found = position(Bonds=BOND | {"spread_bp": 50}, Prices={"price": 101.5, "date": aged(1)})
    first = 115 / 365
    wanted = 40_000 / 1.035**first + 40_000 / 1.035 ** (first + 1) + 1_040_000 / 1.035 ** (first + 2)
    assert (found.value, found.rule, found.spread_bp) == (cents(wanted), "Annex 3(2)", 50)


@pytest.mark.parametrize(
    ("maturity", "rule", "divisor"),
    [("2027-11-20", "Annex 3(1)", 1 + 0.03 * 365 / 360), ("2027-11-21", "Annex 3(2)", 1.03 ** (366 / 360))],
)
def test_exactly_twelve_months_is_short(maturity, rule, divisor):
    found = position(Bonds={"maturity": maturity, "day_count": "ACT/360", "spread_bp": 0, "redemption_pct": 102})
    assert (found.value, found.rule) == (cents(1_020_000 / divisor), rule)


def test_a_roll_can_make_a_bond_long():
    assert position(Bonds={"maturity": "2027-11-20", "roll": "following", "spread_bp": 0}).rule == "Annex 3(2)"


def test_each_flow_has_the_rate_of_its_own_day_and_todays_coupon_is_gone():
    found = position(Bonds=BOND | {"maturity": "2028-11-20", "spread_bp": -10}, Curves=zeros({"1Y": -0.5, "2Y": 1}))
    assert (found.value, found.accrued) == (cents(40_000 / 0.994 + 1_040_000 / 1.009**2), 0)


def test_a_new_issue_has_accrued_nothing():
    found = position(Bonds={"issue_date": "2026-11-25", "maturity": "2027-05-25", "coupon_pct": 4, "spread_bp": 0})
    assert (found.value, found.accrued) == (cents(1e6 * (1 + 0.04 * 181 / 365) / (1 + 0.03 * 186 / 365)), 0)


@pytest.mark.parametrize(
    ("terms", "years"),
    [
        ({"issue_date": "2026-09-01"}, 80 / 365),
        ({"issue_date": "2026-01-15", "first_coupon": "2027-03-15"}, 59 / 365 + 250 / 365),
        ({"maturity": "2027-01-10", "last_coupon": "2026-03-15", "frequency": 2}, (1 + 66 / 181) / 2),
        ({"maturity": "2029-04-30", "frequency": 2}, 20 / 181 / 2),
        ({"maturity": "2029-04-30", "frequency": 2, "month_end": "no"}, 21 / 182 / 2),
        ({"maturity": "2029-02-28", "frequency": 2}, 81 / 181 / 2),
        ({"maturity": "2029-08-30", "frequency": 2}, 82 / 182 / 2),
        ({"day_count": "30E/360"}, 245 / 360),
        ({"roll": "following"}, 250 / 365),
    ],
)
def test_accrual(terms, years):
    assert at_par(**terms).accrued == cents(40_000 * years)


@pytest.mark.parametrize(
    ("on", "acquired", "accrued_days", "due"),
    [
        ("2027-03-03", None, 353, 0),
        ("2027-03-04", None, -11, 40_000),
        ("2027-03-10", "2027-03-03", -5, 40_000),
        ("2027-03-10", "2027-03-04", -5, 0),
        ("2027-03-14", None, -1, 40_000),
        ("2027-03-15", None, 0, 0),
    ],
)
def test_ex_coupon(on, acquired, accrued_days, due):
    found = at_par(dt.date.fromisoformat(on), {"acquired": acquired}, ex_coupon_days=7)
    accrued = 40_000 * accrued_days / 365
    assert (found.value, found.accrued) == (cents(1e6 + accrued + due), cents(accrued))


def test_a_coupon_due_is_not_discounted_and_the_last_leaves_the_principal():
    found = position(Bonds=BOND | {"maturity": "2026-11-25", "ex_coupon_days": 7, "spread_bp": 0})
    assert found.value == cents(1e6 / (1 + 0.03 * 5 / 365) + 40_000)


def test_ex_coupon_days_follow_the_bonds_calendar():
    terms = BOND | {"maturity": "2029-11-24", "ex_coupon_days": 1}
    holiday = {"calendar": "OURS", "date": "2026-11-23"}
    accrued = [
        position(Bonds=terms | {"calendar": name}, Prices={"price": 100}, Holidays=holiday).accrued
        for name in (None, "OURS")
    ]
    assert accrued == [cents(40_000 * 361 / 365), cents(-40_000 * 4 / 365)]


@pytest.mark.parametrize(("day", "gone", "due"), [(21, 0, 40_000), (22, 1, 40_000), (23, 2, 0)])
def test_a_coupon_that_a_roll_delays_is_due(day, gone, due):
    found = at_par(V.replace(day=day), maturity="2029-11-21", roll="following")
    assert found.value == cents(1e6 + 40_000 * gone / 365 + due)


@pytest.mark.parametrize(("day", "accrued_days"), [(29, 363), (30, -1), (31, 0)])
def test_a_coupon_paid_early_comes_off_the_accrued_interest(day, accrued_days):
    found = at_par(dt.date(2026, 10, day), maturity="2029-10-31", roll="modified_following")
    assert found.value == cents(1e6 + 40_000 * accrued_days / 365)


def test_a_factor_multiplies_the_value_and_the_accrued_interest():
    found = position(Bonds=BOND, Prices={"price": 99, "factor": 1.25})
    assert (found.value, found.accrued) == (cents((990_000 + ACCRUED) * 1.25), cents(ACCRUED * 1.25))


@pytest.mark.parametrize(("days", "codes"), [(30, {"no_price"}), (-1, set())])
def test_a_bond_that_has_had_a_factor_has_no_theoretical_price(days, codes):
    found = position(Bonds=BOND | {"spread_bp": 0}, Prices={"price": 99, "factor": 1.25, "date": days_ago(days)})
    assert (found.codes, found.value is None) == (codes, bool(codes))


@pytest.mark.parametrize("more", [{"Prices": {"price": 100}}, {"Overrides": {"price": 100}}])
def test_a_bond_held_on_its_maturity_is_an_error(more):
    found = position(Bonds={"maturity": V}, **more)
    assert (found.value, found.codes) == (None, {"matured"})


def test_the_calculator_goes_round_price_yield_and_premium():
    calculator = BondCalculator(book(Bonds={"maturity": "2028-11-20", "coupon_pct": 4}), V, "X")
    for quote in (calculator.from_price(100), calculator.from_yield(4), calculator.from_premium(100)):
        assert (quote.clean, quote.yield_pct, quote.spread_bp) == pytest.approx((100, 4, 100))


@pytest.mark.parametrize("maturity", ["2027-02-20", "2028-05-20"])
def test_a_bill_is_always_simple(maturity):
    found = position(MoneyMarket={"kind": "bill", "maturity": maturity})
    assert (found.value, found.rule) == (cents(1e6 / (1 + 0.03 * days_to(maturity) / 360)), "Annex 4(1)")


@pytest.mark.parametrize(
    ("issued", "value"),
    [
        ("2026-02-20", (1 + 0.04 * 365 / 360) / (1 + 0.03 * 92 / 360)),
        ("2026-02-19", 1.04 ** (366 / 360) / 1.03 ** (92 / 360)),
    ],
)
def test_a_certificate_goes_by_its_whole_term(issued, value):
    found = position(MoneyMarket={"kind": "certificate", "issue_date": issued, "maturity": "2027-02-20", "rate_pct": 4})
    assert (found.value, found.rule) == (cents(1e6 * value), "Annex 4(2)")


@pytest.mark.parametrize(("kind", "interest"), [("bill", 0), ("certificate", 40_000 * 638 / 360)])
def test_paper_at_a_market_price(kind, interest):
    terms = {"kind": kind, "issue_date": "2025-02-20", "maturity": "2027-02-20", "rate_pct": 4}
    found = position(MoneyMarket=terms, Prices={"price": 99.5})
    assert (found.value, found.rule) == (cents(995_000 + interest), "Art. 6(1)")


def test_paper_held_on_its_maturity_is_an_error():
    assert position(MoneyMarket={"kind": "bill", "maturity": V}).codes == {"matured"}
