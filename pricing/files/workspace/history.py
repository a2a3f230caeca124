"""Sealed runs and the review journal: two append-only chains, each row naming the digest of the one before."""

import datetime as dt
import sqlite3
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

from pricing.book.book import Book
from pricing.files.workspace import database, locking, manifest
from pricing.files.workspace.chunks import Chunks, digest_of, json_bytes
from pricing.files.workspace.database import Damage
from pricing.language import tr
from pricing.version import VERSION

Status: TypeAlias = Literal["accepted", "queried"]
_Row: TypeAlias = dict[str, Any]

# What each row's digest covers, in this order.
_COMMON = ("number", "time", "user", "date", "fund", "previous")
_CHAINS = {
    "runs": (*_COMMON, "program", "note", "inputs", "results"),
    "journal": (*_COMMON, "run", "instrument", "status", "comment"),
}


@dataclass(frozen=True)
class Run:
    """`fund` None means all funds. `date`, the valuation date, is None only if it was altered past reading.

    `digest` is the SHA-256 that covers everything else here, the stored `inputs` and `results`, and earlier runs.
    """

    number: int
    time: str
    user: str
    date: dt.date | None
    fund: str | None
    program: str
    note: str
    inputs: str
    results: str
    digest: str


@dataclass(frozen=True)
class Entry:
    """A reviewer's mark on an instrument, for a valuation date and perhaps for the sealed run numbered `run`."""

    number: int
    time: str
    user: str
    date: dt.date | None
    fund: str | None
    run: int | None
    instrument: str
    status: Status
    comment: str
    digest: str


@dataclass(frozen=True)
class Audit:
    """Alterations, in words: of each run by its number, of the list of runs, and of the journal."""

    runs: Mapping[int, list[str]]
    run_list: list[str]
    journal: list[str]

    @property
    def intact(self) -> bool:
        return not (any(self.runs.values()) or self.run_list or self.journal)


def seal(path: Path, book: Book, date: dt.date, fund: str | None, results: object, note: str = "") -> Run:
    """Add a run to an existing workspace, whose saved book stays as it is. `results` is JSON data without NaN."""
    locking.refuse_if_held(path, by_other_user=True)
    with database.writing(path) as db:
        chunks = Chunks(db)
        stored = {"inputs": manifest.put_book(chunks, book), "results": chunks.put_json(results)}
        chunks.seal_used()
        return Run(**_public(_append(db, "runs", date, fund, program=VERSION, note=note, **stored)))


def runs(path: Path) -> list[Run]:
    """The sealed runs, oldest first, unchecked."""
    with database.reading(path) as db:
        return [Run(**_public(row)) for row in _rows(db, "runs")]


def run_book(path: Path, run: Run) -> Book:
    """The run's inputs. Altered ones raise AliquotError, as do altered results in `run_results`."""
    with database.reading(path) as db:
        return manifest.get_book(Chunks(db), run.inputs)


def run_results(path: Path, run: Run) -> Any:
    with database.reading(path) as db:
        return Chunks(db).get_json(run.results)


def add_entry(
    path: Path,
    date: dt.date,
    instrument: str,
    status: Status,
    comment: str = "",
    *,
    fund: str | None = None,
    run: int | None = None,
) -> Entry:
    """Append to the journal, in the user's name and at this time."""
    locking.refuse_if_held(path, by_other_user=True)
    with database.writing(path) as db:
        row = _append(db, "journal", date, fund, run=run, instrument=instrument, status=status, comment=comment)
        return Entry(**_public(row))


def journal(path: Path) -> list[Entry]:
    """The journal, oldest first, unchecked."""
    with database.reading(path) as db:
        return [Entry(**_public(row)) for row in _rows(db, "journal")]


def has_history(path: Path) -> bool:
    return any(_digests(path))


def continues(later: Path, earlier: Path) -> bool:
    """Whether `later` has every sealed run and journal entry of `earlier`."""
    return all(old <= new for old, new in zip(_digests(earlier), _digests(later), strict=True))


