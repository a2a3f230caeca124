"""Art. 4, 5, 7 and 8."""

import datetime as dt
import statistics

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builder import V, aged, cents, days_ago, position, valued


def stale(age, terms, **sheets):
    return position(Equities=terms, Prices={"price": 100, "date": aged(age)}, **sheets)


@pytest.mark.parametrize(
    ("age", "price", "rule"),
    [
        (0, 100, "Art. 4(1)"),
        (1, 100, "Art. 4(3)(b)"),
        (10, 100, "Art. 4(3)(b)"),
        (11, 100 - 35 * 0.01, "Art. 4(4)(a)"),
        (109, 100 - 35 * 0.99, "Art. 4(4)(a)"),
        (110, 65, "Art. 4(4)(a)"),
        (111, 65, "Art. 4(4)(a)"),
    ],
)
def test_by_age(age, price, rule):
    found = stale(age, {"rating": "A"})
    assert (found.value, found.rule) == (cents(1000 * price), rule)


def test_on_a_saturday_fridays_price_is_not_of_the_day():
    assert position(days_ago(-1), Equities={}, Prices={"price": 100, "date": V}).rule == "Art. 4(3)(b)"


@pytest.mark.parametrize(
    ("rating", "floor"),
    [("AAA", 85), ("Aaa", 85), ("AA+", 75), ("AA-", 75), ("Aa2", 75), ("A-", 65), ("BBB-", 55), ("Baa3", 55)],
)
def test_the_floor_of_a_letter_grade(rating, floor):
    assert stale(120, {"rating": rating}).value == floor * 1000


@pytest.mark.parametrize(
    ("terms", "required", "floor", "rule"),
    [
        ({"rating": "BB+"}, "BBB-", 0, "Art. 4(4)(b)"),
        ({"rating": "BB+"}, "BB", 45, "Art. 4(4)(a)"),
        ({"rating": "A-"}, "A", 0, "Art. 4(4)(b)"),
        ({}, "BBB-", 0, "Art. 4(4)(b)"),
        ({"issuer": "I"}, "BBB-", 75, "Art. 4(4)(a)"),
        ({"issuer": "I", "rating": "BB"}, "BBB-", 0, "Art. 4(4)(b)"),
        ({"kind": "etf", "rating": "AAA"}, "BBB-", 0, "Art. 4(4)(b)"),
    ],
)
def test_whose_rating_counts(terms, required, floor, rule):
    found = stale(120, terms, Issuers={"issuer": "I", "rating": "AA"}, Settings={"required_rating": required})
    assert (found.value, found.rule) == (floor * 1000, rule)


@pytest.mark.parametrize(("oldest", "counts"), [(364, True), (365, False)])
def test_the_deviation_needs_30_prices_of_the_last_365_days(oldest, counts):
    closes = [100, *range(71, 100)]
    dates = [*(aged(60 + back) for back in range(29)), days_ago(oldest)]
    prices = [{"price": price, "date": date} for price, date in zip(closes, dates, strict=True)]
    floor = 100 - statistics.stdev(closes) if counts else 0
    assert position(Equities={}, Prices=prices).value == cents(1000 * (100 - (100 - floor) * 50 / 100))


def test_the_floor_is_not_below_zero():
    prices = [{"price": 1 + 10 * back, "date": aged(60 + back)} for back in range(30)]
    assert position(Equities={}, Prices=prices).value == 500


@pytest.mark.parametrize(("age", "price"), [(11, 99), (44, 66), (45, 65), (46, 65)])
def test_one_percent_a_day(age, price):
    assert stale(age, {"rating": "A"}, Settings={"decay_step": "one_percent"}).value == price * 1000


@pytest.mark.parametrize(
    ("age", "price", "rule"), [(0, 100, "Art. 4(1)"), (1, 80, "Art. 4(4)(c)"), (60, 50 * 0.8, "Art. 4(4)(c)")]
)
def test_a_cut_needs_a_day_with_no_price(age, price, rule):
    found = stale(age, {}, Overrides={"cut_pct": 20})
    assert (found.value, found.rule) == (cents(price * 1000), rule)


