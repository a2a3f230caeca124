import datetime as dt
import sqlite3
import zlib
from contextlib import closing

import pytest

from pricing.files import workspace
from pricing.problems import AliquotError
from tests.files.books import contents, price_history, small_book

DAY = dt.date(2026, 11, 20)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "book.aliquot"
    workspace.save(small_book(), path)
    for nav in (125.0, 126.0, 127.0):
        workspace.seal(path, small_book(), DAY, "F", {"nav": nav}, "morning")
    workspace.add_entry(path, DAY, "007", "queried", "Why?", fund="F", run=1)
    workspace.add_entry(path, DAY, "007", "accepted")
    return path


def by_hand(path, statement, *values):
    """An edit in a database tool, by someone who first removes the triggers."""
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            db.execute(f"DROP TRIGGER {name}")
        return db.execute(statement, values).fetchall()


def test_a_sealed_run_outlasts_later_saves(path):
    workspace.save(price_history(3, 3), path)
    run = workspace.runs(path)[1]
    assert (run.number, run.date, run.fund, run.note) == (2, DAY, "F", "morning")
    assert contents(workspace.run_book(path, run)) == contents(small_book())
    assert workspace.run_results(path, run) == {"nav": 126.0}
    assert [(one.status, one.comment, one.run) for one in workspace.journal(path)] == [
        ("queried", "Why?", 1),
        ("accepted", "", None),
    ]
    assert workspace.audit(path).intact


@pytest.mark.parametrize("statement", ["UPDATE runs SET fund = 'G'", "DELETE FROM runs", "DELETE FROM journal"])
def test_the_database_refuses_edits(path, statement):
    with closing(sqlite3.connect(path)) as db, pytest.raises(sqlite3.IntegrityError, match="append-only"):
        db.execute(statement)


@pytest.mark.parametrize("column", ["time", "user", "date", "fund", "program", "note", "inputs", "results", "digest"])
def test_an_altered_record_is_caught(path, column):
    by_hand(path, f"UPDATE runs SET {column} = 'x' WHERE number = 2")
    assert [number for number, found in workspace.audit(path).runs.items() if found] == [2]
    assert len(workspace.runs(path)) == 3


def test_every_stored_part_of_a_run_is_covered(path):
    parts = by_hand(path, "SELECT digest, data FROM chunks")
    assert len(parts) > 15
    for digest, data in parts:
        by_hand(
            path, "UPDATE chunks SET data = ? WHERE digest = ?", zlib.compress(zlib.decompress(data) + b" "), digest
        )
        assert any(workspace.audit(path).runs.values())
        by_hand(path, "UPDATE chunks SET data = ? WHERE digest = ?", data, digest)
    assert workspace.audit(path).intact


def test_altered_results_are_not_handed_out(path):
    run = workspace.runs(path)[0]
    by_hand(path, "UPDATE chunks SET data = ? WHERE digest = ?", zlib.compress(b'{"nav":1}'), run.results)
    assert workspace.audit(path).runs == {1: ["The run's results were altered."], 2: [], 3: []}
    with pytest.raises(AliquotError, match="SHA-256"):
        workspace.run_results(path, run)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_removed_run_is_caught_even_after_the_next_seal(path, number):
    by_hand(path, "DELETE FROM runs WHERE number = ?", number)
    assert workspace.audit(path).run_list
    workspace.seal(path, small_book(), DAY, None, {})
    assert workspace.audit(path).run_list


@pytest.mark.parametrize("statement", ["UPDATE journal SET comment = x'00'", "DELETE FROM journal WHERE number = 2"])
def test_an_altered_journal_is_caught(path, statement):
    by_hand(path, statement)
    assert workspace.audit(path).journal


def test_daily_seals_store_only_the_new_day(path):
    sizes = [path.stat().st_size]
    for first_day in range(3):
        workspace.seal(path, price_history(5000, 60, first_day), DAY, None, {})
        sizes.append(path.stat().st_size)
    assert sizes[3] - sizes[2] < (sizes[1] - sizes[0]) / 20


def test_save_as_takes_the_history_along(path):
    copy = path.with_name("copy.aliquot")
    for _ in range(2):
        workspace.save(price_history(3, 3), copy, history_from=path)
        assert (workspace.runs(copy), workspace.journal(copy)) == (workspace.runs(path), workspace.journal(path))
    assert workspace.audit(copy).intact
    assert contents(workspace.load(copy)) == contents(price_history(3, 3))
    assert contents(workspace.load(path)) == contents(small_book())


def test_save_as_never_destroys_another_history(path):
    other = path.with_name("other.aliquot")
    workspace.save(small_book(), other)
    run = workspace.seal(other, small_book(), DAY, None, {})
    with pytest.raises(AliquotError, match="would be lost"):
        workspace.save(small_book(), other, history_from=path)
    assert workspace.runs(other) == [run]
