"""Writing a file whole or not at all, and saying plainly why it could not be written."""

import errno
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pricing.language import tr
from pricing.problems import AliquotError

_WINDOWS_IN_USE = (5, 32, 33)
# A virus scanner or an indexer holds a new file for a moment.
_PAUSES = (0.05, 0.1, 0.2, 0.4)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft beside `path`, which takes its place if the block ends without an error."""
    with refusing(path):
        target = Path(os.path.realpath(path))
        check_writable(target)
        draft = target.with_name(f".{target.name[:80]}.{os.urandom(4).hex()}.tmp")
        draft.touch(exist_ok=False)
        try:
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            _move(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def refusing(path: Path) -> Iterator[None]:
    """Turn the system's failure to write `path` into a message."""
    try:
        yield
    except OSError as error:
        raise _refusal(path, error) from error


def check_writable(path: Path) -> None:
    """Raise if `path` is a folder, is read-only, or is open in Excel or LibreOffice."""
    if path.is_dir():
        raise AliquotError(tr("{file} is a folder. Give the name of a file.", file=path))
    if not path.exists():
        return
    if not os.access(path, os.W_OK):
        raise AliquotError(tr("{file} is read-only. Save under another name.", file=path))
    # Windows itself refuses to replace an open file; elsewhere only the programs' own lock files tell.
    if sys.platform != "win32":
        for lock in (f"~${path.name}", f".~lock.{path.name}#"):
            if os.path.lexists(path.with_name(lock)):
                advice = tr("If it is not, delete the lock file {lock} beside it.", lock=lock)
                raise AliquotError(f"{in_use(path)} {advice}")


def in_use(path: Path) -> AliquotError:
    text = tr("{file} is open in another program, such as Excel. Close it there, or choose another name.", file=path)
    return AliquotError(text)


def disk_full(path: Path) -> AliquotError:
    return AliquotError(tr("{file} was not written: the disk is full. Free some space, or save elsewhere.", file=path))


def not_allowed(path: Path) -> AliquotError:
    return AliquotError(tr("{file} was not written: it or its folder is read-only. Save elsewhere.", file=path))


def _refusal(path: Path, error: OSError) -> AliquotError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return disk_full(path)
    if getattr(error, "winerror", None) in _WINDOWS_IN_USE:
        return in_use(path)
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return not_allowed(path)
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return AliquotError(tr("{file} was not written: there is no folder {folder}.", file=path, folder=path.parent))
    return AliquotError(tr("{file} was not written: {cause}.", file=path, cause=error.strerror or error))


def _move(draft: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause)
    draft.replace(target)
