from collections import Counter

import numpy as np
import pytest

import pricing
import resources
from pricing.decree.appraisal import Appraisal
from pricing.desk.fx_positions import reports
from pricing.desk.fx_positions.positions import FxPositions
from tests.builder import V, aged, book, cents, flat, rate

BUMP = 1e-6
RATES = [rate("EUR", "USD", 1.25), rate("EUR", "GBP", 0.8), rate("EUR", "CZK", 25), rate("XAU", "EUR", 3000)]


def positions(**sheets):
    return FxPositions(Appraisal(book(FxRates=RATES, **sheets), V))


def nets(result):
    return {row["currency"]: row["net"] for row in reports.position_table(result).records()}


def account(currency, amount):
    return {"id": f"{currency}{amount}", "currency": currency, "amount": amount}


def values_after_bump(original, date, currency, factor):
    """Each position's value when one currency gains against all others, in forwards too.

    The whole history moves, so that a volatility stays as it was.
    """
    sheet = original["FxRates"]
    power = sheet.labels("base").among(currency).astype(int) - sheet.labels("quote").among(currency)
    moved = Appraisal(original.with_sheets(sheet.with_column("rate", sheet.numbers("rate") * factor**power)), date)
    totals = Counter()
    for fund, id, value in zip(moved.fund.texts, moved.labels(lambda part: part.ids).texts, moved.exact, strict=True):
        totals[fund, id] += value
    return totals


def assert_matches_bumps(original, date):
    """Returns the classes of instrument that had a position."""
    original = original.with_sheets(original["FxItems"].take(np.zeros(0, int)))
    lots = original["Positions"]
    original = original.with_sheets(lots.with_column("book_value", np.full(len(lots), np.nan)))
    result = FxPositions(Appraisal(original, date))
    parts, analytic = result.parts, Counter()
    for *key, amount in zip(parts.fund.texts, parts.ids.texts, parts.currency.texts, parts.amount, strict=True):
        analytic[tuple(key)] += amount
    home = dict(zip(result.funds.texts, result.home.texts, strict=True))
    for currency in {*original["FxRates"].labels("base").distinct(), *original["FxRates"].labels("quote").distinct()}:
        up, down = (values_after_bump(original, date, currency, 1 + one) for one in (BUMP, -BUMP))
        for fund, id in up:
            if home[fund] != currency:
                bumped = (up[fund, id] - down[fund, id]) / (2 * BUMP)
                assert analytic[fund, id, currency] == pytest.approx(bumped, rel=1e-7, abs=0.05), (id, currency)
    return set(parts.kind.distinct())


@pytest.mark.parametrize("name", ["desk.xlsx", "securities.xlsx", "derivatives.xlsx", "sample"])
def test_the_books_match_bumped_revaluations(reference, name):
    original = pricing.read_book(resources.path(name) if name == "sample" else reference / name)
    assert len(assert_matches_bumps(original, original.valuation_date)) >= 4


