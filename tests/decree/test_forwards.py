"""FRAs, FX deals, forwards on securities and futures: Annexes 5 to 8 and 11."""

import pytest

from tests.builder import V, aged, cents, days_to, flat, position, rate

FRA = {"notional": 1e7, "side": "pay", "rate_pct": 2, "start": "2027-02-20", "end": "2027-08-20"}
LONG_FRA = FRA | {"start": "2028-02-20", "end": "2028-08-20", "market_rate_pct": 4}
PERIOD, LONG_PERIOD = 181 / 360, 182 / 360
DEAL = {"buy_currency": "USD", "buy_amount": 1e6, "sell_currency": "EUR", "sell_amount": 790_000, "date": "2027-05-20"}
DOLLAR = rate("EUR", "USD", 1.25)
SHARE = {"Equities": {"id": "U"}}
SPOT = {"id": "U", "price": 50}
FORWARD = {"underlying": "U", "side": "buy", "quantity": 1000, "price": 48, "date": "2027-05-20"}
FUTURE = {"quantity": -3, "multiplier": 100, "reference_price": 48, "expiry": "2027-05-20"}


def simple(rate, date):
    return 1 + rate * days_to(date) / 360


def compound(rate, date):
    return (1 + rate) ** (days_to(date) / 360)


@pytest.mark.parametrize(
    ("terms", "value", "rule"),
    [
        (FRA, (1 - (1 + 0.02 * PERIOD) / 1.03**PERIOD) / simple(0.03, "2027-02-20"), "Annex 6"),
        (FRA | {"settles": "end", "market_rate_pct": 4}, 0.02 * PERIOD / simple(0.03, "2027-08-20"), "Annex 6"),
        (FRA | {"settles": "end", "market_rate_pct": 0}, -0.02 * PERIOD / simple(0.03, "2027-08-20"), "Annex 6"),
        (LONG_FRA, (1 - (1.02 / 1.04) ** LONG_PERIOD) / compound(0.03, "2028-02-20"), "Annex 6"),
        (
            LONG_FRA | {"settles": "end"},
            (1.04**LONG_PERIOD - 1.02**LONG_PERIOD) / compound(0.03, "2028-08-20"),
            "Annex 6",
        ),
        (
            LONG_FRA | {"settles": "end", "model": "market"},
            0.02 * LONG_PERIOD / compound(0.03, "2028-08-20"),
            "Art. 9(5)",
        ),
        (
            LONG_FRA | {"start": "2027-11-20", "end": "2028-05-20"},
            (1 - (1 + 0.02 * LONG_PERIOD) / (1 + 0.04 * LONG_PERIOD)) / simple(0.03, "2027-11-20"),
            "Annex 6",
        ),
    ],
)
@pytest.mark.parametrize(("side", "sign"), [("pay", 1), ("receive", -1)])
def test_an_fra(terms, value, rule, side, sign):
    found = position(FRAs=terms | {"side": side})
    assert (found.value, found.rule) == (cents(sign * 1e7 * value), rule)


def test_a_running_fra_needs_its_fixing():
    terms = FRA | {"start": "2026-09-15", "end": "2027-03-15", "settles": "end", "index": "E6M"}
    found = position(FRAs=terms, Fixings={"index": "E6M", "date": "2026-09-11", "rate_pct": 2.5})
    assert found.value == cents(1e7 * 0.005 * PERIOD / simple(0.03, "2027-03-15"))
    assert position(FRAs=terms).codes == {"no_fixing"}
    assert position(FRAs=terms | {"index": None}).codes == {"no_index"}


def test_a_contracts_model_beats_the_books():
    rules = [position(FRAs=FRA | {"model": own}, Settings={"model": "market"}).rule for own in (None, "decree")]
    assert rules == ["Art. 9(5)", "Annex 6"]


@pytest.mark.parametrize(("date", "grow"), [("2026-11-24", simple), ("2027-11-20", simple), ("2027-11-21", compound)])
def test_an_fx_forward_by_parity(date, grow):
    found = position(FxDeals=DEAL | {"date": date}, FxRates=DOLLAR)
    forward = 0.8 * grow(0.03, date) / grow(0.05, date)
    assert (found.value, found.rule) == (cents((1e6 * forward - 790_000) / grow(0.03, date)), "Annex 7")


@pytest.mark.parametrize("quote", [rate("EUR", "USD", 1.28), rate("USD", "EUR", 1 / 1.28)])
def test_a_quoted_forward_rate_needs_no_spot_and_no_foreign_curve(quote):
    found = position(FxDeals=DEAL, FxRates=quote | {"delivery_date": "2027-05-20"}, Curves=flat(3))
    assert (found.value, found.codes) == (cents((1e6 / 1.28 - 790_000) / simple(0.03, "2027-05-20")), set())


@pytest.mark.parametrize("other", [{"date": aged(1)}, {"delivery_date": "2027-05-21"}])
def test_a_forward_rate_counts_only_for_its_two_days(other):
    found = position(FxDeals=DEAL, FxRates=[DOLLAR, rate("EUR", "USD", 1.28, delivery_date="2027-05-20") | other])
    assert found.value == cents(800_000 / simple(0.05, "2027-05-20") - 790_000 / simple(0.03, "2027-05-20"))


