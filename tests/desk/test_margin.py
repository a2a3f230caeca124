import datetime as dt
from types import SimpleNamespace

import pytest

import pricing
from pricing.desk.margin import reports
from pricing.desk.margin.calls import Margin
from pricing.desk.margin.substitution import substitute
from pricing.problems import AliquotError
from tests.builder import V, book, cents, days_ago, rate

# One share is worth 100, so a loan of 10,000 is an exposure of 1,000,000.
SHARE = {"id": "S", "currency": "EUR"}


def loan(**more):
    return {"id": "L", "agreement": "A", "side": "lender", "security": "S", "quantity": 10_000, "start": V, **more}


def repo(**more):
    terms = {"purchase_price": 900_000, "rate_pct": 3.6, "start": days_ago(10), "margin_ratio_pct": 102}
    return {**loan(id="R", side="buyer"), **terms, **more}


def cash(**more):
    return {"id": "C", "agreement": "A", "group": "loan", "direction": "held", "asset": "EUR", "quantity": 1e5, **more}


def deal(**more):
    legs = {"buy_currency": "EUR", "buy_amount": 1e6, "sell_currency": "USD", "sell_amount": 1e6}
    return {"id": "D", "agreement": "A", **legs, "date": V + dt.timedelta(90), **more}


def margin(terms=None, notice=None, on=V, **sheets):
    usual = {"Equities": SHARE, "Prices": {"id": "S", "price": 100}, "FxRates": rate("EUR", "USD", 1.25)}
    agreement = {"agreement": "A", "cash_rate_pct": 3.6, "eligible": "S", **(terms or {})}
    return Margin(book(on, **{"Agreements": agreement, **usual, **sheets}), on, notice)


def call(terms=None, **sheets):
    result = margin(terms, **sheets)
    (row,) = reports.call_table(result).records()
    return SimpleNamespace(**row, codes={one.code for one in result.problems}, report=reports.statement(result, 0))


def calls(result):
    return {row["group"]: row["transfer"] for row in reports.call_table(result).records()}


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, 900_900 * 1.02 - 1_000_000),
        ({"side": "seller"}, 1_000_000 - 900_900 * 1.02),
        ({"margin_ratio_pct": None, "start_value": 990_000}, 900_900 * 1.1 - 1_000_000),
        ({"currency": "USD", "distribution": 500}, (900_900 * 1.02 + 500) / 1.25 - 1_000_000),
        ({"end": days_ago(2), "failed": "yes"}, 900_900 * 1.02 - 1_000_000),
        ({"end": V, "distribution": -700}, -700),
    ],
)
def test_a_repo(more, expected):
    assert call(Repos=repo(**more)).exposure == cents(expected)


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, 1_000_000),
        ({"margin_ratio_pct": 105, "side": "borrower"}, -1_050_000),
        ({"start_value": 500_000, "start_collateral": 515_000}, 1_030_000),
        ({"start_value": 500_000, "start_collateral": 0}, 1_000_000),
        ({"unsecured": "yes"}, 0),
    ],
)
def test_a_loan(more, expected):
    assert call(SecurityLoans=loan(**more)).exposure == cents(expected)


def test_debt_counts_with_its_accrued_interest():
    bond = {"id": "B", "maturity": "2030-11-10", "coupon_pct": 3.65}
    found = call(SecurityLoans=loan(security="B", quantity=1e6), Bonds=bond, Prices={"id": "B", "price": 98})
    assert found.exposure == cents(1e6 * (98 + 3.65 * 10 / 365) / 100)


def test_collateral_counts_at_its_percentage_with_interest_since_the_month_end():
    held = [cash(date="2026-09-15", valuation_pct=90), cash(id="P", asset="S", quantity=100, direction="posted")]
    later = cash(id="N", date=V + dt.timedelta(1))
    expected = 1_000_000 - 100_000 * (1 + 0.036 * 20 / 360) * 0.9 + 10_000
    assert call(SecurityLoans=loan(), Collateral=[*held, later]).exposure == cents(expected)


def test_a_derivative_is_at_its_mid_else_by_the_market_model_whatever_was_agreed():
    assert call(FxDeals=deal(bid_value=100, ask_value=300)).exposure == 200
    by_model = 1e6 / (1 + 0.03 * 90 / 360) - 1e6 / 1.25 / (1 + 0.05 * 90 / 360)
    assert call(FxDeals=deal(), Overrides={"id": "D", "price": 1}).exposure == cents(by_model)
    legs = {"receive_currency": "EUR", "pay_currency": "EUR", "receive_notional": 1e6, "pay_notional": 1e6}
    rates = {"receive_rate_pct": 4, "pay_rate_pct": 0, "receive_day_count": "30E/360", "receive_frequency": 2}
    swap = {"id": "W", "agreement": "A", "start": V, "end": "2028-11-20", **legs, **rates}
    assert call(Swaps=swap).exposure == cents(sum(20_000 / 1.03 ** (half / 2) for half in (1, 2, 3, 4)))