def test_every_kind_of_instrument_matches_bumped_revaluations():
    usd, far = {"currency": "USD"}, "2028-03-15"
    shares = {"US": usd, "PENCE": {"currency": "GBp"}, "CROSS": usd, "HOME": {}, "OLD": usd, "AGREED": usd}
    shares |= {"ETF": {**usd, "kind": "etf"}, "UNIT": {**usd, "kind": "fund_unit"}}
    prices = [
        {"id": id, "price": 100, "currency": "GBp" if id in ("CROSS", "HOME", "AGREED") else None} for id in shares
    ]
    prices[4] |= {"date": aged(30), "currency": "GBP"}
    prices += [{"id": id, "price": 7} for id in ("O-PRICED", "D-PRICED", "U-PRICED")]
    option = {"type": "call", "quantity": 1e5, "strike": 1.5, "expiry": far, "volatility_pct": 20}
    future = {"quantity": -1e5, "reference_price": 1.4, "expiry": far}
    forward = {"quantity": 1e5, "price": 1.4, "date": far}
    deal = {"buy_currency": "USD", "buy_amount": 1e6, "sell_currency": "GBP", "sell_amount": 6e5, "date": far}
    swap = {"start": V, "end": far, "receive_notional": 1e6, "pay_notional": 7e5, "receive_currency": "USD"}
    swap |= {"receive_rate_pct": 4, "pay_rate_pct": 3}
    margined = {"agreement": "A", "quantity": 1e5}
    original = book(
        Curves=flat(3) + flat(5, "USD") + flat(4, "GBP"),
        FxRates=[*RATES, rate("EUR", "USD", 1.3, delivery_date="2027-06-01")],
        Equities=[{"id": id, "rating": "AA", **terms} for id, terms in shares.items()],
        Bonds={"id": "B", **usd, "maturity": far, "coupon_pct": 4, "spread_bp": 50},
        MoneyMarket={"id": "M", **usd, "kind": "bill", "maturity": "2027-03-15"},
        Positions=[{"id": id, "quantity": 1e5} for id in (*shares, "B", "M")],
        Prices=prices,
        Overrides=[{"id": "AGREED", "price": 3}, {"id": "W-AGREED", "price": 5_000}],
        Accounts={"id": "CASH", **usd, "amount": 1e6},
        Claims=[{"id": kind, "kind": kind, **usd, "amount": 1e5} for kind in ("liability", "receivable")],
        CashFlows={"id": "FLOW", **usd, "amount": 1e6, "date": far},
        FRAs={"id": "FRA", **usd, "notional": 1e6, "side": "pay", "rate_pct": 4, "start": "2027-03-15", "end": far},
        FxDeals=[
            {"id": "D", **deal},
            {"id": "D-PRICED", **deal},
            {"id": "D-QUOTED", **deal, "date": "2027-06-01"},
            {"id": "D-SWAP", **deal, "date": "2027-01-04", "far_date": far, "far_sell_amount": 6.2e5},
        ],
        Swaps=[
            {"id": "W", **swap, "pay_currency": "USD"},
            {"id": "W-AGREED", **swap, "pay_currency": "USD"},
            {"id": "W-CROSS", **swap, "pay_currency": "GBP"},
        ],
        Forwards=[
            {"id": f"F-{id}-{side}", "underlying": id, "side": side, **forward}
            for id in ("US", "PENCE", "CROSS", "HOME", "B")
            for side in ("buy", "sell")
        ],
        Futures=[
            {"id": "U", "underlying": "US", **usd, **future},
            {"id": "U-PENCE", "underlying": "PENCE", **usd, **future},
            {"id": "U-HOME", "underlying": "CROSS", **future, "quantity": 1e5},
            {"id": "U-PRICED", "underlying": "PENCE", **usd, **future},
        ],
        Options=[
            *({"id": f"O-{id}", "underlying": id, **option} for id in ("US", "CROSS", "HOME", "GBP/USD", "EUR/USD")),
            {"id": "O-PUT", "underlying": "USD/EUR", **option, "type": "put", "quantity": -1e5},
            {"id": "O-TODAY", "underlying": "CROSS", **option, "expiry": V},
            {"id": "O-PRICED", "underlying": "GBP/USD", **option},
        ],
        Agreements={"agreement": "A", "cash_rate_pct": 2},
        Repos={"id": "R", **margined, **usd, "side": "seller", "security": "B"}
        | {"purchase_price": 9e4, "rate_pct": 3, "start": aged(5)},
        Collateral={"id": "C", **margined, "group": "repo", "direction": "posted", "asset": "GBP"},
    )
    assert not [str(one) for one in pricing.value(original, V).problem_list if one.severity == "error"]
    assert assert_matches_bumps(original, V) == {
        *("Bond", "Money market", "Share", "ETF", "Fund unit", "Cash", "Liability", "Receivable", "Other cash flows"),
        *("FRA", "FX deal", "Swap", "Forward", "Future", "Option", "Repo", "Cash collateral"),
    }
    hidden = {one.id for one in FxPositions(Appraisal(original, V)).problems() if one.code == "legs_not_counted"}
    assert hidden == {"D-PRICED", "O-PRICED"}


