"""What comes first: guarantees, insolvency and agreed prices."""

import pytest

from tests.builder import V, cents, days_ago, position, rate

BOND = {"maturity": "2029-03-15", "coupon_pct": 4, "issuer": "I"}
ACCRUED = 40_000 * 250 / 365
GUARANTEE = {"price": 90, "basis": "Art. 14(2)", "from": days_ago(100)}
# Worth 1,000 times the price of the future, less 100.
FUTURE = {"quantity": 1000, "reference_price": 100, "expiry": "2027-03-19", "counterparty": "I"}


def issuer(status, days=10):
    return {"issuer": "I", "status": status, "status_date": status and days_ago(days)}


@pytest.mark.parametrize(
    ("status", "overrides", "value", "rule"),
    [
        (None, [], 1e6 + ACCRUED, "Art. 4(1)"),
        (None, [{"price": 95}], 950_000 + ACCRUED, "Art. 10(2)"),
        (None, [{"price": 95, "basis": "Art. 4(6)"}], 950_000 + ACCRUED, "Art. 4(6)"),
        (None, [{"price": 95, "from": days_ago(9), "to": V}], 950_000 + ACCRUED, "Art. 10(2)"),
        (None, [{"price": 95, "from": days_ago(9), "to": days_ago(1)}], 1e6 + ACCRUED, "Art. 4(1)"),
        (None, [{"price": 95, "from": days_ago(-1)}], 1e6 + ACCRUED, "Art. 4(1)"),
        (None, [{"price": 95}, {"price": 96, "from": days_ago(9)}], 950_000 + ACCRUED, "Art. 10(2)"),
        (None, [GUARANTEE, {"price": 95}], 900_000, "Art. 14(2)"),
        ("no_assets", [GUARANTEE], 900_000, "Art. 14(2)"),
        ("bankrupt", [GUARANTEE], 900_000, "Art. 14(2)"),
        ("no_assets", [{"price": 30}], 0, "Art. 14(3)"),
        ("bankrupt", [{"price": 30, "from": days_ago(10)}], 300_000, "Art. 14(1)"),
        ("restructuring", [{"price": 0}], 0, "Art. 14(1)"),
        ("liquidation", [{"price": 30, "basis": "Art. 4(6)"}], 300_000, "Art. 14(1)"),
    ],
)
def test_the_order_of_the_steps(status, overrides, value, rule):
    found = position(Bonds=BOND, Prices={"price": 100}, Issuers=issuer(status), Overrides=overrides)
    assert (found.value, found.rule) == (cents(value), rule)


@pytest.mark.parametrize(
    ("status", "overrides", "code"),
    [
        ("bankrupt", [], "no_estimate"),
        ("bankrupt", [{"price": 30, "from": days_ago(11)}], "no_estimate"),
        (None, [{"price": 95}, {"price": 96}], "two_overrides"),
        (None, [{"price": 95, "to": "soon"}], "bad_cell"),
        (None, [{"price": -95}], "negative_price"),
    ],
)
def test_without_a_clear_agreement_there_is_no_value(status, overrides, code):
    found = position(Bonds=BOND, Prices={"price": 100}, Issuers=issuer(status), Overrides=overrides)
    assert (found.value, found.codes) == (None, {code})


@pytest.mark.parametrize(("days", "value"), [(0, 0), (-1, 10_000)])
def test_a_status_counts_from_its_date(days, value):
    assert position(Equities={"issuer": "I"}, Prices={"price": 10}, Issuers=issuer("no_assets", days)).value == value


@pytest.mark.parametrize(
    ("status", "override", "value"), [(None, GUARANTEE, 900_000), ("no_assets", [], 0), ("bankrupt", {"price": 9}, 9e4)]
)
def test_matured_debt_of_an_insolvent_issuer_is_valued(status, override, value):
    assert position(Bonds=BOND | {"maturity": days_ago(50)}, Issuers=issuer(status), Overrides=override).value == value


@pytest.mark.parametrize(
    ("kind", "status", "overrides", "value", "rule"),
    [
        ("receivable", "no_assets", [], 0, "Art. 12(4)"),
        ("receivable", "bankrupt", {"price": 40}, 40, "Art. 12(3)"),
        ("liability", "no_assets", [], -100, "Art. 12(1)"),
        ("liability", "bankrupt", [], -100, "Art. 12(1)"),
        ("liability", None, {"price": 80}, -80, "Art. 10(2)"),
    ],
)
def test_claims(kind, status, overrides, value, rule):
    found = position(Claims={"kind": kind, "amount": 100, "issuer": "I"}, Issuers=issuer(status), Overrides=overrides)
    assert (found.value, found.rule) == (value, rule)


@pytest.mark.parametrize(("price", "value", "rule"), [(101, 0, "Art. 14(3)"), (99, -1000, "Art. 9(1)")])
def test_what_the_fund_owes_on_a_derivative_does_not_vanish(price, value, rule):
    found = position(Futures=FUTURE, Prices={"price": price}, Issuers=issuer("no_assets"))
    assert (found.value, found.rule) == (value, rule)


@pytest.mark.parametrize(("amount", "value"), [(100, 0), (-100, -100)])
def test_a_failed_bank_takes_a_deposit_but_not_an_overdraft(amount, value):
    assert position(Accounts={"amount": amount, "issuer": "I"}, Issuers=issuer("no_assets")).value == value


def test_a_contracts_agreed_price_is_its_whole_value_in_its_currency():
    found = position(Futures=FUTURE | {"currency": "USD"}, Overrides={"price": -500}, FxRates=rate("EUR", "USD", 1.25))
    assert (found.value, found.rule) == (-400, "Art. 10(2)")