def test_a_future_is_at_its_price():
    future = {"id": "U", "agreement": "A", "quantity": 10, "reference_price": 95, "expiry": "2027-03-19"}
    assert call(Futures=future, Prices={"id": "U", "price": 97}).exposure == 20


@pytest.mark.parametrize(
    ("terms", "side", "notified", "adjusted", "transfer"),
    [
        ({"our_threshold": 300_000, "their_threshold": 1}, "lender", {}, 1e6, 700_000),
        ({"our_threshold": 1, "their_threshold": 300_000}, "borrower", {}, -1e6, -700_000),
        ({"our_threshold": 300_000, "minimum_transfer": 700_000}, "lender", {}, 1e6, 0),
        ({"our_threshold": 300_000, "minimum_transfer": 699_999.99}, "lender", {}, 1e6, 700_000),
        ({"our_independent_amount": 50, "their_independent_amount": 20}, "lender", {"pending": 5}, 1e6 + 25, 1e6 + 25),
        ({}, "lender", {"their_exposure": -800_000}, 900_000, 900_000),
        ({}, "lender", {"their_exposure": 1_400_000}, -200_000, -200_000),
        ({}, "lender", {"their_exposure": 0}, 500_000, 500_000),
        ({}, "lender", {"pending": 5, "date": days_ago(1)}, 1e6, 1e6),
    ],
)
def test_the_call(terms, side, notified, adjusted, transfer):
    found = call(terms, SecurityLoans=loan(side=side), MarginCalls={"agreement": "A", "group": "loan", **notified})
    assert (found.adjusted, found.transfer) == (cents(adjusted), cents(transfer))
    (bars,) = next(block for block in found.report.blocks if getattr(block, "waterfall", False)).series
    assert (bars.y[:-1].sum(), bars.y[-1]) == (cents(abs(transfer)), cents(abs(transfer)))


def test_a_finished_group_returns_everything_whatever_the_limits():
    limits = {"their_threshold": 1e6, "minimum_transfer": 1e6, "our_independent_amount": 5e5}
    notified = {"agreement": "A", "group": "loan", "pending": -30_000, "their_exposure": 5}
    ended = loan(start=days_ago(9), end=V)
    found = call(limits, SecurityLoans=ended, Collateral=cash(date=days_ago(10)), MarginCalls=notified)
    assert (found.adjusted, found.transfer, found.call) == (cents(-70_100), cents(-70_100), "We return")
    assert found.report.tables["returned"].cells("interest") == [cents(100)]


def test_a_derivative_with_no_payment_left_does_not_keep_its_group_open():
    found = call({"their_threshold": 1e6}, FxDeals=deal(date=days_ago(1)), Collateral=cash(group="derivative"))
    assert found.transfer == -100_000


def test_grouping():
    trades = {"SecurityLoans": [loan(), loan(id="M", quantity=1)], "FxDeals": deal(bid_value=7, ask_value=7)}
    assert calls(margin(Collateral=cash(group="Loans"), **trades)) == {"loan": 900_100, "derivative": 7}
    assert calls(margin({"grouping": "all"}, Collateral=cash(), **trades)) == {"all": 900_107}
    by_trade = margin({"grouping": "trade"}, Collateral=cash(group="L"), **trades)
    assert calls(by_trade) == {"L": 900_000, "M": 100, "D": 7}


@pytest.mark.parametrize(
    ("sheets", "code"),
    [
        ({"Repos": repo(margin_ratio_pct=None)}, "no_margin_ratio"),
        ({"Repos": repo(currency="CHF")}, "no_rate"),
        ({"Repos": repo(security="T"), "Equities": [SHARE, {"id": "T"}]}, "no_price"),
        ({"Repos": repo(security="NONE")}, "unknown_security"),
        ({"Repos": repo(quantity="many")}, "bad_cell"),
        ({"Repos": repo(), "MarginCalls": {"agreement": "A", "group": "repo", "pending": "?!"}}, "bad_cell"),
    ],
)
def test_a_trade_without_a_value_leaves_only_its_group_without_a_call(sheets, code):
    result = margin(SecurityLoans=loan(), **sheets)
    assert calls(result) == {"repo": None, "loan": 1e6}
    assert code in {one.code for one in result.problems if one.severity == "error"}
    assert "There is no call" in str(reports.margin_report(result, statements=True))


def test_collateral_in_no_known_group_stops_the_whole_agreement():
    result = margin(SecurityLoans=loan(), Collateral=cash(group="lone"))
    assert set(calls(result).values()) == {None}
    assert result.problems[0].place.column == "group"


def test_what_is_returned_first_and_what_covers_the_rest():
    posted = [
        cash(id="P", asset="S", quantity=1_000, direction="posted", valuation_pct=80, date=days_ago(15)),
        cash(direction="posted", date=days_ago(10)),
    ]
    tables = call(SecurityLoans=loan(), Collateral=posted).report.tables
    assert tables["returned"].cells("id") == ["C", "P"]
    assert tables["returned"].cells("credit") == [cents(100_100), cents(80_000)]
    assert dict(zip(tables["cover"]["asset"], tables["cover"]["quantity"], strict=True)) == {"EUR": 1e6, "S": 12_500}