@pytest.mark.parametrize(
    ("terms", "book", "rule"),
    [({}, {}, "Art. 4(4)(b)"), ({"calendar": "CZ"}, {}, "Art. 4(3)(b)"), ({}, {"calendar": "CZ"}, "Art. 4(3)(b)")],
)
def test_age_follows_the_calendar(terms, book, rule):
    """17 November is a Czech holiday."""
    assert stale(11, terms, Settings=book).rule == rule


@pytest.mark.parametrize(("issued", "value"), [(aged(3), 50_000), (aged(20), 45_000), (days_ago(-1), None)])
def test_a_new_issue_starts_from_its_issue_price(issued, value):
    assert position(Equities={"issue_price": 50, "issue_date": issued}).value == value


def test_any_market_price_beats_the_issue_price():
    assert stale(5, {"issue_price": 50, "issue_date": aged(1)}).value == 100_000


@settings(max_examples=15)
@given(
    st.sampled_from([None, "AAA", "BBB"]),
    st.sampled_from(["to_floor", "one_percent"]),
    st.lists(st.floats(1, 200), min_size=25, max_size=40),
)
def test_decay_never_rises_or_passes_its_floor(rating, step, closes):
    shares = [{"id": f"S{age}", "rating": rating} for age in range(0, 125, 4)]
    prices = [
        {"id": share["id"], "price": price, "date": aged(int(share["id"][1:])) - dt.timedelta(back)}
        for share in shares
        for back, price in enumerate(closes)
    ]
    lots = [{"id": share["id"], "quantity": 1e6} for share in shares]
    values = valued(Equities=shares, Prices=prices, Positions=lots, Settings={"decay_step": step}).positions["value"]
    unrated = max(closes[0] - statistics.stdev(closes), 0) if len(closes) >= 30 else 0
    floor = {"AAA": 0.85 * closes[0], "BBB": 0.55 * closes[0], None: unrated}[rating]
    assert values.is_monotonic_decreasing
    assert (values.iloc[0], values.iloc[-1]) == (cents(closes[0] * 1e6), cents(floor * 1e6))


ANNOUNCED = [{"price": price, "date": aged(age), "price_type": "nav"} for price, age in ((10, 50), (11, 40), (12, 30))]


@pytest.mark.parametrize(
    ("terms", "redemption", "price", "rule"),
    [
        ({}, None, 12, "Art. 7(1)"),
        ({}, aged(40), 11, "Art. 7(2)"),
        ({}, aged(41), 10, "Art. 7(2)"),
        ({}, V, 12, "Art. 7(2)"),
        ({}, days_ago(-1), 12, "Art. 7(1)"),
        ({"halted_on": V}, aged(40), 12, "Art. 7(3)"),
        ({"halted_on": days_ago(-1)}, aged(40), 11, "Art. 7(2)"),
        ({"halted_on": V}, None, 12, "Art. 7(1)"),
        ({"kind": "property_fund"}, aged(40), 12, "Art. 8"),
    ],
)
def test_fund_units(terms, redemption, price, rule):
    found = position(
        Equities={"kind": "fund_unit"} | terms, Prices=ANNOUNCED, Positions={"redemption_date": redemption}
    )
    assert (found.value, found.rule) == (price * 1000, rule)


def test_a_redemption_concerns_its_own_lot_alone():
    result = valued(Equities={"kind": "fund_unit"}, Prices=ANNOUNCED, Positions=[{"redemption_date": aged(40)}, {}])
    assert result.positions["value"].tolist() == [11_000, 12_000]


@pytest.mark.parametrize(("age", "price", "rule"), [(0, 13, "Art. 7(4)"), (10, 13, "Art. 7(4)"), (11, 12, "Art. 7(1)")])
def test_a_listed_fund(age, price, rule):
    found = position(Equities={"kind": "listed_fund"}, Prices=[*ANNOUNCED, {"price": 13, "date": aged(age)}])
    assert (found.value, found.rule) == (price * 1000, rule)


def test_a_listed_fund_with_a_stale_price_needs_an_announced_one():
    assert stale(11, {"kind": "listed_fund"}).codes == {"no_price"}


def test_the_list_of_decaying_positions():
    table = stale(12, {"rating": "AAA"}).valuation.decay_table
    [row] = table.records()
    assert (row["state"], row["age"], row["decays_from"], row["floor"]) == ("decaying", 12, aged(1), 85)
    assert stale(10, {}).valuation.decay_table.cells("state") == ["about to decay"]
    assert len(stale(1, {}).valuation.decay_table) == 0
