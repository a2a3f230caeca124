import pytest

from pricing.files.reading.conventions import Hints
from pricing.files.theirs import read_theirs
from pricing.review.breaks import PARTS
from pricing.review.limits import with_limit
from pricing.review.reconciliation import reconcile
from tests.review.books import (
    ACCRUED,
    THURSDAY,
    added,
    bond,
    book_of,
    flat_curve,
    held,
    mixed_book,
    price,
    rows_of,
    theirs,
    valued,
)

COLUMNS = ("fund", "id", "value", "quantity", "price", "accrued", "fx_rate")


@pytest.fixture(scope="module")
def ours():
    return valued(mixed_book())


def copy_of(valuation, columns=COLUMNS, without=None):
    return [{key: row[key] for key in columns} for row in valuation.position_table.records() if row["id"] != without]


def the_break(valuation, id, **cells):
    rows = [*copy_of(valuation, without=id), {"fund": "A", "id": id} | cells]
    (found,) = rows_of(reconcile(valuation, theirs(rows)), "breaks")
    assert found["id"] == id
    assert round(sum(found[name] for name in PARTS), 2) == found["difference"]
    return found


@pytest.mark.parametrize("columns", [COLUMNS, ("id", "value")])
def test_our_own_figures_agree(ours, columns):
    report = reconcile(ours, theirs(copy_of(ours, columns)))
    assert (rows_of(report, "breaks"), report.problems, report.figures["compared"]) == ([], [], 7)


@pytest.mark.parametrize(
    ("id", "cells", "cause", "amount"),
    [
        ("SHARE", {"quantity": 900, "price": 50, "value": 45_000}, "quantity", -5000),
        ("SHARE", {"quantity": 1000, "price": 53, "value": 53_000}, "price", 3000),
        ("QUOTED", {"price": 101, "accrued": ACCRUED + 777, "value": 1_010_000 + ACCRUED + 777}, "accrued", 777),
        ("DOLLAR", {"price": 30, "fx_rate": 1.2, "value": 50_000}, "fx", 2000),
        ("DOLLAR", {"price": 30, "fx_rate": 1 / 1.2, "value": 50_000}, "fx", 2000),
        ("PENCE", {"price": 4.1, "fx_rate": 0.8, "value": 5000 * 4.1 / 0.8}, "price", 625),
        ("CASH", {"value": 50_123}, "other", 123),
    ],
)
def test_each_kind_of_break_is_named(ours, id, cells, cause, amount):
    found = the_break(ours, id, **cells)
    assert (found["cause"], found[cause], found["difference"], found["mistake"]) == (cause, amount, amount, None)


def test_a_rate_that_was_only_printed_short_is_no_cause(ours):
    found = the_break(ours, "DOLLAR", price=30.03, fx_rate=1.3, value=2000 * 30.03 / 1.25)
    assert (found["cause"], found["price"], found["fx"]) == ("price", 48, 0)


def test_the_parts_of_a_mixed_break_add_up(ours):
    found = the_break(ours, "DOLLAR", quantity=2100, price=31, fx_rate=1.2, value=2100 * 31 / 1.2 + 5)
    parts = [100 * 30 / 1.25, 2100 / 1.25, 0, 2100 * 31 * (1 / 1.2 - 1 / 1.25), 5]
    assert [found[name] for name in PARTS] == pytest.approx(parts)