def audit(path: Path) -> Audit:
    """Check every digest of every run and journal entry."""
    with database.reading(path) as db:
        chunks, sealed, entries = Chunks(db), _rows(db, "runs"), _rows(db, "journal")

        @cache
        def is_sound(digest: str) -> bool:
            try:
                chunks.get(digest)
            except Damage:
                return False
            return True

        altered = [row["number"] for row in entries if row["digest"] != _digest("journal", row)]
        in_journal = [tr("Journal entry {number} was altered.", number=number) for number in altered]
        if not _is_whole(db, "journal", entries):
            in_journal.append(tr("Journal entries were removed, inserted or replaced."))
        in_list = [] if _is_whole(db, "runs", sealed) else [tr("Sealed runs were removed, inserted or replaced.")]
        # A run that was rewritten with a fresh digest is no longer the one that its successor names.
        named = [*(row["previous"] for row in sealed[1:]), database.fact(db, "last_of_runs")]
        found = {row["number"]: _alterations(chunks, row, is_sound) for row in sealed}
        for row, digest in zip(sealed, named, strict=False):
            if row["digest"] != digest and not found[row["number"]]:
                found[row["number"]].append(tr("The run was replaced, or the run after it was removed or altered."))
        return Audit(found, in_list, in_journal)


def _alterations(chunks: Chunks, row: _Row, is_sound: Callable[[str], bool]) -> list[str]:
    if row["digest"] != _digest("runs", row):
        return [tr("The run's record was altered.")]
    found = [] if is_sound(row["results"]) else [tr("The run's results were altered.")]
    if not is_sound(row["inputs"]):
        return [*found, tr("The run's inputs were altered.")]
    sheets = dict.fromkeys(name for name, part in manifest.parts_of(chunks, row["inputs"]) if not is_sound(part))
    return found + [tr("The run's sheet {sheet} was altered.", sheet=name) for name in sheets]


def _is_whole(db: sqlite3.Connection, chain: str, rows: list[_Row]) -> bool:
    named = [*(row["previous"] for row in rows), database.fact(db, f"last_of_{chain}")]
    return named == ["", *(row["digest"] for row in rows)]


def _append(db: sqlite3.Connection, chain: str, date: dt.date, fund: str | None, **own: object) -> _Row:
    number = db.execute(f"SELECT coalesce(max(number), 0) + 1 FROM {chain}").fetchone()[0]
    row: _Row = {"number": number, "time": locking.now(), "user": locking.user_name(), "date": date.isoformat()}
    row |= {"fund": fund, "previous": database.fact(db, f"last_of_{chain}"), **own}
    row["digest"] = _digest(chain, row)
    db.execute(f"INSERT INTO {chain} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})", list(row.values()))
    database.set_facts(db, **{f"last_of_{chain}": row["digest"]})
    return row


def _rows(db: sqlite3.Connection, chain: str) -> list[_Row]:
    names = (*_CHAINS[chain], "digest")
    rows = db.execute(f"SELECT {', '.join(names)} FROM {chain} ORDER BY number")
    # An edit by hand can leave anything in a cell; as text it simply fails its digest.
    plain = ([repr(cell) if isinstance(cell, bytes | float) else cell for cell in row] for row in rows)
    return [dict(zip(names, row, strict=True)) for row in plain]


def _digests(path: Path) -> list[set[str]]:
    with database.reading(path) as db:
        return [{row["digest"] for row in _rows(db, chain)} for chain in _CHAINS]


def _digest(chain: str, row: _Row) -> str:
    return digest_of(json_bytes([row[name] for name in _CHAINS[chain]]))


def _public(row: _Row) -> _Row:
    try:
        date = dt.date.fromisoformat(row["date"])
    except (TypeError, ValueError):
        date = None
    return {name: cell for name, cell in row.items() if name != "previous"} | {"date": date}
