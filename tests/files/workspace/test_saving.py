import datetime as dt
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pricing.book.book import Book
from pricing.book.cells import BadCell
from pricing.book.sheets import SHEETS
from pricing.book.sheets import common as c
from pricing.files import workspace
from pricing.files.workspace import database
from pricing.problems import AliquotError
from tests.files.books import contents, price_history, small_book

ROOT = Path(__file__).parents[3]
FORMAT_1 = Path(__file__).with_name("format-1.aliquot")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Môj fond #1 100%?.aliquot".replace("?", "" if sys.platform == "win32" else "?")


def test_everything_in_a_book_comes_back(path):
    odd = [1, 2.5, True, "'); DROP TABLE chunks; --", dt.date(2026, 1, 2), dt.datetime(2026, 1, 2, 3, 4), dt.time(5)]
    odd += [dt.timedelta(hours=30), float("inf"), None, "ľšč\x00\U0001f600"]
    rows = [{"own": cell, "price": "oops" if at == 3 else 0.1 + 0.2, "id": "007"} for at, cell in enumerate(odd)]
    rows[1]["date"] = dt.date(1950, 5, 5)
    book = replace(Book.from_records(Prices=rows, Funds=[]), extras={"Notes": [odd, [], ["x"]], "Empty": []})
    workspace.save(book, path)
    loaded = workspace.load(path)
    assert contents(loaded) == contents(book)
    assert list(loaded.sheets) == ["Prices", "Funds"]
    assert list(map(type, loaded["Prices"].cells("own"))) == list(map(type, odd))
    assert loaded["Prices"].cell(3, "price").text == "oops"


def test_a_long_sheet_keeps_its_row_order_and_blank_dates(path):
    prices = price_history(300, 60)["Prices"]
    prices = prices.take(np.random.default_rng(1).permutation(len(prices)))
    book = Book().with_sheets(prices.with_cells({(7, "date"): None, (9000, "date"): "never", (5, "own"): "x"}))
    workspace.save(book, path)
    assert contents(workspace.load(path)) == contents(book)


def test_saving_again_leaves_no_trace_of_what_was_replaced(path):
    workspace.save(price_history(300, 60), path)
    workspace.save(small_book(), path)
    assert path.stat().st_size < 60_000
    book = small_book()
    workspace.save(book.with_sheets(book["Funds"].with_cells({(0, "name"): "New"})), path)
    assert list(workspace.load(path)["Funds"].labels("name").names) == ["New"]
    assert [file.name for file in path.parent.iterdir()] == [path.name]


def test_columns_and_sheets_declared_later_are_parsed(path, monkeypatch):
    book = Book.from_records(Funds=[{"fund": "A", "fee_pct": "1.5"}, {"fund": "B", "fee_pct": "high"}])
    workspace.save(replace(book, extras={"Later": [["fund", "date"], ["A", "2026-01-02"]]}), path)
    funds = replace(SHEETS["Funds"], columns=(*SHEETS["Funds"].columns, c.number("fee_pct", "Fee"), c.DATE))
    with monkeypatch.context() as later:
        later.setitem(SHEETS, "Funds", funds)
        later.setitem(SHEETS, "Later", replace(funds, name="Later"))
        loaded = workspace.load(path)
        assert loaded["Funds"].numbers("fee_pct")[0] == 1.5
        assert isinstance(loaded["Funds"].cell(1, "fee_pct"), BadCell)
        assert loaded["Funds"].cells("date") == [None, None]
        assert loaded["Later"].record(0) == {"fund": "A", "date": dt.date(2026, 1, 2)}
        workspace.save(loaded, path)
    earlier = workspace.load(path)
    assert earlier["Funds"].unknown_columns == ["fee_pct"]
    assert earlier["Funds"].cell(0, "fee_pct") == 1.5
    assert earlier.extras == {"Later": [["fund", "date"], ["A", dt.date(2026, 1, 2)]]}


