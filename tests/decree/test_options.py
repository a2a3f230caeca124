"""Annex 14, with QuantLib's Black formula as the witness."""

import itertools
import math
import statistics

import pytest
import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builder import V, aged, cents, days_ago, position, rate, valued

OPTION = {"underlying": "U", "type": "call", "quantity": 10, "multiplier": 100, "strike": 48, "expiry": days_ago(-146)}
SPOT = {"id": "U", "price": 50}
CURVE_RATE = math.log(1.03)


def black(kind="call", spot=50, strike=48, years=0.4, rate=CURVE_RATE, dividend=0, volatility=0.25):
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if kind == "call" else ql.Option.Put, strike)
    forward = spot * math.exp((rate - dividend) * years)
    return ql.BlackCalculator(payoff, forward, volatility * math.sqrt(years), math.exp(-rate * years))


def option(prices=SPOT, share=None, book=None, **terms):
    terms = OPTION | {"volatility_pct": 25} | terms
    return position(Options=terms, Equities={"id": "U", **(share or {})}, Prices=prices, **book or {})


def history(closes, **more):
    return [{"id": "U", "price": price, "date": aged(age), **more} for age, price in enumerate(closes)]


def deviation(closes):
    return statistics.stdev(math.log(later / earlier) for later, earlier in itertools.pairwise(closes)) * 250**0.5


@pytest.mark.parametrize("kind", ["call", "put"])
@pytest.mark.parametrize(
    ("terms", "inputs", "rule"),
    [
        ({}, {}, "Annex 14"),
        ({"rate_pct": 0}, {"rate": 0}, "Annex 14"),
        ({"rate_pct": -0.5, "strike": 70}, {"rate": -0.005, "strike": 70}, "Annex 14"),
        ({"expiry": days_ago(-1095)}, {"years": 3}, "Annex 14"),
        ({"dividend_yield_pct": 2}, {"dividend": 0.02}, "Art. 9(5)"),
    ],
)
def test_value_and_greeks(kind, terms, inputs, rule):
    found, other, years = option(type=kind, **terms), black(kind, **inputs), inputs.get("years", 0.4)
    assert (found.value, found.rule) == (cents(1000 * other.value()), rule)
    greeks = [
        other.delta(50),
        other.gamma(50),
        other.vega(years) / 100,
        other.thetaPerDay(50, years),
        other.rho(years) / 100,
    ]
    assert found.valuation.explain("X").tables["greeks"].cells("unit") == pytest.approx(greeks)


def test_an_option_on_a_pair_takes_both_rates_from_the_curves():
    found = option(underlying="USD/EUR", strike=0.81, multiplier=1e5, book={"FxRates": rate("EUR", "USD", 1.25)})
    wanted = black(spot=0.8, strike=0.81, dividend=math.log(1.05)).value()
    assert (found.value, found.rule) == (cents(1e6 * wanted), "Art. 9(5)")


@pytest.mark.parametrize(("count", "codes"), [(3, {"few_prices"}), (29, {"few_prices"}), (30, set())])
def test_historical_volatility(count, codes):
    closes = [50 + age * 7 % 5 for age in range(count)]
    found = option([*history(closes), SPOT | {"price": 99, "date": days_ago(-3)}], volatility_pct=None)
    assert (found.value, found.codes) == (cents(1000 * black(volatility=deviation(closes)).value()), codes)


def test_the_setting_limits_the_history():
    closes = [50, 51, 49, 52, 90, 20]
    found = option(history(closes), volatility_pct=None, book={"Settings": {"volatility_days": 4}})
    assert found.value == cents(1000 * black(volatility=deviation(closes[:4])).value())


@pytest.mark.parametrize("kind", ["fund_unit", "property_fund"])
def test_a_fund_units_volatility_is_that_of_its_announced_prices(kind):
    closes = [50, 51, 49, 52]
    found = option(history(closes, price_type="nav"), {"kind": kind}, volatility_pct=None)
    assert found.value == cents(1000 * black(volatility=deviation(closes)).value())


def test_a_pairs_volatility_is_that_of_its_rates():
    closes = [1.25, 1.26, 1.24, 1.27]
    rates = [rate("EUR", "USD", close, date=aged(age)) for age, close in enumerate(closes)]
    found = option(underlying="USD/EUR", strike=0.8, multiplier=1e5, volatility_pct=None, book={"FxRates": rates})
    wanted = black(spot=0.8, strike=0.8, dividend=math.log(1.05), volatility=deviation(closes)).value()
    assert found.value == cents(1e6 * wanted)


@pytest.mark.parametrize("closes", [[50, 51], [50, 50, 50]])
def test_too_few_or_unmoving_prices_give_no_volatility(closes):
    found = option(history(closes), volatility_pct=None)
    assert (found.value, found.codes) == (None, {"no_volatility"})


@pytest.mark.parametrize(
    ("expiry", "kind", "value"), [(V, "call", 2000), (V, "put", 0), (aged(2), "call", 0), (aged(2), "put", 3000)]
)
def test_from_expiry_it_is_worth_that_days_payoff(expiry, kind, value):
    found = option(history([50, 60, 45]), type=kind, expiry=expiry, volatility_pct=None)
    assert (found.value, found.rule, found.codes) == (value, "Annex 14", {"expired"})


@pytest.mark.parametrize(("currency", "units"), [(None, 1), ("USD", 1.25)])
def test_a_price_is_per_unit_and_implies_a_volatility(currency, units):
    price = black(volatility=0.4).value()
    quote = {"price": price * units, "currency": currency}
    found = option([SPOT, quote], quantity=-10, book={"FxRates": rate("EUR", "USD", 1.25)})
    assert (found.value, found.rule) == (cents(-1000 * price), "Art. 9(1)")
    assert "Implied volatility: 40.0000 %" in str(found.valuation.explain("X"))


@settings(max_examples=40)
@given(st.floats(5, 200), st.integers(1, 4000), st.floats(1, 150), st.floats(0, 8))
def test_put_call_parity(strike, days, volatility, dividend):
    terms = OPTION | {"strike": strike, "expiry": days_ago(-days), "volatility_pct": volatility}
    bought, written = terms | {"dividend_yield_pct": dividend}, {"id": "Y", "type": "put", "quantity": -10}
    [nav] = valued(Options=[bought, bought | written], Equities={"id": "U"}, Prices=SPOT).funds["nav"]
    forward = 50 * math.exp(-dividend / 100 * days / 365) - strike / 1.03 ** (days / 365)
    assert nav == pytest.approx(1000 * forward, abs=0.0101)


@pytest.mark.parametrize(("kind", "value"), [("call", 0), ("put", 48_000 / 1.03**0.4)])
def test_an_option_on_a_share_that_has_decayed_to_nothing(kind, value):
    """In floating point, P − P × 100 / 100 can be below zero."""
    last = next(price for price in (46 + step / 1000 for step in range(1000)) if price * 100 / 100 > price)
    found = option(SPOT | {"price": last, "date": aged(120)}, type=kind)
    assert found.value == cents(value)
    assert "d₁" not in str(found.valuation.explain("X"))
