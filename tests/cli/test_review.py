import json
import sqlite3
from contextlib import closing

import pytest

from pricing.cli import main
from pricing.files import review_sample, sealing, workspace
from pricing.files.writing import write_book
from tests.review.books import FRIDAY, added, edited, held, mixed_book, valued


@pytest.fixture
def run(capsys):
    def run_(*arguments):
        status = main([*map(str, arguments), "--format", "json"])
        out, err = capsys.readouterr()
        return status, json.loads(out) if out else err

    return run_


@pytest.fixture
def book(tmp_path):
    write_book(mixed_book().with_setting("valuation_date", FRIDAY), tmp_path / "book.aliquot")
    return tmp_path / "book.aliquot"


def test_the_samples_counterparty_has_exactly_the_planted_breaks(run):
    status, found = run("reconcile", "--sample")
    assert (status, found["problems"]) == (1, [])
    assert {one["id"]: (one["cause"], one["mistake"]) for one in found["breaks"]} == {
        "SK4000914529": ("quantity", None),
        "SK4000996740": ("price", None),
        "SK4000975785": ("accrued", "day_count"),
        "SK4000906319": ("accrued", "settlement_day"),
        "SK4000964938": ("accrued", "clean_for_dirty"),
        "DE0009225052": ("price", "yesterdays_price"),
        "US9241606402": ("fx", "yesterdays_rate"),
        "SK1120935814": ("price", "no_decay"),
        "GB0090982041": ("price", "pence_for_pounds"),
        "PENALTY-1026": ("missing_theirs", None),
        "FEES-AUDIT": ("missing_ours", None),
    }


def test_the_samples_previous_day_shows_every_cause(run):
    status, found = run("attribute", "--sample")
    bond = found["funds"][0]
    assert (status, found["old_date"], bond["fund"]) == (0, "2026-11-19", "BOND")
    assert all(bond["causes"].values())
    # The purchase was paid for in full, so only the pensions that were paid out remain.
    assert bond["causes"]["holdings"] == pytest.approx(-64_180.40, abs=0.011)
    assert [one["id"] for one in found["rule_changes"]] == ["SK4000983722"]


def test_our_own_workbook_reconciles(run, tmp_path):
    assert main(["value", str(review_sample.BOOK), "--output", str(tmp_path / "ours.xlsx")]) == 0
    status, found = run("reconcile", review_sample.BOOK, tmp_path / "ours.xlsx")
    assert (status, found["breaks"]) == (0, [])


def test_their_file_in_slovak_or_with_unknown_titles(run, book, tmp_path):
    file = tmp_path / "theirs.csv"
    file.write_text("Výpis\nISIN;Počet;Trhová hodnota\nSHARE;1 000;49 800,00\nSpolu;;49 800,00\n", encoding="cp1250")
    shares = [one for one in run("reconcile", book, file)[1]["breaks"] if one["cause"] != "missing_theirs"]
    assert [(one["id"], one["mistake"]) for one in shares] == [("SHARE", "yesterdays_price")]
    file.write_text("Paper,Value,Worth\nSHARE,1,50000\nCASH,1,50000\n")
    assert run("reconcile", book, file)[0] == 2
    found = run("reconcile", book, file, "--column", "id=Paper", "--column", "value=Worth")[1]
    assert {one["id"] for one in found["breaks"]} == {"QUOTED", "MODEL", "DOLLAR", "PENCE", "STALE"}


@pytest.mark.parametrize("kind", ["xlsx", "pdf"])
@pytest.mark.parametrize("command", ["check", "overrides", "scenarios", "attribute", "verify", "reconcile"])
def test_every_answer_is_exported(book, tmp_path, command, kind):
    arguments, status = (["--sample"], 1) if command == "reconcile" else ([str(book)], 0)
    assert main([command, *arguments, "--output", str(tmp_path / f"out.{kind}")]) == status
    assert (tmp_path / f"out.{kind}").read_bytes().startswith(b"%PDF" if kind == "pdf" else b"PK")


