import datetime as dt

import numpy as np
import pytest

from pricing.desk.swap_points import order
from pricing.desk.swap_points.points import SwapPoints
from pricing.desk.swap_points.reports import Holding, explain_points, holding_table, points_table
from pricing.problems import AliquotError
from tests.builder import V, book, rate

RATES = [{"currency": code, "rate_pct": pct} for code, pct in {"EUR": 2, "USD": 4, "GBP": 5, "PLN": 6}.items()]
LONG = -(1.2 * (1 + 0.05 * 7 / 360) / (1 + 0.01 * 7 / 360) - 1.2) / 7 * 100_000
SHORT = (1.25 * (1 + 0.03 * 7 / 360) / (1 + 0.03 * 7 / 360) - 1.25) / 7 * 100_000


def quote(symbol="EURUSD", **more):
    return {"symbol": symbol, "bid": 1.2, "ask": 1.25, "multiplier": 100_000, **more}


def points(*quotes, rates=RATES, account=None, margin_pct=None, **sheets):
    return SwapPoints(book(CfdQuotes=list(quotes), CfdRates=rates, **sheets), V, account, margin_pct)


def rows(result):
    return list(points_table(result).records())


def test_annex_1_has_twenty_currencies_and_seven_with_365_days():
    annex = order.annex_1()
    assert len(annex) == 20
    assert {code for code in annex if annex[code].basis == 365} == {"PLN", "GBP", "AUD", "CAD", "NZD", "RUB", "HKD"}
    assert {one.basis for one in annex.values()} == {360, 365}


@pytest.mark.parametrize("symbol", ["EURUSD", "EUR/USD", "eurusd", "eur / usd", "EUR-USD"])
def test_a_pair_in_any_spelling(symbol):
    (row,) = rows(points(quote(symbol)))
    assert (row["symbol"], row["long"], row["short"]) == ("EURUSD", pytest.approx(LONG), pytest.approx(SHORT, abs=1e-9))


def test_each_currency_has_its_own_basis_unless_the_book_names_another():
    expected = -(1.2 * (1 + 0.05 * 7 / 360) / (1 + 0.04 * 7 / 365) - 1.2) / 7 * 100_000
    assert rows(points(quote("GBPUSD")))[0]["long"] == pytest.approx(expected)
    rates = [{"currency": "GBP", "rate_pct": 2, "basis": 360}, RATES[1]]
    assert rows(points(quote("GBPUSD"), rates=rates))[0]["long"] == pytest.approx(LONG)


@pytest.mark.parametrize("symbol", ["SILVER", "platinum", "Palladium", "XAG/USD", "Stříbro"])
def test_a_metal_has_two_points_of_margin(symbol):
    (row,) = rows(points(quote(symbol)))
    assert row["long"] == pytest.approx(-1.2 * 0.06 / 360 * 100_000)
    assert row["short"] == pytest.approx(1.25 * 0.02 / 360 * 100_000)


def test_another_commodity_takes_its_own_margin_and_currency():
    (row,) = rows(points(quote("COPPER", margin_pct=3, currency="GBP")))
    assert row["long"] == pytest.approx(-1.2 * 0.08 / 365 * 100_000)


@pytest.mark.parametrize(
    ("wrong", "code", "column"),
    [
        (quote("GBPUSD", bid=1.3), "crossed_quote", "bid"),
        (quote("USDJPY"), "no_cfd_rate", "rate_pct"),
        (quote("SGDTHB", margin_pct=1), "no_cfd_rate", "rate_pct"),
        (quote("GOLD"), "no_margin", "margin_pct"),
        (quote("USDUSD"), "same_currency", "symbol"),
        (quote("GBPUSD", ask="abc"), "bad_cell", "ask"),
    ],
)
def test_an_error_stays_on_its_row(wrong, code, column):
    result = points(wrong, quote())
    bad, good = rows(result)
    assert (bad["long"], bad["short"], bad["long_yearly_pct"]) == (None, None, None)
    assert good["long"] == pytest.approx(LONG)
    assert {(one.code, one.place.column) for one in result.problems} == {(code, column)}
    assert explain_points(result, 0).has_errors


def test_a_currency_outside_annex_1_without_a_basis_is_warned_of():
    result = points(quote("SGDUSD"), rates=[{"currency": "SGD", "rate_pct": 2}, RATES[1]])
    assert rows(result)[0]["long"] == pytest.approx(LONG)
    assert [(one.severity, one.code) for one in result.problems] == [("warning", "no_basis")]


def test_cash_per_lot_and_the_yearly_cost():
    (row,) = rows(points(quote(lot_size=50_000), FxRates=rate("EUR", "USD", 1.1)))
    assert row["long_cash"] == pytest.approx(LONG / 2)
    assert row["long_account"] == pytest.approx(LONG / 2 / 1.1)
    assert row["long_yearly_pct"] == pytest.approx(LONG / 100_000 * 365 / 1.2 * 100)


def test_without_fx_rates_the_mid_quotes_convert():
    result = points(quote(lot_size=100_000), quote("EURPLN", bid=4.2, ask=4.4), account="PLN")
    assert rows(result)[0]["long_account"] == pytest.approx(LONG / 1.225 * 4.3)
    unreachable = points(quote(lot_size=100_000), account="CZK")
    assert rows(unreachable)[0]["long_account"] is None
    assert [one.severity for one in unreachable.problems] == ["notice"]


def test_what_if_shows_the_change():
    (row,) = rows(points(quote(), margin_pct=0))
    free = -(1.2 * (1 + 0.04 * 7 / 360) / (1 + 0.02 * 7 / 360) - 1.2) / 7 * 100_000
    assert (row["long"], row["long_change"]) == pytest.approx((free, free - LONG))


def test_holding_counts_calendar_nights():
    over_a_weekend = Holding(V, V + dt.timedelta(3), lots=2.5)
    table = holding_table(points(quote(lot_size=100_000)), over_a_weekend)
    assert np.allclose([table["nights"][0], table["long"][0], table["long_cash"][0]], [3, 3 * LONG, 7.5 * LONG])
    with pytest.raises(AliquotError, match="closed before"):
        Holding(V, V - dt.timedelta(1))


def test_the_explanation_has_the_formula_and_its_numbers():
    text = str(explain_points(points(quote()), 0)).replace("\N{NO-BREAK SPACE}", " ")
    assert "FV_bid = bid · (1 + (Y_r + m) · Y_t) / (1 + (X_r − m) · X_t) = 1.2 · (1 + (4 % + 1 %)" in text
