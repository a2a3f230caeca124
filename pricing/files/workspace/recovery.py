"""Unsaved work, kept in the user's own folder until it is saved or given up."""

import datetime as dt
import os
from contextlib import suppress
from pathlib import Path

from pricing.book.book import Book
from pricing.files import atomic
from pricing.files.folders import user_folder
from pricing.files.workspace import saving
from pricing.files.workspace.database import SUFFIX
from pricing.files.workspace.locking import Lock

_FOLDER = "recovery"


class Recovery:
    """One window's recovery copy: an ordinary workspace, locked for as long as that window lives."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or user_folder(_FOLDER) / f"{os.urandom(8).hex()}{SUFFIX}"
        self._source_file = self.path.with_suffix(".source")
        self._lock = Lock(self.path)

    @staticmethod
    def abandoned() -> list["Recovery"]:
        """The copies whose windows ended without closing properly, newest first."""
        copies = map(Recovery, user_folder(_FOLDER).glob(f"*{SUFFIX}"))
        left = [copy for copy in copies if (holder := copy._lock.holder) is None or holder.stale]
        return sorted(left, key=lambda copy: copy.kept_at, reverse=True)

    @property
    def source(self) -> Path | None:
        """The file that was being edited; None for a new book."""
        with suppress(OSError):
            if name := self._source_file.read_bytes():
                return Path(os.fsdecode(name))
        return None

    @property
    def kept_at(self) -> dt.datetime:
        return dt.datetime.fromtimestamp(self.path.stat().st_mtime)

    def keep(self, book: Book, source: Path | None = None) -> None:
        """Bring the copy up to date. Only what changed is written. An abandoned copy becomes ours."""
        self._lock.acquire(take_over=True)
        if source != self.source:
            with atomic.replacing(self._source_file) as draft:
                draft.write_bytes(os.fsencode(source.absolute()) if source else b"")
        saving.save(book, self.path, lock=self._lock)

    def load(self) -> Book:
        return saving.load(self.path)

    def discard(self) -> None:
        """Delete the copy. A later `keep` starts it again."""
        self._lock.release()
        for file in self.path.parent.glob(f"{self.path.stem}.*"):
            with suppress(OSError):
                file.unlink()
