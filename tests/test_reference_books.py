"""The reference books give their expected results, in Python and on the command line."""

import json

import pytest

import pricing
from pricing import cli

BOOKS = ["securities.xlsx", "securities", "gaps.xlsx", "derivatives.xlsx", "desk.xlsx"]
REAL_BOOKS = ["gilts-2023-12-04.xlsx", "bunds-2008-01-30.xlsx"]
NOTES = {"missing", "published_accrued", "withheld_clean_price"}
TOLERANCES = {"value": 0.01, "accrued": 0.01, "nav": 0.02, "spread_bp": 1e-4, "modified_duration": 1e-4}


def expected(path, command="value"):
    return json.loads(path.with_name(f"{path.stem}.{command}.json").read_text("utf-8"))


def assert_rows(found, wanted, *key):
    def in_order(rows):
        return sorted(rows, key=lambda row: [row[name] for name in key] + [row.get("value") or 0])

    assert len(found) == len(wanted) > 0
    for ours, theirs in zip(in_order(found), in_order(wanted), strict=True):
        for name in theirs.keys() - NOTES:
            cell = theirs[name]
            if isinstance(cell, float):
                cell = pytest.approx(cell, abs=TOLERANCES.get(name, 1e-6) * 1.001, rel=0)
            assert ours[name] == cell, (theirs, name)


def records(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


def check_in_python(path):
    result, wanted = pricing.value(pricing.read_book(path)), expected(path)
    assert str(result.date) == wanted["valuation_date"]
    assert_rows(records(result.funds.merge(result.risk.funds)), wanted["funds"], "fund")
    assert_rows(records(result.positions), wanted["positions"], "fund", "id")
    assert {"severity", "id", "message"} <= set(result.problems.columns)


def run(capsys, *arguments):
    status = cli.main([*map(str, arguments), "--format", "json"])
    return status, json.loads(capsys.readouterr().out or "null")


def check_on_the_command_line(capsys, path):
    (status, found), wanted = run(capsys, "value", path), expected(path)
    assert status == (0 if all(fund["complete"] for fund in wanted["funds"]) else 1)
    assert found["valuation_date"] == wanted["valuation_date"]
    assert_rows(found["funds"], wanted["funds"], "fund")
    assert_rows(found["positions"], wanted["positions"], "fund", "id")
    in_error = {problem["id"] for problem in found["problems"] if problem["severity"] == "error"}
    assert in_error == {row["id"] for row in wanted["positions"] if row["value"] is None}


@pytest.mark.parametrize("name", BOOKS)
def test_a_reference_book_in_python(reference, name):
    check_in_python(reference / name)


@pytest.mark.parametrize("name", BOOKS)
def test_a_reference_book_on_the_command_line(reference, capsys, name):
    check_on_the_command_line(capsys, reference / name)


@pytest.mark.parametrize("name", REAL_BOOKS)
def test_a_real_book(published, capsys, name):
    check_in_python(published / "books" / name)
    check_on_the_command_line(capsys, published / "books" / name)


def published_beside_ours(path, note):
    ours = {row["id"]: row for row in pricing.value(pricing.read_book(path)).position_table.records()}
    return [(row[note], ours[row["id"]]) for row in expected(path)["positions"] if note in row]


def test_gilts_accrue_what_was_published(published):
    pairs = published_beside_ours(published / "books" / REAL_BOOKS[0], "published_accrued")
    assert len(pairs) == 62
    assert [ours["accrued"] for _, ours in pairs] == pytest.approx([theirs for theirs, _ in pairs], abs=0.01)


def test_bunds_come_close_to_their_withheld_prices(published):
    pairs = published_beside_ours(published / "books" / REAL_BOOKS[1], "withheld_clean_price")
    assert len(pairs) > 10
    assert [ours["price"] for _, ours in pairs] == pytest.approx([theirs for theirs, _ in pairs], abs=0.19)


@pytest.mark.parametrize("name", ["securities.xlsx", "securities"])
@pytest.mark.parametrize("curve", ["EUR", "USD"])
def test_a_reference_curve(reference, capsys, name, curve):
    status, found = run(capsys, "curve", reference / name, curve)
    assert status == 0
    assert_rows(found["pillars"], expected(reference / name, f"curve-{curve}")["pillars"], "date")


@pytest.mark.parametrize(
    ("id", "words"),
    [
        ("BOND-02", ["risk premium", "depository"]),
        ("BOND-03", ["estimate", "National Bank"]),
        ("BOND-04", ["matured", "Accounts or Claims"]),
        ("BOND-05", ["curve KZT"]),
        ("NO-FIXING", ["EURIBOR12M", "2025-12-31", "Fixings"]),
        ("NO-PRICE", ["no price", "Prices"]),
        ("LATER-PRICE", ["no price"]),
        ("NO-RATE", ["SEK/EUR", "FxRates"]),
        ("OLD-RATE", ["NOK/EUR", "The latest is dated"]),
    ],
)
def test_a_gap_names_what_is_missing(reference, id, words):
    problems = pricing.value(pricing.read_book(reference / "gaps.xlsx")).problem_list
    text = " ".join(str(problem) for problem in problems if problem.id == id and problem.severity == "error")
    assert [word for word in words if word not in text] == []


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["value", "--fund", "SOUND"], 0),
        (["value", "--fund", "GAPS"], 1),
        (["value", "--fund", "NONE"], 2),
        (["value", "--date", "soon"], 2),
        (["explain", "BOND-01"], 0),
        (["explain", "BOND-02"], 1),
        (["explain", "NONE"], 2),
        (["curve", "KZT"], 1),
        (["risk", "--fund", "SOUND"], 0),
        (["risk"], 1),
    ],
)
def test_exit_status(reference, capsys, arguments, status):
    assert run(capsys, arguments[0], reference / "gaps.xlsx", *arguments[1:])[0] == status


def test_one_fund_leaves_the_others_out(reference, capsys):
    _, found = run(capsys, "value", reference / "gaps.xlsx", "--fund", "SOUND")
    assert {row["fund"] for row in found["funds"] + found["positions"]} == {"SOUND"}
