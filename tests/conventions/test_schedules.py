"""Random bonds with odd periods, month ends, rolls and ex-coupon days, beside QuantLib's."""

import datetime as dt
import random

import pytest
import QuantLib as ql
from dateutil.relativedelta import relativedelta

from tests.builder import valued
from tests.conventions.quantlib import DAY_COUNTS, ROLLS, ours, theirs

DATES = [dt.date(2026, 11, 20), dt.date(2027, 5, 31), dt.date(2028, 2, 29), dt.date(2027, 3, 28)]


def random_bond(draw, on):
    """QuantLib counts odd periods from the coupon's own day, so they are drawn on days that every month has."""
    frequency, month_end = draw.choice([1, 2, 3, 4, 6, 12]), draw.random() < 0.3
    step, day = 12 // frequency, 31 if month_end else draw.choice([draw.randint(1, 27), min(on.day, 27)])
    last = on + relativedelta(months=draw.randint(2, 90), day=day)
    regular = (last - relativedelta(months=step * back, day=day) for back in range(100))
    start = next(date for date in regular if date <= on)
    bond = {"maturity": last, "issue_date": start, "frequency": frequency, "coupon_pct": draw.randint(1, 60) / 8}
    bond["day_count"] = draw.choice(["ACT/ACT"] * 4 + list(DAY_COUNTS))
    if not month_end and start + relativedelta(months=2 * step) < last:
        bond["issue_date"] = start + dt.timedelta(draw.randrange(max((on - start).days, 1)))
        if draw.random() < 0.5:
            bond["first_coupon"] = start + relativedelta(months=2 * step)
        if draw.random() < 0.4:
            bond |= {"last_coupon": last, "maturity": last + dt.timedelta(draw.randint(5, 50 * step))}
    return bond


def their_bond(bond):
    dates = [theirs(bond.get(name)) for name in ("issue_date", "maturity", "first_coupon", "last_coupon")]
    month_end = "last_coupon" not in bond and ql.Date.isEndOfMonth(dates[1])
    schedule = ql.Schedule(
        *dates[:2], ql.Period(12 // bond["frequency"], ql.Months), ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted,
        ql.DateGeneration.Backward, month_end, *dates[2:],
    )  # fmt: skip
    day_count = DAY_COUNTS.get(bond["day_count"], ql.ActualActual(ql.ActualActual.ISMA))
    ex_days = ql.Period(bond["ex_coupon_days"], ql.Days) if "ex_coupon_days" in bond else ql.Period()
    return day_count, ql.FixedRateBond(
        0, 100, schedule, [bond["coupon_pct"] / 100], day_count, ROLLS[bond.get("roll", "none")], 100, ql.Date(),
        ql.TARGET(), ex_days, ql.TARGET(),
    )  # fmt: skip


def at_market(on, size, **terms):
    draw = random.Random(on.toordinal())
    bonds = [{"id": f"B{number}", **random_bond(draw, on), **terms} for number in range(size)]
    prices = [{"id": bond["id"], "price": draw.uniform(95, 105)} for bond in bonds]
    lots = [{"id": bond["id"], "quantity": 100} for bond in bonds]
    result = valued(on, Bonds=bonds, Prices=prices, Positions=lots)
    return result, zip(bonds, result.position_table.records(), strict=True)


@pytest.mark.parametrize("on", DATES)
@pytest.mark.parametrize("roll", ROLLS)
def test_periods_payment_days_and_amounts(on, roll):
    result, rows = at_market(on, 60, roll=roll)
    for bond, _ in rows:
        coupons = [ql.as_coupon(flow) for flow in their_bond(bond)[1].cashflows()[:-1]]
        coupons = [one for one in coupons if min(one.date(), one.accrualEndDate()) > theirs(on)]
        table = result.explain(bond["id"]).tables["bond_cash_flows"]
        found = [row for row in table.records() if min(row["to"], row["paid_on"]) > on]
        wanted = [tuple(map(ours, (one.accrualStartDate(), one.accrualEndDate(), one.date()))) for one in coupons]
        assert [(row["from"], row["to"], row["paid_on"]) for row in found] == wanted, bond
        amounts = [one.amount() + 100 * (one is coupons[-1]) for one in coupons]
        assert [row["payment"] for row in found] == pytest.approx(amounts, abs=1e-10), bond


@pytest.mark.parametrize("on", DATES)
@pytest.mark.parametrize("terms", [{}, {"ex_coupon_days": 7}])
def test_accrued_interest(on, terms):
    pairs = [
        (row["accrued"], their_bond(bond)[1].accruedAmount(theirs(on))) for bond, row in at_market(on, 300, **terms)[1]
    ]
    assert [found for found, _ in pairs] == pytest.approx([wanted for _, wanted in pairs], abs=1e-10)
    assert any(wanted < 0 for _, wanted in pairs) == bool(terms)


@pytest.mark.parametrize("on", DATES)
@pytest.mark.parametrize("day_count", ["ACT/ACT", "ACT/365", "ACT/360"])
def test_the_yield_gives_back_the_price(on, day_count):
    for bond, row in at_market(on, 80, day_count=day_count)[1]:
        counter, other = their_bond(bond)
        price = other.cleanPrice(row["yield_pct"] / 100, counter, ql.Compounded, ql.Annual, theirs(on))
        assert price == pytest.approx(row["price"], abs=1e-8), bond
