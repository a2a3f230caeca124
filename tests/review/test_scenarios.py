import datetime as dt

import pytest

from pricing.problems import AliquotError
from pricing.review.history import nav_history
from pricing.review.scenarios import READY_MADE, run_scenarios
from tests.review.books import (
    FRIDAY,
    THURSDAY,
    added,
    bond,
    book_of,
    flat_curve,
    held,
    mixed_book,
    price,
    rate,
    rows_of,
    valued,
)


def changes(book, *rows):
    report = run_scenarios(
        valued(added(book, "Scenarios", *({"scenario": "Mine"} | row for row in rows))), only=["Mine"]
    )
    found = {one["id"]: one["change"] for one in rows_of(report, "positions")}
    assert rows_of(report, "scenarios")[0]["change"] == pytest.approx(sum(found.values()))
    return found


def zero_coupon_book():
    terms = {"QUOTED": "2028-11-20", "SHORT": "2028-05-20", "LONG": "2038-11-20"}
    return book_of(
        Bonds=[bond(id, coupon_pct=0, maturity=day, spread_bp=0) for id, day in terms.items()],
        Positions=[held(id, 1e6) for id in terms],
        Prices=[price("QUOTED", 100 / 1.05**2)],
        Curves=flat_curve(3),
    )


@pytest.mark.parametrize("column", ["rates_bp", "premium_bp"])
def test_rates_and_premiums_move_quoted_and_modelled_bonds(column):
    found = changes(zero_coupon_book(), {column: 100})
    assert found["QUOTED"] == pytest.approx(1e6 / 1.06**2 - 1e6 / 1.05**2, abs=0.01)
    assert found["LONG"] == pytest.approx(1e6 / 1.04**12 - 1e6 / 1.03**12, abs=0.01)
    assert changes(zero_coupon_book(), {column: 100, "currency": "USD"}) == {}


def test_a_twist_moves_each_end():
    pillars = [{**flat_curve(3)[0], "tenor": tenor} for tenor in ("23M", "10Y")]
    found = changes(added(zero_coupon_book(), "Curves", *pillars), {"short_bp": -50, "long_bp": 50})
    years = 1 + 181 / 365
    assert found["SHORT"] == pytest.approx(1e6 / 1.025**years - 1e6 / 1.03**years, abs=0.01)
    assert found["LONG"] == pytest.approx(1e6 / 1.035**12 - 1e6 / 1.03**12, abs=0.01)


def test_shares_and_currencies():
    assert changes(mixed_book(), {"fx_pct": -10}) == {"DOLLAR": -4800, "PENCE": -2500}
    found = changes(mixed_book(), {"shares_pct": -20}, {"currency": "USD", "fx_pct": 10})
    assert found == pytest.approx(
        {"SHARE": -10_000, "DOLLAR": 48_000 * (0.8 * 1.1 - 1), "PENCE": -5000, "STALE": -14_880}
    )


def test_a_quoted_future_follows_its_underlying():
    future = {"fund": "A", "id": "F", "currency": "EUR", "quantity": 2, "multiplier": 10, "reference_price": 50}
    book = added(mixed_book(), "Futures", future | {"expiry": "2026-12-18", "underlying": "SHARE"})
    assert changes(added(book, "Prices", price("F", 50.3)), {"shares_pct": -20})["F"] == 2 * 10 * -10


def test_foreign_is_relative_to_each_fund():
    cash = [{"fund": fund, "id": fund, "currency": code, "amount": 2500} for fund, code in (("A", "CZK"), ("K", "EUR"))]
    book = book_of(Funds=[{"fund": "A"}, {"fund": "K", "currency": "CZK"}], Accounts=cash, FxRates=[rate("CZK", 25)])
    report = run_scenarios(valued(book), only=["Foreign currencies −10 %"])
    assert [one["change"] for one in rows_of(report, "scenarios")] == [-10, -6250]


def test_a_bad_scenario_or_an_incomplete_fund_gets_no_figure():
    book = added(mixed_book(), "Scenarios", {"scenario": "Bad", "rates_bp": "much"}, {"scenario": "Bad", "fx_pct": 1})
    report = run_scenarios(valued(added(book, "Positions", held("UNKNOWN", 1))))
    assert [(one["scenario"], one["change"]) for one in rows_of(report, "scenarios")] == [
        (one, None) for one in READY_MADE
    ]
    assert {"Scenarios", "Positions"} <= {problem.place.sheet for problem in report.problems}


def test_history_keeps_todays_holdings_and_leaves_gaps_open():
    book = book_of(
        Equities=[{"id": "S", "currency": "EUR"}],
        Positions=[held("S", 1000)],
        Prices=[price("S", 49, THURSDAY), price("S", 50)],
        Accounts=[{"fund": "A", "id": "C", "currency": "EUR", "amount": 1000, "date": FRIDAY}],
    )
    told = []
    report = nav_history(
        valued(book), dt.date(2026, 11, 18), dt.date(2026, 11, 22), progress=lambda *at: told.append(at)
    )
    assert [(one["nav"], one["unit_value"]) for one in rows_of(report, "days")] == [
        (None, None),
        (50_000, 0.05),
        (51_000, 0.051),
    ]
    assert told == [(0, 3), (1, 3), (2, 3)]
    assert "S has no price" in report.problems[0].message
    with pytest.raises(AliquotError, match="first day"):
        nav_history(valued(book), FRIDAY, THURSDAY)
