import datetime as dt
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from pricing.files import workspace
from pricing.files.workspace import Lock, Locked, Recovery, locking
from pricing.problems import AliquotError
from tests.files.books import contents, small_book


@pytest.fixture
def path(tmp_path):
    workspace.save(small_book(), tmp_path / "book.aliquot")
    return tmp_path / "book.aliquot"


def held_elsewhere(path, minutes_silent=0):
    file = Path(f"{path}.lock")
    told = {"user": "analyst", "host": "other-pc", "since": "2026-11-20T08:05:00+01:00", "pid": 1, "token": "t"}
    file.write_text(json.dumps(told))
    os.utime(file, (time.time() - minutes_silent * 60,) * 2)


def test_a_second_user_can_only_read_and_is_told_who_has_it(path):
    held_elsewhere(path)
    for attempt in (
        Lock(path).acquire,
        lambda: workspace.save(small_book(), path),
        lambda: workspace.seal(path, small_book(), dt.date(2026, 11, 20), None, {}),
    ):
        with pytest.raises(Locked, match="analyst on other-pc, since 2026-11-20 08:05") as refusal:
            attempt()
        assert not refusal.value.holder.stale
    assert contents(workspace.load(path)) == contents(small_book())


def test_a_silent_lock_is_stale_and_can_be_taken_over(path):
    held_elsewhere(path, minutes_silent=11)
    lock = Lock(path)
    assert lock.holder.stale
    lock.acquire(take_over=True)
    workspace.save(small_book(), path, lock=lock)
    lock.release()
    assert lock.holder is None


def test_whoever_lost_the_lock_cannot_save_or_release_it(path):
    first, second = Lock(path), Lock(path)
    first.acquire()
    second.acquire(take_over=True)
    first.release()
    assert second.held
    with pytest.raises(Locked):
        workspace.save(small_book(), path, lock=first)
    second.release()
    with pytest.raises(AliquotError, match="was lost"):
        workspace.save(small_book(), path, lock=first)


def test_the_holder_keeps_its_lock_fresh(path, monkeypatch):
    monkeypatch.setattr(locking, "_HEARTBEAT_SECONDS", 0.01)
    lock = Lock(path)
    lock.acquire()
    os.utime(f"{path}.lock", (0, 0))
    deadline = time.time() + 10
    while lock.holder.stale and time.time() < deadline:
        time.sleep(0.01)
    assert not lock.holder.stale
    lock.release()


CRASH = """
import os, pathlib, sys
from pricing.files.workspace import Lock, Recovery
from tests.files.books import small_book
Lock(sys.argv[1]).acquire()
Recovery().keep(small_book().with_setting("calendar", "SK"), pathlib.Path(sys.argv[1]))
os._exit(9)
"""


def test_a_crash_leaves_a_stale_lock_and_work_to_recover(path):
    alive = Recovery()
    alive.keep(small_book())
    subprocess.run([sys.executable, "-c", CRASH, path], cwd=Path(__file__).parents[3], check=False)
    assert Lock(path).holder.stale
    (left,) = Recovery.abandoned()
    assert left.source == path
    assert left.load().setting("calendar") == "SK"
    assert alive.source is None
    left.discard()
    alive.discard()
    assert not list(left.path.parent.iterdir())