def test_a_partial_return_needs_no_new_collateral():
    tables = call(SecurityLoans=loan(), Collateral=cash(asset="S", quantity=15_000, valuation_pct=80)).report.tables
    assert tables["returned"].cells("quantity") == [2_500]
    assert "cover" not in tables


def test_the_minimum_is_tested_on_the_market_value_that_would_move():
    held = cash(asset="S", quantity=11_375, valuation_pct=80)
    found = call({"minimum_transfer": 100_000}, SecurityLoans=loan(), Collateral=held)
    assert (found.exposure, found.transfer) == (cents(90_000), 0)
    assert found.report.tables["cover"].cells("above_minimum") == [False, True]


@pytest.mark.parametrize(
    ("issuer", "issued", "direction", "eligible"),
    [
        ("SK", "2024-05-01", "held", True),
        ("SK", "2024-04-30", "held", False),
        ("SK", "2024-05-01", "posted", False),
        ("CZ", "2024-05-01", "posted", True),
        ("CITY", "2024-05-01", "held", False),
    ],
)
def test_government_bonds_of_the_receivers_country_up_to_five_years_are_eligible(issuer, issued, direction, eligible):
    issuers = [{"issuer": code, "country": code, "sector": "Government"} for code in ("SK", "CZ")]
    found = call(
        {"our_country": "sk", "their_country": "CZ"},
        Issuers=[*issuers, {"issuer": "CITY", "country": "SK", "sector": "local government"}],
        Bonds={"id": "B", "issuer": issuer, "issue_date": issued, "maturity": "2029-05-01"},
        Prices={"id": "B", "price": 100},
        Collateral=cash(asset="B", direction=direction),
    )
    assert ("ineligible" not in found.codes, abs(found.exposure)) == (eligible, 100_000)


@pytest.mark.parametrize(
    ("notice", "deadline"),
    [
        ("2026-11-16 10:59", "2026-11-18"),  # 17 November is a Czech holiday.
        ("2026-11-16 11:00", "2026-11-19"),
        ("2026-11-17 09:00", "2026-11-19"),
        ("2026-11-20 10:30+00:00", "2026-11-24"),
        ("2026-11-21 09:00", "2026-11-24"),
    ],
)
def test_the_deadline(notice, deadline):
    on = dt.date(2026, 11, 16)
    assert (
        str(margin(None, dt.datetime.fromisoformat(notice), on, SecurityLoans=loan(start=on)).deadline[0]) == deadline
    )


def test_a_substitution_finds_the_equivalent_quantity_and_changes_only_its_own_book():
    before = margin(SecurityLoans=loan(), Collateral=cash(date=days_ago(10)))
    trial = substitute(before, "C", "S", valuation_pct=90)
    assert trial.quantity == 1_113  # 100,100 / 90, rounded up
    assert calls(Margin(trial.book, V)) == {"loan": cents(1e6 - 1_113 * 90)}
    assert trial.report.tables["effect"].cells("before")[0] == cents(1e6 - 100_100)
    assert before.book["Collateral"].cells("asset") == ["EUR"]
    assert (
        pricing.value(trial.book, V).fund_table["nav"][0] - pricing.value(before.book, V).fund_table["nav"][0]
        == 100_100
    )


def test_a_partial_substitution_by_an_asset_that_is_not_eligible():
    before = margin(SecurityLoans=loan(), Collateral=cash())
    trial = substitute(before, "C", "usd", quantity=10_000, returned=40_000)
    assert trial.book["Collateral"].cells("quantity") == [60_000, 10_000]
    assert "it takes 50,000 of USD" in str(trial.report)
    assert "not eligible" in str(trial.report)
    for wrong in (("C", "NOTHING"), ("L", "S"), ("C", "CHF"), ("C", "S", None, None, 200_000)):
        with pytest.raises(AliquotError):
            substitute(before, *wrong)


def test_a_line_is_explained_with_its_numbers():
    text = str(reports.explain_trade(margin(Repos=repo()), "R")).replace("\N{NO-BREAK SPACE}", " ")
    assert "900,900.00 · 102 % = 918,918.00" in text
    assert "10,000 · 100 = 1,000,000.00" in text


def test_a_derivative_under_an_unknown_agreement_is_an_error():
    result = margin(FxDeals=deal(agreement="B"), SecurityLoans=loan())
    assert calls(result) == {"loan": 1e6, "derivative": None}
    assert (result.problems[0].severity, result.problems[0].place.sheet) == ("error", "FxDeals")


def test_the_nav_has_the_cash_and_a_notice_of_the_distribution():
    result = margin(Repos=repo(side="seller"), SecurityLoans=loan(distribution=50), Collateral=cash(date=days_ago(10)))
    valuation = pricing.value(result.book, V)
    assert valuation.fund_table["nav"][0] == -900_900 - 100_100
    for problems in (valuation.report("F").problems, result.problems):
        assert [(one.severity, one.id) for one in problems if one.code == "distribution"] == [("notice", "L")]
