"""Content stored under its SHA-256: what did not change is not written again, and what was altered shows."""

import hashlib
import json
import sqlite3
import zlib
from typing import Any

from pricing.files.workspace.database import Damage
from pricing.language import tr


def json_bytes(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":"), allow_nan=False).encode()


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Chunks:
    """The chunks of an open workspace. `used` are the digests that were put through this object."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        self.used: set[str] = set()

    def put(self, data: bytes) -> str:
        digest = digest_of(data)
        if not self._db.execute("SELECT 1 FROM chunks WHERE digest = ?", (digest,)).fetchone():
            self._db.execute("INSERT INTO chunks VALUES (?, ?)", (digest, zlib.compress(data, 1)))
        self.used.add(digest)
        return digest

    def put_json(self, content: object) -> str:
        return self.put(json_bytes(content))

    def get(self, digest: str) -> bytes:
        row = self._db.execute("SELECT CAST(data AS BLOB) FROM chunks WHERE digest = ?", (digest,)).fetchone()
        if row is None:
            raise Damage(tr("a stored part is missing"))
        try:
            data = zlib.decompress(row[0])
        except (zlib.error, TypeError) as error:
            raise Damage(tr("a stored part is unreadable")) from error
        if digest_of(data) != digest:
            raise Damage(tr("a stored part does not match its SHA-256"))
        return data

    def get_json(self, digest: str) -> Any:
        try:
            return json.loads(self.get(digest))
        except ValueError as error:
            raise Damage(tr("a stored part is unreadable")) from error

    def seal_used(self) -> None:
        """Keep what was put for ever."""
        self._db.executemany("INSERT OR IGNORE INTO sealed_chunks VALUES (?)", ((one,) for one in self.used))

    def drop_unused(self) -> None:
        """Delete what was neither put just now nor sealed."""
        loose = self._db.execute("SELECT digest FROM chunks EXCEPT SELECT digest FROM sealed_chunks").fetchall()
        self._db.executemany("DELETE FROM chunks WHERE digest = ?", (row for row in loose if row[0] not in self.used))