def test_format_1_opens_with_its_history(path):
    shutil.copy(FORMAT_1, path)
    book = workspace.load(path)
    assert book["Funds"].record(0) == {"fund": "F", "name": "Dlhopisový fond", "units": 1000}
    assert book["Equities"].record(0) == {"currency": "EUR", "id": "007", "name": "=1+1", "desk": "north"}
    assert book["Prices"].cell(0, "price") == 13
    assert book["Prices"].cell(1, "price").text == "oops"
    assert book["Fixings"].record(9999) == {"index": "B", "date": dt.date(2013, 9, 8), "rate_pct": 2}
    assert book.extras == {"Notes": [["checked", dt.date(2026, 11, 20), True]]}
    (run,) = workspace.runs(path)
    assert (run.date, run.fund, run.program) == (dt.date(2026, 11, 20), "F", "1.0.0")
    assert contents(workspace.run_book(path, run)) == contents(small_book())
    assert workspace.run_results(path, run)["funds"][0]["nav"] == 125
    assert [entry.status for entry in workspace.journal(path)] == ["queried", "accepted"]
    assert workspace.audit(path).intact


def test_an_older_format_is_migrated_on_disk_only_by_saving(path, monkeypatch):
    shutil.copy(FORMAT_1, path)
    steps = [*database.MIGRATIONS, lambda db: db.execute("CREATE TABLE later (x)")]
    monkeypatch.setattr(database, "MIGRATIONS", steps)
    book = workspace.load(path)
    assert path.read_bytes() == FORMAT_1.read_bytes()
    workspace.save(book, path)
    with closing(sqlite3.connect(path)) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (len(steps),)
        assert db.execute("SELECT * FROM later").fetchall() == []
    assert workspace.audit(path).intact


def _make_newer(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (_make_newer, "newer Aliquot"),
        (lambda path: path.write_bytes(b"fund,id\n" * 100), "not an Aliquot workspace"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
    ],
)
def test_a_newer_or_damaged_file_is_refused_and_left_alone(path, spoil, cause):
    workspace.save(small_book(), path)
    spoil(path)
    before = path.read_bytes()
    for attempt in (lambda: workspace.load(path), lambda: workspace.save(small_book(), path)):
        with pytest.raises(AliquotError, match=cause):
            attempt()
    assert path.read_bytes() == before


def test_a_flipped_byte_never_gives_another_book(path):
    workspace.save(small_book(), path)
    sound, refused = path.read_bytes(), 0
    for at in [at for at, byte in enumerate(sound) if byte][::7]:
        path.write_bytes(sound[:at] + bytes([sound[at] ^ 0x85]) + sound[at + 1 :])
        try:
            assert contents(workspace.load(path)) == contents(small_book())
        except AliquotError:
            refused += 1
    assert refused > 100


def test_a_missing_file_is_not_created(path):
    with pytest.raises(AliquotError, match="cannot be opened"):
        workspace.load(path)
    with pytest.raises(AliquotError, match="no folder"):
        workspace.save(small_book(), path / "inner.aliquot")
    assert not path.exists()


@pytest.mark.parametrize(
    ("pragma", "cause"), [("max_page_count = 30", "disk is full"), ("query_only = 1", "read-only")]
)
@pytest.mark.parametrize("exists", [True, False])
def test_a_full_or_read_only_disk_leaves_things_as_they_were(path, monkeypatch, pragma, cause, exists):
    if exists:
        workspace.save(small_book(), path)
    before, connect = {file: file.read_bytes() for file in path.parent.iterdir()}, sqlite3.connect

    def limited(*arguments, **options):
        db = connect(*arguments, **options)
        db.execute(f"PRAGMA {pragma}")
        return db

    monkeypatch.setattr(sqlite3, "connect", limited)
    with pytest.raises(AliquotError, match=cause):
        workspace.save(price_history(1000, 60), path)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


SAVER = """
import sys
from pricing.files import workspace
from tests.files.books import price_history
books = [price_history(5000, 60, level=level) for level in (200.0, 100.0)]
print(flush=True)
while True:
    for book in books:
        workspace.save(book, sys.argv[1])
"""


def test_killing_the_saver_leaves_the_old_book_or_the_new(path):
    books = [price_history(5000, 60, level=level) for level in (100.0, 200.0)]
    workspace.save(books[0], path)
    journal, in_mid_save = Path(f"{path}-journal"), 0
    for moment in range(14):
        with subprocess.Popen([sys.executable, "-c", SAVER, path], cwd=ROOT, stdout=subprocess.PIPE) as saver:
            saver.stdout.readline()
            while not journal.exists() and saver.poll() is None:
                time.sleep(0.001)
            time.sleep(moment * 0.017)
            saver.kill()
        in_mid_save += journal.exists()
        prices = workspace.load(path)["Prices"].numbers("price")
        assert any(np.array_equal(prices, book["Prices"].numbers("price")) for book in books)
    assert in_mid_save
