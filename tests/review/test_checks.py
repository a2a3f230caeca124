import pytest

from pricing.review.checks import run_checks
from pricing.review.limits import with_limit
from pricing.review.overrides import register
from tests.review.books import FRIDAY, THURSDAY, added, book_of, edited, mixed_book, price, rate, rows_of, valued


def quiet_book():
    return with_limit(with_limit(mixed_book(), "stale_days", 30), "unit_move_pct", 1000)


def findings(book):
    return [(one["check"], one["id"], one["effect"]) for one in rows_of(run_checks(valued(book)), "findings")]


def priced(id, figure, book=None):
    return edited(book or quiet_book(), "Prices", {"id": id, "date": FRIDAY}, price=figure)


def agreed(**terms):
    return {"id": "SHARE", "from": "2026-10-01", "price": 45, "reason": "Odd lot", "agreed_by": "Depository"} | terms


def test_a_sound_book_has_no_findings():
    assert findings(quiet_book()) == findings(book_of()) == []


@pytest.mark.parametrize(
    ("id", "figure", "check", "effect"),
    [
        ("SHARE", 0, "zero", -49_800),
        ("SHARE", 55, "moved", 1000 * (55 - 49.8)),
        ("QUOTED", 98, "moved", 1e6 * (98 - 100.9) / 100),
        ("PENCE", 4.02, "hundredfold", 5000 * (4.02 - 400) / 100 / 0.8),
        ("PENCE", 39_900, "hundredfold", 5000 * (39_900 - 400) / 100 / 0.8),
    ],
)
def test_a_suspicious_price(id, figure, check, effect):
    assert findings(priced(id, figure)) == [(check, id, pytest.approx(effect))]


def test_a_price_in_another_unit_is_no_jump():
    assert findings(edited(quiet_book(), "Prices", {"id": "PENCE", "date": FRIDAY}, price=4, currency="GBP")) == []


def test_limits_are_the_users():
    assert findings(with_limit(priced("SHARE", 55), "share_move_pct", 11)) == []
    decayed = 80 - (80 - 80 * 0.65) * 20 / 100
    assert findings(with_limit(quiet_book(), "stale_days", 29)) == [("stale", "STALE", pytest.approx(10 * decayed))]


def test_an_unchanged_price():
    book = added(quiet_book(), "Prices", *(price("DOLLAR", 30, f"2026-11-{day}") for day in (17, 18)))
    assert findings(book) == []
    assert findings(added(book, "Prices", price("DOLLAR", 30, "2026-11-16"))) == [("unchanged", "DOLLAR", 480)]


@pytest.mark.parametrize(
    ("figure", "check", "effect"), [(0.8, "fx_inverted", 75_000 - 48_000), (1.5, "fx_moved", 40_000 - 60_000 / 1.24)]
)
def test_a_suspicious_rate(figure, check, effect):
    book = edited(quiet_book(), "FxRates", {"quote": "USD", "date": FRIDAY}, rate=figure)
    assert findings(book) == [(check, None, pytest.approx(effect, abs=0.01))]


def test_an_inverted_rate_with_no_history():
    book = book_of(Accounts=[{"fund": "A", "id": "K", "currency": "CZK", "amount": 1000}], FxRates=[rate("CZK", 0.04)])
    assert findings(book) == [("fx_inverted", None, 25_000 - 40)]
    assert [problem.code for problem in run_checks(valued(book)).problems] == ["no_previous_day"]


def test_a_model_far_from_the_last_price():
    book = edited(quiet_book(), "Bonds", {"id": "MODEL"}, coupon_pct=0, maturity="2028-11-20")
    assert findings(added(book, "Prices", price("MODEL", 93, "2026-11-02"))) == []
    found = findings(added(book, "Prices", price("MODEL", 80, "2026-11-02")))
    assert found == [("model_gap", "MODEL", pytest.approx(1e6 / 1.035**2 - 800_000, abs=0.01))]


def test_an_override_near_its_end_unless_another_follows():
    ended, ending = (added(quiet_book(), "Overrides", agreed(to=day)) for day in (THURSDAY, FRIDAY))
    assert findings(ended) == [("override_expired", "SHARE", 5000)]
    assert findings(ending) == [("override_expiring", "SHARE", -5000)]
    assert findings(added(ending, "Overrides", agreed(**{"from": "2026-11-23"}))) == []
    assert findings(added(quiet_book(), "Overrides", agreed(to="2026-12-31"))) == []


def test_the_unit_value_and_the_ranking():
    found = findings(with_limit(priced("SHARE", 100, priced("PENCE", 500)), "unit_move_pct", 1))
    assert [(check, id) for check, id, _ in found] == [("unit_value", None), ("moved", "SHARE"), ("moved", "PENCE")]


def test_the_register_gives_each_overrides_state_and_effect():
    rows = (agreed(to="2026-10-31", price=1), agreed(**{"from": "2026-11-01"}), agreed(**{"from": "2027-01-01"}))
    book = added(mixed_book(), "Overrides", *rows, agreed(id="QUOTED", price=None, spread_bp=10))
    found = rows_of(register(valued(book)), "overrides")
    assert [(one["state"], one["effect"]) for one in found] == [
        ("applied", 1000 * (45 - 50)),
        ("unused", None),
        ("future", None),
        ("expired", None),
    ]
    assert [found[0][key] for key in ("standard_rule", "reason", "agreed_by")] == ["Art. 4(1)", "Odd lot", "Depository"]
