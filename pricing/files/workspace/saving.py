"""Opening and saving the book of a workspace."""

import sqlite3
from pathlib import Path

from pricing.book.book import Book
from pricing.files import atomic
from pricing.files.workspace import database, history, locking, manifest
from pricing.files.workspace.chunks import Chunks
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.version import VERSION


def load(path: Path | str) -> Book:
    """The saved book. Reading needs no lock."""
    with database.reading(Path(path)) as db:
        return manifest.get_book(Chunks(db), database.fact(db, "book"))


def save(
    book: Book, path: Path | str, *, lock: locking.Lock | None = None, history_from: Path | str | None = None
) -> None:
    """Save whole or not at all. A workspace already at `path` keeps its sealed runs and journal.

    With `lock`, refuse unless it is still held; without, refuse if another program holds one.
    For Save As, `history_from` names the workspace whose sealed runs and journal come along.
    """
    path = Path(path)
    if lock:
        lock.confirm()
    else:
        locking.refuse_if_held(path)
    with atomic.refusing(path):
        atomic.check_writable(path)
        exists = path.exists() and path.stat().st_size > 0
        source = Path(history_from) if history_from else None
        if source and ((exists and source.samefile(path)) or not history.has_history(source)):
            source = None
    if exists and not source:
        with database.writing(path) as db:
            _store(db, book)
        return
    if exists and source and not history.continues(source, path):
        raise AliquotError(
            tr(
                "{file} has sealed runs or journal entries of its own, which would be lost. Choose another name.",
                file=path,
            )
        )
    with atomic.replacing(path) as draft:
        if source:
            database.copy(source, path, draft)
        with database.writing(path, draft) as db:
            _store(db, book)
        # SQLite would roll a deleted workspace's leftover journal into the new one.
        Path(f"{path.resolve()}-journal").unlink(missing_ok=True)


def _store(db: sqlite3.Connection, book: Book) -> None:
    chunks = Chunks(db)
    digest = manifest.put_book(chunks, book)
    database.set_facts(db, book=digest, saved_at=locking.now(), saved_by=locking.user_name(), program=VERSION)
    chunks.drop_unused()