def test_limits_and_ranges_on_the_command_line(run, book):
    assert [one["id"] for one in run("check", book)[1]["findings"]] == ["STALE"]
    assert run("check", book, "--limit", "stale_days=30")[1]["findings"] == []
    assert [one["date"] for one in run("scenarios", book, "--from", "2026-11-19")[1]["days"]] == [
        "2026-11-19",
        "2026-11-20",
    ]
    for wrong in (("check", book, "--limit", "stale_days=x"), ("scenarios", book, "--scenario", "x"), ("attribute",)):
        status, message = run(*wrong)
        assert status == 2
        assert "unexpectedly" not in message


def test_sealed_runs_verify_and_can_be_compared(run, book, tmp_path):
    write_book(edited(workspace.load(book), "Positions", {"id": "SHARE"}, quantity=1010), tmp_path / "next")
    assert run("seal", book)[0] == run("seal", tmp_path / "next", "--into", book, "--fund", "A")[0] == 0
    status, found = run("verify", book)
    verdicts = [(one["date"], one["fund"], one["intact"], one["reproduced"]) for one in found["runs"]]
    assert (status, verdicts) == (0, [("2026-11-20", None, True, True), ("2026-11-20", "A", True, True)])
    assert run("attribute", f"{book}#1", f"{book}#2")[1]["funds"][0]["causes"]["holdings"] == 500
    assert run("attribute", f"{book}#1", f"{book}#3")[0] == 2


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE chunks SET data = 'x' || data WHERE digest = (SELECT results FROM runs)",
        "UPDATE runs SET date = '2026-11-19'",
        "UPDATE chunks SET data = x'00' WHERE digest = (SELECT results FROM runs)",
        "DELETE FROM chunks WHERE digest = (SELECT inputs FROM runs)",
    ],
)
def test_an_altered_run_is_caught(run, book, statement):
    run("seal", book)
    with closing(sqlite3.connect(book)) as db, db:
        for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            db.execute(f"DROP TRIGGER {name}")
        db.execute(statement)
    status, found = run("verify", book)
    assert (status, found["runs"][0]["intact"], found["runs"][0]["reproduced"]) == (1, False, False)
    assert run("attribute", f"{book}#1", book)[0] == 2


def test_a_run_that_comes_out_differently_is_told(run, book):
    first = sealing.seal(book, valued(mixed_book()))
    other = edited(mixed_book(), "Positions", {"id": "SHARE"}, quantity=1010)
    workspace.seal(book, other, FRIDAY, None, workspace.run_results(book, first))
    status, found = run("verify", book)
    assert (status, found["runs"][1]["intact"], found["runs"][1]["reproduced"]) == (1, True, False)
    assert [(one["sealed"], one["now"]) for one in found["differences"] if one["id"]] == [("50,000.00", "50,500.00")]


def test_an_incomplete_fund_is_not_sealed(run, tmp_path):
    write_book(added(mixed_book(), "Positions", held("UNKNOWN", 1)), tmp_path / "gap")
    status, message = run("seal", tmp_path / "gap", "--into", tmp_path / "new.aliquot", "--date", FRIDAY)
    assert (status, "no NAV" in message, (tmp_path / "new.aliquot").exists()) == (2, True, False)


def test_a_second_days_seal_does_not_store_the_book_again(tmp_path):
    path, book = tmp_path / "sample.aliquot", review_sample.previous_day()
    workspace.save(book, path)

    def stored():
        with closing(sqlite3.connect(path)) as db:
            return db.execute("SELECT sum(length(data)) FROM chunks").fetchone()[0]

    whole = stored()
    sealing.seal(path, valued(book, "2026-11-19"))
    once = stored()
    sealing.seal(path, valued(book, "2026-11-20"))
    assert max(once - whole, stored() - once) < whole / 10
