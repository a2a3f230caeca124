"""One writer at a time: a lock file beside the workspace, which names its holder."""

import datetime as dt
import getpass
import json
import os
import platform
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pricing.files import atomic
from pricing.language import tr
from pricing.problems import AliquotError

# The holder touches the file, so that another computer can tell a crash from a long day's work.
_HEARTBEAT_SECONDS = 60
STALE_SECONDS = 600


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "?"


def now() -> str:
    """Local time with its offset from UTC."""
    return dt.datetime.now().astimezone().isoformat(timespec="seconds")


@dataclass(frozen=True)
class Holder:
    """`stale`: its program has ended, or has given no sign of life for ten minutes."""

    user: str
    host: str
    since: str
    stale: bool
    pid: int = 0
    token: str = ""

    def __str__(self) -> str:
        since = self.since[:16].replace("T", " ")
        return tr("{user} on {computer}, since {time}", user=self.user, computer=self.host, time=since)


class Locked(AliquotError):
    """Someone else has the workspace open. It can still be read."""

    def __init__(self, path: Path, holder: Holder) -> None:
        super().__init__(tr("{file} is in use by {holder}. Others can only read it.", file=path, holder=holder))
        self.holder = holder


class Lock:
    """The right to save the workspace at `path`, which need not exist yet."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        self._file = Path(os.path.realpath(path) + ".lock")
        self._token = os.urandom(8).hex()
        self._released = threading.Event()

    @property
    def holder(self) -> Holder | None:
        try:
            silent = time.time() - self._file.stat().st_mtime > STALE_SECONDS
        except OSError:
            return None
        try:
            told = json.loads(self._file.read_bytes())
            user, host, since, token = (str(told[key]) for key in ("user", "host", "since", "token"))
            pid = int(told["pid"])
        except (OSError, ValueError, KeyError, TypeError):
            return Holder("?", "?", "?", silent)
        return Holder(user, host, since, silent or (host == platform.node() and not _is_running(pid)), pid, token)

    @property
    def held(self) -> bool:
        """False also once someone has taken it over."""
        holder = self.holder
        return holder is not None and holder.token == self._token

    def acquire(self, *, take_over: bool = False) -> None:
        """Raise `Locked` if there is a holder, even a stale one, unless `take_over`.

        A read-only folder raises a plain AliquotError.
        """
        if self.held:
            return
        told = {"user": user_name(), "host": platform.node(), "since": now(), "pid": os.getpid(), "token": self._token}
        with atomic.refusing(self.path):
            if take_over:
                self._file.unlink(missing_ok=True)
            try:
                with self._file.open("xb") as file:
                    file.write(json.dumps(told).encode())
            except FileExistsError:
                raise Locked(self.path, self.holder or Holder("?", "?", "?", stale=True)) from None
            except OSError:
                self._file.unlink(missing_ok=True)
                raise
        self._released = threading.Event()
        threading.Thread(target=self._beat, args=(self._released,), daemon=True).start()

    def release(self) -> None:
        self._released.set()
        if self.held:
            with suppress(OSError):
                self._file.unlink()

    def confirm(self) -> None:
        """Raise unless we still hold it."""
        holder = self.holder
        if holder is None:
            raise AliquotError(
                tr(
                    "The lock on {file} was lost, so someone else may have changed it. Save under another name.",
                    file=self.path,
                )
            )
        if holder.token != self._token:
            raise Locked(self.path, holder)

    def _beat(self, released: threading.Event) -> None:
        while not released.wait(_HEARTBEAT_SECONDS):
            if self.held:
                with suppress(OSError):
                    os.utime(self._file)


def refuse_if_held(path: Path, *, by_other_user: bool = False) -> None:
    """Raise `Locked` if another running program has the workspace, or only if another person's has."""
    holder = Lock(path).holder
    if holder is None or holder.stale:
        return
    is_ours = holder.user == user_name() if by_other_user else holder.pid == os.getpid()
    if not (is_ours and holder.host == platform.node()):
        raise Locked(path, holder)


def _is_running(pid: int) -> bool:
    if not 0 < pid < 2**31:
        return False
    if sys.platform == "win32":
        # There, os.kill would end the process.
        import ctypes

        kernel, synchronize, access_denied = ctypes.WinDLL("kernel32", use_last_error=True), 0x00100000, 5
        handle = kernel.OpenProcess(synchronize, False, pid)
        if not handle:
            return ctypes.get_last_error() == access_denied
        has_ended = kernel.WaitForSingleObject(handle, 0) == 0
        kernel.CloseHandle(handle)
        return not has_ended
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