def test_an_interest_rate_derivative_has_a_long_and_a_short_side():
    legs = {"receive_rate_pct": 4, "pay_rate_pct": 3, "receive_currency": "USD", "pay_currency": "USD"}
    result = positions(Swaps={"start": V, "end": "2027-11-20", "receive_notional": 1e6, "pay_notional": 1e6, **legs})
    one_percent = 10_000 * 365 / 360 / (1 + 0.05 * 365 / 360) / 1.25
    assert (result.long[0], result.short[0]) == (cents(4 * one_percent), cents(-3 * one_percent))


def test_a_book_value_stands_in_for_the_value_and_needs_no_price():
    result = positions(Equities={"currency": "GBp"}, Positions={"book_value": 80_000})
    assert nets(result) == {"GBP": cents(1_000)}
    assert [one.code for one in result.problems()] == ["no_nav"]


def test_items_count_at_spot_apart_from_own_equity():
    items = [
        {"id": category, "category": category, "currency": "USD", "amount": amount}
        for category, amount in (("participation", 500), ("firm_commitment", -125), ("own_equity", 9e9))
    ]
    report = reports.fx_report(positions(FxItems=items))
    (row,) = report.tables["positions"].records()
    assert (row["long"], row["short"], row["net"]) == (400, -100, 300)
    assert report.tables["left_out"].cells("id") == ["own_equity"]


def test_the_reporting_currency_and_those_that_the_euro_replaced_have_no_row():
    accounts = [account("EUR", 100), account("BGN", 195.583)]
    assert nets(positions(Accounts=accounts)) == {}
    assert nets(positions(Accounts=accounts, Funds={"currency": "CZK"})) == {"EUR": cents(5_000)}


@pytest.mark.parametrize(("own_funds", "charge"), [(None, None), (200_000, 0), (199_999, 320)])
def test_the_overall_position_and_its_charge(own_funds, charge):
    accounts = [account("USD", 625), account("GBP", -800), account("CZK", 5_000), account("XAU", -1)]
    result = positions(Accounts=[*accounts, account("EUR", 43_300)], Funds={"own_funds": own_funds, "units": 1})
    (row,) = reports.overall_table(result).records()
    assert (row["net_longs"], row["net_shorts"], row["overall"]) == (700, -1_000, 1_000 + 3_000)
    assert (row["capital_charge"], row["nav_pct"]) == (charge, 10)
    assert "max(700.00; 1,000.00) + 3,000.00 = 4,000.00 EUR" in str(reports.explain_overall(result, 0))


def test_a_position_without_a_value_blanks_its_currencies_and_the_overall_position():
    deal = {"buy_currency": "GBP", "buy_amount": 1, "sell_currency": "CZK", "sell_amount": 30, "date": "2027-01-04"}
    result = positions(Accounts=[account("USD", 125), account("GBP", 80)], FxDeals=deal)
    assert nets(result) == {"CZK": None, "GBP": None, "USD": 100}
    assert np.isnan(result.overall[0])
    assert reports.fx_report(result, itemised=True).has_errors


def test_a_position_of_no_known_currency_blanks_the_overall_position():
    result = positions(Accounts=account("USD", 125), Positions={"id": "WHAT", "quantity": 1})
    assert np.isnan(result.overall[0])
    assert [one.id for one in result.problems() if one.severity == "error"] == ["WHAT"]


def test_an_unvalued_position_in_the_funds_own_currency_only_hides_the_share_of_nav():
    report = reports.fx_report(positions(Accounts=account("USD", 125), Equities={}))
    (row,) = report.tables["funds"].records()
    assert (row["overall"], row["nav_pct"], report.has_errors) == (100, None, False)
