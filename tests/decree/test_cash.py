"""Annex 2, and Art. 2, 10(1), 11 and 12."""

import pytest

from tests.builder import V, aged, cents, days_ago, position, valued

DEPOSIT = {"amount": 1e6, "date": days_ago(90), "rate_pct": 2}


@pytest.mark.parametrize(
    ("terms", "interest", "codes"),
    [
        ({}, 20_000 * 90 / 360, set()),
        ({"day_count": "ACT/365"}, 20_000 * 90 / 365, set()),
        ({"date": days_ago(720)}, 40_000, set()),
        ({"tax_pct": 19}, 5000 * 0.81, set()),
        ({"tax_pct": 19, "rate_pct": -2}, -5000, set()),
        ({"maturity": days_ago(-10)}, 5000, set()),
        ({"maturity": days_ago(18)}, 4000, {"deposit_matured"}),
        ({"rate_pct": None, "date": None}, 0, set()),
    ],
)
def test_interest_on_an_account(terms, interest, codes):
    found = position(Accounts=DEPOSIT | terms)
    assert (found.value, found.rule, found.codes) == (cents(1e6 + interest), "Annex 2", codes)


def test_the_rows_of_one_id_are_one_position():
    flows = [DEPOSIT, {"amount": -4e5, "date": days_ago(36), "rate_pct": 1}, {"amount": 7e5, "date": days_ago(-1)}]
    assert valued(Accounts=flows).positions["value"].tolist() == [1_005_000 - 400_400]


@pytest.mark.parametrize(
    ("column", "days", "held"),
    [("settled", 0, 0), ("settled", -1, 1), ("trade_date", 0, 1), ("trade_date", -1, 0)],
)
@pytest.mark.parametrize(
    ("sheet", "terms"),
    [
        ("Accounts", {"amount": 1}),
        ("Claims", {"kind": "receivable", "amount": 1}),
        ("CashFlows", {"amount": 1, "date": "2027-01-01"}),
        ("FRAs", {"notional": 1, "side": "pay", "rate_pct": 1, "start": "2027-01-01", "end": "2027-07-01"}),
    ],
)
def test_a_contract_is_held_from_its_trade_date_until_it_is_settled(sheet, terms, column, days, held):
    assert len(valued(**{sheet: terms | {column: days_ago(days)}}).positions) == held


@pytest.mark.parametrize(("kind", "rule"), [("contribution", "Art. 2"), ("penalty", "Art. 2"), ("income", "Art. 11")])
def test_money_not_yet_in_a_balance(kind, rule):
    claim = {"kind": kind, "amount": 500, "due": days_ago(100)}
    for date, codes in ((V, set()), (aged(5), set()), (aged(6), {"may_count_twice"})):
        found = position(Claims=claim | {"date": date})
        assert (found.value, found.rule, found.codes) == (500, rule, codes)
    assert valued(Claims=claim | {"date": days_ago(-1)}).positions.empty


@pytest.mark.parametrize(
    ("overdue", "left"), [(-5, 100), (10, 100), (11, 90), (30, 90), (31, 67), (60, 67), (61, 34), (90, 34), (91, 0)]
)
def test_an_overdue_receivable(overdue, left):
    found = position(Claims={"kind": "receivable", "amount": 100, "due": days_ago(overdue)})
    assert (found.value, found.rule) == (left, "Art. 12(1)" if left == 100 else "Art. 12(2)")


def test_a_liability_is_never_written_down():
    found = position(Claims={"kind": "liability", "amount": 100, "due": days_ago(200)})
    assert (found.value, found.rule) == (-100, "Art. 12(1)")


@pytest.mark.parametrize(
    ("last", "value"),
    [
        ("2027-11-20", -300 / (1 + 0.04 * 73 / 365) + 1000 / 1.04),
        ("2027-11-21", -300 / 1.04 ** (73 / 365) + 1000 / 1.04 ** (366 / 365)),
    ],
)
def test_dated_flows_are_discounted_like_a_bond(last, value):
    flows = [(V, 999), ("2027-02-01", -300), (last, 1000)]
    found = position(CashFlows=[{"date": date, "amount": amount * 1e3, "spread_bp": 100} for date, amount in flows])
    assert (found.value, found.rule) == (cents(value * 1e3), "Art. 10(1)")


@pytest.mark.parametrize(("side", "sign"), [("buyer", 1), ("seller", -1)])
def test_a_repos_cash_with_its_interest(side, sign):
    repo = {"agreement": "A", "side": side, "security": "B", "quantity": 1, "purchase_price": 1e6, "rate_pct": 2}
    found = position(
        Repos=repo | {"start": days_ago(9)}, Agreements={"agreement": "A"}, Bonds={"id": "B", "maturity": "2030-01-01"}
    )
    assert (found.value, found.rule) == (sign * 1_000_500, "Art. 12(1)")


@pytest.mark.parametrize(("since", "days"), [(5, 5), (50, 20)])
def test_cash_collateral_owes_interest_from_the_last_month_end(since, days):
    cash = {"agreement": "A", "group": "repo", "direction": "held", "asset": "EUR", "quantity": 1e6}
    found = position(Collateral=cash | {"date": days_ago(since)}, Agreements={"agreement": "A", "cash_rate_pct": 3.6})
    assert found.value == -(1e6 + 100 * days)
