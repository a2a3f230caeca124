"""Art. 1(z): modified duration, DV01 and key rates."""

import pytest

import pricing
from tests.builder import aged, valued, zeros

FIVE_YEARS = {"maturity": "2031-11-20"}


def duration(**sheets):
    return valued(**sheets).risk.fund_table["modified_duration"][0]


def of_a_zero(rate, years=5):
    """(value at −1 bp − value at +1 bp) / (0.0002 × value)."""
    return pytest.approx(((1 + rate - 1e-4) ** -years - (1 + rate + 1e-4) ** -years) / 2e-4 * (1 + rate) ** years)


def test_a_modelled_bond_holds_its_premium():
    assert duration(Bonds=FIVE_YEARS | {"spread_bp": 100}) == of_a_zero(0.04)


def test_a_premium_from_comparables_is_held_too():
    bonds = [
        {"id": id, "issuer": "I", "maturity": f"{2026 + years}-11-20"} for id, years in (("X", 5), ("S", 2), ("L", 9))
    ]
    prices = [{"id": "S", "price": 100 / 1.04**2}, {"id": "L", "price": 100 / 1.04**9}]
    assert duration(Bonds=bonds, Prices=prices) == of_a_zero(0.04)


@pytest.mark.parametrize("curves", [{}, {"Curves": []}])
@pytest.mark.parametrize("factor", [None, 1.3])
def test_a_market_price_moves_through_its_implied_premium(curves, factor):
    assert duration(Bonds=FIVE_YEARS, Prices={"price": 100 / 1.07**5, "factor": factor}, **curves) == of_a_zero(0.07)


def test_a_bill_at_a_market_price_moves_too():
    found = duration(MoneyMarket={"kind": "bill", "maturity": "2027-05-19"}, Prices={"price": 100 / 1.02})
    assert found == pytest.approx(0.5 / 1.02)


def test_zero_rates_are_shifted_and_not_quotes():
    zero = (1.06 / (1 - 0.06 / 1.01)) ** 0.5 - 1
    curves = zeros({"1Y": 1}, kind="deposit") + zeros({"2Y": 6}, kind="swap")
    assert duration(Bonds={"maturity": "2028-11-20", "spread_bp": 0}, Curves=curves) == of_a_zero(zero, 2)


def test_an_underlying_bond_moves():
    forward = {"underlying": "U", "side": "buy", "quantity": 1e6, "price": 80, "date": "2027-05-19"}
    risk = valued(Forwards=forward, Bonds=FIVE_YEARS | {"id": "U"}, Prices={"id": "U", "price": 100 / 1.04**5}).risk
    assert risk.fund_table["dv01"][0] == pytest.approx(100 * (5 / 1.04**6 - 0.8 * 0.5 / 1.015**2))


def test_bond_funds_and_bond_futures_count_through_their_duration():
    assert duration(
        Equities={"kind": "fund_unit", "duration": 6.5}, Prices={"price": 9, "date": aged(3)}
    ) == pytest.approx(6.5)
    future = {"quantity": -2, "multiplier": 1000, "reference_price": 130, "expiry": "2027-03-08", "duration": 8}
    found = duration(Futures=future, Prices={"price": 130}, Accounts={"id": "A", "amount": 1e6})
    assert found == pytest.approx(-260_000 * 8 / 1e6)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Bonds": FIVE_YEARS, "Overrides": {"price": 90}},
        {"Equities": {}, "Prices": {"price": 10}},
        {"Accounts": {"amount": 1, "rate_pct": 3, "date": aged(9), "maturity": "2028-01-01"}},
        {
            "FRAs": {"notional": 1, "side": "pay", "rate_pct": 1, "start": "2027-01-01", "end": "2027-07-01"},
            "Prices": {"price": 9},
        },
    ],
)
def test_other_quoted_and_agreed_prices_stay(sheets):
    assert duration(**sheets) == 0


def test_a_flow_between_two_pillars_is_shared_between_their_key_rates():
    risk = valued(Bonds=FIVE_YEARS | {"spread_bp": 0}, Curves=zeros({"1Y": 3, "4Y": 3, "8Y": 3})).risk
    dv01, share = 100 * 5 / 1.03**6, 365 / 1461
    assert risk.key_rate_table.cells("dv01") == pytest.approx([0, dv01 * (1 - share), dv01 * share])


@pytest.mark.parametrize(("name", "margin"), [("securities", 5e-4), ("derivatives", 1e-5)])
def test_key_rates_and_contributions_add_up(reference, name, margin):
    """Two of the securities have forward rates so near their floor that moving one pillar crosses it."""
    risk = pricing.value(pricing.read_book(reference / f"{name}.xlsx")).risk
    funds = risk.funds.set_index("fund")
    key_rates = risk.key_rates.groupby("fund")["dv01"].sum().reindex(funds.index, fill_value=0)
    contributions = risk.positions.groupby("fund")["contribution"].sum()[funds.index]
    assert key_rates.tolist() == pytest.approx(funds["dv01"].tolist(), rel=margin)
    assert contributions.tolist() == pytest.approx(funds["modified_duration"].tolist())