@pytest.mark.parametrize(
    "other",
    [{"rate": 1.29, "source": "Other"}, {"date": "soon"}, {"delivery_date": "May"}, {"base": None}, {"quote": "?"}],
)
def test_a_doubtful_forward_rate_gives_no_value(other):
    quote = rate("EUR", "USD", 1.28, delivery_date="2027-05-20", source="One")
    assert position(FxDeals=DEAL, FxRates=[DOLLAR, quote | other, *[quote] * ("rate" in other)]).value is None


def test_the_reference_currency_is_the_funds():
    rates = [DOLLAR, rate("EUR", "CZK", 25)]
    found = position(
        Funds={"currency": "CZK"}, FxDeals=DEAL, FxRates=rates, Curves=flat(3) + flat(5, "USD") + flat(4, "CZK")
    )
    assert found.value == cents(1e6 * 20 / simple(0.05, "2027-05-20") - 790_000 * 25 / simple(0.03, "2027-05-20"))


@pytest.mark.parametrize(("near", "given_back"), [("2027-05-20", None), (str(V), 1.1e6)])
def test_an_fx_swap_is_short_or_long_by_its_far_exchange(near, given_back):
    far = "2027-12-20"
    terms = DEAL | {"date": near, "far_date": far, "far_sell_amount": 780_000, "far_buy_amount": given_back}
    first = 800_000 / compound(0.05, near) - 790_000 / compound(0.03, near) if near > str(V) else 0
    second = 780_000 / compound(0.03, far) - (given_back or 1e6) * 0.8 / compound(0.05, far)
    found = position(FxDeals=terms, FxRates=DOLLAR)
    assert (found.value, found.rule) == (cents(first + second), "Annex 11")


@pytest.mark.parametrize(("date", "grow"), [("2027-11-20", simple), ("2027-11-21", compound)])
@pytest.mark.parametrize(("side", "sign"), [("buy", 1), ("sell", -1)])
def test_a_forward_on_a_share(date, grow, side, sign):
    found = position(Forwards=FORWARD | {"date": date, "side": side}, Prices=SPOT, **SHARE)
    assert (found.value, found.rule) == (cents(sign * 1000 * (50 - 48 / grow(0.03, date))), "Annex 8")


def test_a_forward_is_in_its_underlyings_currency_and_takes_its_rules():
    found = position(
        Forwards=FORWARD, Equities={"id": "U", "currency": "USD"}, Prices=SPOT | {"date": aged(20)}, FxRates=DOLLAR
    )
    assert found.value == cents(1000 * (45 - 48 / simple(0.05, "2027-05-20")) / 1.25)


@pytest.mark.parametrize(("date", "codes"), [("2027-03-14", set()), ("2027-03-16", {"coupon_before_delivery"})])
def test_a_forward_on_a_bond_is_in_percent_with_interest(date, codes):
    found = position(
        Forwards=FORWARD | {"quantity": 1e6, "price": 103, "date": date},
        Bonds={"id": "U", "maturity": "2029-03-15", "coupon_pct": 4},
        Prices={"id": "U", "price": 100},
    )
    assert (found.value, found.codes) == (cents(1e4 * (100 + 4 * 250 / 365 - 103 / simple(0.03, date))), codes)


def test_a_future_at_its_price():
    found = position(Futures=FUTURE, Prices={"price": 49.5})
    assert (found.value, found.rule) == (-450, "Art. 9(1)")


def test_a_future_with_no_price_of_the_day_is_a_forward():
    prices = [SPOT, {"price": 49.5, "date": aged(1)}]
    found = position(Futures=FUTURE | {"underlying": "U"}, Prices=prices, **SHARE)
    assert (found.value, found.rule) == (cents(-300 * (50 - 48 / simple(0.03, "2027-05-20"))), "Annex 8")
    assert position(Futures=FUTURE, Prices=prices, **SHARE).codes == {"no_price"}


@pytest.mark.parametrize(("sheet", "terms"), [("FRAs", FRA), ("FxDeals", DEAL), ("Forwards", FORWARD)])
@pytest.mark.parametrize(("currency", "value"), [(None, -1250), ("USD", -1000)])
def test_a_price_of_the_day_is_the_whole_contracts(sheet, terms, currency, value):
    found = position(
        **{sheet: terms}, **SHARE, Prices={"price": -1250, "currency": currency}, FxRates=DOLLAR, Curves=[]
    )
    assert (found.value, found.rule, found.codes) == (value, "Art. 9(1)", set())


@pytest.mark.parametrize(
    ("sheet", "terms", "rule"),
    [
        ("FRAs", FRA | {"start": V}, "Annex 6"),
        ("FxDeals", DEAL | {"date": V}, "Annex 7"),
        ("Forwards", FORWARD | {"date": V}, "Annex 8"),
        ("Futures", FUTURE | {"expiry": V, "underlying": "U"}, "Annex 8"),
    ],
)
def test_with_no_payment_left_it_is_worth_nothing_and_needs_no_market_data(sheet, terms, rule):
    found = position(**{sheet: terms}, **SHARE, Curves=[])
    assert (found.value, found.rule, found.codes) == (0, rule, {"finished"})