@pytest.mark.parametrize(
    ("id", "figure", "mistake", "words", "cause"),
    [
        ("QUOTED", 1_010_000 + 40_000 * 251 / 360, "day_count", "ACT/360", "accrued"),
        ("QUOTED", 1_010_000 + 40_000 * 246 / 360, "day_count", "30E/360", "accrued"),
        ("QUOTED", 1_010_000 + 40_000 * 255 / 365, "settlement_day", "T+2", "accrued"),
        ("QUOTED", 1_009_000 + ACCRUED, "yesterdays_price", "price", "price"),
        ("QUOTED", 1_010_000, "clean_for_dirty", "left out", "accrued"),
        ("QUOTED", 1_010_000 + 2 * ACCRUED, "dirty_for_clean", "twice", "accrued"),
        ("SHARE", 49_800, "yesterdays_price", "price", "price"),
        ("DOLLAR", 60_000 / 1.24, "yesterdays_rate", "FX", "fx"),
        ("DOLLAR", 60_000 * 1.25, "inverted_rate", "upside", "fx"),
        ("DOLLAR", 60_000, "not_converted", "converted", "fx"),
        ("PENCE", 5000 * 400 / 0.8, "pence_for_pounds", "Pence", "price"),
        ("PENCE", 5000 * 0.04 / 0.8, "pounds_for_pence", "Pounds", "price"),
        ("STALE", 80_000, "no_decay", "decay", "price"),
        ("STALE", 80_000 * (1 - 20 / 100), "decay_step", "decay", "price"),
        ("CASH", -50_000, "sign", "sign", "other"),
    ],
)
def test_each_usual_mistake_is_named_from_the_value_alone(ours, id, figure, mistake, words, cause):
    found = the_break(ours, id, value=round(figure, 2))
    assert (found["mistake"], found["cause"]) == (mistake, cause)
    assert words in found["reproduced_by"]


def test_mistakes_in_a_model_an_agreement_or_a_claim_are_named():
    claim = {"fund": "A", "id": "LATE", "kind": "receivable", "currency": "EUR", "amount": 900, "due": "2026-11-01"}
    book = book_of(
        Bonds=[
            bond("ZERO", coupon_pct=0, maturity="2028-11-20", spread_bp=0),
            bond("EX", maturity="2030-11-24", ex_coupon_days=7),
        ],
        Positions=[held("ZERO", 1e6), held("EX", 1e6)],
        Prices=[price("ZERO", 93, "2026-11-02"), price("EX", 100)],
        Overrides=[{"id": "EX", "from": THURSDAY, "price": 99, "reason": "Agreed"}],
        Claims=[claim],
        Curves=[*flat_curve(2.9, THURSDAY), *flat_curve(3)],
    )
    planted = {
        "last_price": ("ZERO", 930_000),
        "yesterdays_curve": ("ZERO", 1e6 / 1.029**2),
        "yesterdays_value": ("ZERO", 1e6 / 1.029 ** (2 + 1 / 365)),
        "no_override": ("EX", 1e6 + 40_000 * 361 / 365),
        "no_coupon_due": ("EX", 990_000 - 40_000 * 4 / 365),
        "no_write_down": ("LATE", 900),
    }
    assert [the_break(valued(book), id, value=figure)["mistake"] for id, figure in planted.values()] == list(planted)


def test_simple_interest_in_a_long_swap_is_named():
    legs = {"receive_rate_pct": 4, "receive_day_count": "30/360", "receive_frequency": 2, "pay_rate_pct": 0}
    sides = {
        f"{leg}_{name}": one for leg in ("receive", "pay") for name, one in (("currency", "EUR"), ("notional", 1e6))
    }
    swap = {"fund": "A", "id": "S", "start": "2026-11-20", "end": "2028-11-20"} | legs | sides
    assert the_break(valued(book_of(Swaps=[swap], Curves=flat_curve(0))), "S", value=80_000)["mistake"] == "swap_model"


def test_a_mistake_is_found_beside_another_quantity(ours):
    found = the_break(ours, "SHARE", quantity=2000, value=2000 * 49.8)
    assert (found["mistake"], found["quantity"], found["price"]) == ("yesterdays_price", 50_000, -400)


def test_rows_on_one_side_only(ours):
    rows = [*copy_of(ours, without="CASH"), {"fund": "A", "id": "ODD", "value": 7}]
    found = [
        (one["id"], one["ours"], one["theirs"], one["cause"])
        for one in rows_of(reconcile(ours, theirs(rows)), "breaks")
    ]
    assert found == [("CASH", 50_000, None, "missing_theirs"), ("ODD", None, 7, "missing_ours")]


def test_a_break_exceeds_both_tolerances(ours):
    sheet, nav = theirs([*copy_of(ours, without="CASH"), {"id": "cash", "value": 50_100}]), ours.fund_table["nav"][0]

    def count(valuation=ours, **tolerances):
        return len(reconcile(valuation, sheet, **tolerances).tables["breaks"])

    assert (count(tolerance=99.99), count(tolerance=100)) == (1, 0)
    assert (count(tolerance_bp=99 / nav * 1e4), count(tolerance_bp=101 / nav * 1e4)) == (1, 0)
    assert count(valued(with_limit(ours.book, "tolerance", 100))) == 0


