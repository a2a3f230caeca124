"""Art. 13."""

import datetime as dt

import pytest

from tests.builder import V, aged, cents, days_ago, position, rate

DOLLAR = rate("EUR", "USD", 1.25)


def million(currency, *rates, fund="EUR", on=V):
    return position(on, Funds={"currency": fund}, Accounts={"currency": currency, "amount": 1e6}, FxRates=list(rates))


@pytest.mark.parametrize(
    ("currency", "fund", "rates", "value"),
    [
        ("USD", "EUR", [DOLLAR], 1e6 / 1.25),
        ("USD", "EUR", [rate("USD", "EUR", 0.81)], 810_000),
        ("JPY", "EUR", [rate("EUR", "JPY", 163.37)], 1e6 / 163.37),
        ("KZT", "EUR", [DOLLAR, rate("USD", "KZT", 500)], 1e6 / 500 / 1.25),
        ("KZT", "EUR", [DOLLAR, rate("USD", "KZT", 500), rate("EUR", "KZT", 600)], 1e6 / 600),
        ("USD", "CZK", [DOLLAR, rate("EUR", "CZK", 25)], 1e6 / 1.25 * 25),
        ("GBp", "EUR", [rate("EUR", "GBP", 0.8)], 1e4 / 0.8),
        ("GBX", "GBP", [], 1e4),
        ("ZAc", "ZAR", [], 1e4),
        ("ILA", "ILS", [], 1e4),
        ("SKK", "EUR", [], 1e6 / 30.126),
        ("HRK", "EUR", [rate("EUR", "HRK", 7.6)], 1e6 / 7.5345),
        ("BGN", "USD", [DOLLAR], 1e6 / 1.95583 * 1.25),
    ],
)
def test_routes(currency, fund, rates, value):
    found = million(currency, *rates, fund=fund)
    assert (found.value, found.codes) == (cents(value), set())


def test_the_dollar_comes_before_the_euro():
    rates = [rate("USD", "PLN", 4), rate("USD", "CZK", 22), rate("EUR", "PLN", 4.3), rate("EUR", "CZK", 25)]
    assert million("PLN", *rates, fund="CZK").value == cents(1e6 / 4 * 22)


def test_a_replaced_currency_has_its_fixed_rate_only_from_that_day():
    quote = rate("EUR", "SKK", 30.5, date="2008-12-31")
    assert million("SKK", quote, on=dt.date(2008, 12, 31)).value == cents(1e6 / 30.5)
    assert million("SKK", quote, on=dt.date(2009, 1, 1)).value == cents(1e6 / 30.126)


@pytest.mark.parametrize(
    ("more", "value", "code"),
    [
        ({"date": aged(5)}, 800_000, "old_rate"),
        ({"date": aged(6)}, None, "no_rate"),
        ({"date": days_ago(-1)}, None, "no_rate"),
        ({"delivery_date": "2027-01-20"}, None, "no_rate"),
        ({"source": "Bloomberg"}, 800_000, "not_ecb"),
    ],
)
def test_which_quotes_count(more, value, code):
    found = million("USD", DOLLAR | more)
    assert (found.value, found.codes) == (value, {code})


@pytest.mark.parametrize("order", [1, -1])
def test_the_ecb_comes_first_among_the_quotes_of_its_date(order):
    found = million("USD", *[rate("EUR", "USD", 1.1, source="Bank"), DOLLAR | {"source": "ECB"}][::order])
    assert (found.value, found.codes) == (800_000, set())


def test_a_fresher_quote_beats_the_ecb():
    assert million("USD", rate("EUR", "USD", 1.1, source="ECB", date=aged(1)), DOLLAR).value == 800_000


def test_a_central_banks_dollar_rate_gets_no_warning():
    assert million("KZT", DOLLAR | {"source": "ECB"}, rate("USD", "KZT", 500, source="NBK")).codes == set()


def test_two_sources_that_disagree_give_no_value():
    found = million("USD", DOLLAR | {"source": "One"}, rate("EUR", "USD", 1.1, source="Other"))
    assert found.value is None
    assert "two_rates" in found.codes


def test_an_unreadable_rate_is_not_replaced_by_yesterdays():
    assert million("USD", rate("EUR", "USD", "1..2"), DOLLAR | {"date": aged(1)}).value is None
