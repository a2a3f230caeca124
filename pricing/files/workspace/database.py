"""The SQLite file: its tables, its format version, and its failures put into words."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pricing.files import atomic
from pricing.language import tr
from pricing.problems import AliquotError

SUFFIX = ".aliquot"
_APPLICATION_ID = int.from_bytes(b"Aliq", "big")
_PATIENCE_SECONDS = 10


class Damage(Exception):
    """Stored content is missing, or is not what its digest says."""


def _create_format_1(db: sqlite3.Connection) -> None:
    db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    db.execute("CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL)")
    db.execute("CREATE TABLE chunks (digest TEXT PRIMARY KEY, data BLOB NOT NULL)")
    db.execute("CREATE TABLE sealed_chunks (digest TEXT PRIMARY KEY) WITHOUT ROWID")
    common = "number INTEGER PRIMARY KEY, time TEXT, user TEXT, date TEXT, fund TEXT, previous TEXT, digest TEXT"
    db.execute(f"CREATE TABLE runs ({common}, program TEXT, note TEXT, inputs TEXT, results TEXT)")
    db.execute(f"CREATE TABLE journal ({common}, run INTEGER, instrument TEXT, status TEXT, comment TEXT)")
    for table in ("runs", "journal", "sealed_chunks"):
        for change in ("update", "delete"):
            refusal = f"SELECT RAISE(ABORT, '{table} is append-only')"
            db.execute(f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} BEGIN {refusal}; END")


# Step n turns format n into n + 1. Add steps at the end; never change one, nor a sealed run's bytes.
MIGRATIONS = [_create_format_1]
FORMAT = len(MIGRATIONS)


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One consistent view of the workspace. An older format is migrated in memory only."""
    with _explained(path), closing(_connect(path)) as db:
        db.execute("BEGIN")
        version = _format_of(db, path)
        if version == len(MIGRATIONS):
            yield db
        else:
            with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
                db.backup(copy)
                _migrate(copy, version)
                yield copy


@contextmanager
def writing(path: Path, draft: Path | None = None) -> Iterator[sqlite3.Connection]:
    """One transaction on the workspace, or on a draft that will take its place and may be empty."""
    with _explained(path), closing(_connect(draft or path)) as db:
        is_new = draft is not None and not draft.stat().st_size
        if is_new:
            db.execute("PRAGMA auto_vacuum = FULL")
        # The rollback journal is SQLite's default. A write-ahead log does not work on a shared drive.
        db.execute("PRAGMA synchronous = FULL")
        db.execute("BEGIN IMMEDIATE")
        _migrate(db, 0 if is_new else _format_of(db, path))
        yield db
        db.execute("COMMIT")


def copy(source: Path, path: Path, draft: Path) -> None:
    """Fill the draft of `path` with all of `source`."""
    with reading(source) as db, _explained(path), closing(_connect(draft)) as target:
        db.backup(target)


def fact(db: sqlite3.Connection, name: str) -> str:
    row = db.execute("SELECT value FROM facts WHERE name = ?", (name,)).fetchone()
    return str(row[0]) if row else ""


def set_facts(db: sqlite3.Connection, **facts: str) -> None:
    db.executemany("INSERT OR REPLACE INTO facts VALUES (?, ?)", facts.items())


def _connect(path: Path) -> sqlite3.Connection:
    # Gives the system's own reason, and keeps SQLite from creating what is not there.
    try:
        path.stat()
    except OSError as error:
        raise AliquotError(tr("{file} cannot be opened: {cause}.", file=path, cause=error.strerror)) from error
    return sqlite3.connect(path, timeout=_PATIENCE_SECONDS, isolation_level=None)


def _format_of(db: sqlite3.Connection, path: Path) -> int:
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if db.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID or version < 1:
        raise _not_a_workspace(path)
    if version > len(MIGRATIONS):
        raise AliquotError(
            tr(
                "{file} was saved by a newer Aliquot, in format {format}. Update Aliquot to use it.",
                file=path,
                format=version,
            )
        )
    return version


def _migrate(db: sqlite3.Connection, version: int) -> None:
    for reached, step in enumerate(MIGRATIONS[version:], version + 1):
        step(db)
        db.execute(f"PRAGMA user_version = {reached}")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.DatabaseError, Damage, UnicodeDecodeError) as error:
        raise _refusal(path, error) from error


def _refusal(path: Path, error: Exception) -> AliquotError:
    code = getattr(error, "sqlite_errorcode", 0)
    if code == sqlite3.SQLITE_READONLY_ROLLBACK:
        text = tr("A save of {file} was interrupted. Someone who may write to its folder must open it once.", file=path)
        return AliquotError(text)
    match code & 0xFF:
        case sqlite3.SQLITE_FULL:
            return atomic.disk_full(path)
        case sqlite3.SQLITE_READONLY:
            return atomic.not_allowed(path)
        case sqlite3.SQLITE_NOTADB:
            return _not_a_workspace(path)
        case sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            text = tr("{file} cannot be opened. Check your rights to it and to its folder.", file=path)
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            text = tr("Another program is using {file}. Try again in a moment.", file=path)
        case sqlite3.SQLITE_IOERR:
            text = tr("The drive of {file} failed: it may be full or disconnected. Nothing was changed.", file=path)
        case _:
            text = tr("{file} is damaged ({cause}). Restore it from a backup.", file=path, cause=error)
    return AliquotError(text)


def _not_a_workspace(path: Path) -> AliquotError:
    return AliquotError(tr("{file} is not an Aliquot workspace, or its beginning is damaged.", file=path))