def test_a_file_without_funds_is_matched_by_id():
    book = added(added(mixed_book(), "Funds", {"fund": "B"}), "Positions", held("SHARE", 10, "B"))
    both = valued(added(book, "Accounts", {"fund": "B", "id": "OWN", "currency": "EUR", "amount": 5}))
    assert not rows_of(reconcile(both, theirs(copy_of(both, ("id", "value")))), "breaks")
    report = reconcile(both, theirs([{"id": "SHARE", "value": 510}, {"id": "OWN", "value": 5}]))
    assert [(one["fund"], one["ours"]) for one in rows_of(report, "breaks")] == [("B", 500)]
    assert [problem.code for problem in report.problems] == ["funds_not_compared"]


def test_what_has_no_figure_is_a_break_with_no_number(ours):
    report = reconcile(ours, theirs([*copy_of(ours, without="CASH"), {"fund": "A", "id": "CASH", "value": "n.a."}]))
    (found,) = rows_of(report, "breaks")
    assert (found["theirs"], found["difference"], found["cause"]) == (None, None, "other")
    assert report.problems[0].place.column == "value"


def test_an_empty_file_lacks_everything(ours):
    assert {one["cause"] for one in rows_of(reconcile(ours, theirs([])), "breaks")} == {"missing_theirs"}


@pytest.mark.parametrize(
    ("id", "cells", "cause"),
    [
        ("SHARE", {"quantity": 1000, "value": 51_234.56}, "price"),
        ("SHARE", {"price": 50, "value": 51_234.56}, "quantity"),
        ("QUOTED", {"quantity": 1e6, "price": 101, "value": 1_010_000 + ACCRUED + 77.77}, "accrued"),
        ("DOLLAR", {"quantity": 2000, "price": 30, "value": 48_123.45}, "fx"),
        ("SHARE", {"quantity": 1000, "price": 50, "value": 51_234.56}, "other"),
        ("DOLLAR", {"quantity": 2000, "value": 48_123.45}, "other"),
    ],
)
def test_the_only_figure_left_out_takes_the_break(ours, id, cells, cause):
    found = the_break(ours, id, **cells)
    assert (found["cause"], found[cause]) == (cause, found["difference"])


@pytest.mark.parametrize(
    ("id", "figure", "cause", "words"),
    [
        ("QUOTED", 1.25 * (1_010_000 + ACCRUED), "quantity", "Quantity 1,250,000"),
        ("QUOTED", 1_013_750 + ACCRUED, "price", "Price 101.375"),
        ("DOLLAR", 60_000 / 1.263, "fx", "FX 1.263"),
        ("SHARE", 55_000, "other", None),
        ("QUOTED", 1_010_000 + ACCRUED + 77.77, "other", None),
    ],
)
def test_a_value_alone_is_explained_by_the_one_round_figure_that_gives_it(ours, id, figure, cause, words):
    found = the_break(ours, id, value=round(figure, 2))
    assert (found["cause"], found["reproduced_by"]) == (cause, words)


def test_no_value_on_either_side_is_an_error_and_no_break():
    lacking = valued(added(added(mixed_book(), "Bonds", bond("BARE")), "Positions", held("BARE", 100)))
    report = reconcile(lacking, theirs([*copy_of(lacking, without="BARE"), {"fund": "A", "id": "BARE"}]))
    assert (rows_of(report, "breaks"), report.figures["compared"]) == ([], 7)
    assert "error" in {problem.severity for problem in report.problems}


@pytest.mark.parametrize(("titles", "rate"), [("Cena;Kurz", 1.2), ("Kurz;Kurz meny", 1.2), ("Kurz;Iné", None)])
def test_kurz_is_the_rate_only_beside_another_price(tmp_path, titles, rate):
    path = tmp_path / "depozitár.csv"
    path.write_text(f"ISIN;Hodnota;{titles}\nDOLLAR;50 000,00;30,00;1,20\n", encoding="cp1250")
    sheet = read_theirs(path, Hints()).sheet
    assert (sheet.cell(0, "price"), sheet.cell(0, "fx_rate")) == (30, rate)
