"""Work off the UI thread. A new request supersedes the one before it."""

import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from shiboken6 import isValid


class Cancelled(Exception):
    """Raised inside work whose result nobody wants any more."""


class _Courier(QObject):
    """Carries calls to the UI thread. It outlives all windows: a signal from an object being destroyed crashes Qt."""

    _sent = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self._sent.connect(self._deliver)

    def send(self, receiver: QObject, call: Callable[[], object]) -> None:
        with suppress(RuntimeError):  # The application has ended.
            self._sent.emit(receiver, call)

    def _deliver(self, receiver: QObject, call: Callable[[], object]) -> None:
        if isValid(receiver):
            call()


_courier = _Courier()


class Background(QObject):
    """Runs one piece of work at a time and delivers only the latest request's result, on the UI thread."""

    busy_changed = Signal(bool)
    progressed = Signal(int, int)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._request = 0
        self._running: int | None = None
        self._waiting: Callable[[], Any] | None = None
        self._done: Callable[[Any], None] | None = None
        self._failed: Callable[[Exception], None] | None = None

    @property
    def busy(self) -> bool:
        return self._done is not None

    def run(
        self, work: Callable[[], Any], done: Callable[[Any], None], failed: Callable[[Exception], None] | None = None
    ) -> None:
        """Without `failed`, an exception goes to the application's exception hook."""
        was_busy = self.busy
        self._request += 1
        self._waiting, self._done, self._failed = work, done, failed
        if not was_busy:
            self.busy_changed.emit(True)
        self._start()

    def cancel(self) -> None:
        self._request += 1
        self._waiting = None
        if self.busy:
            self._done = None
            self.busy_changed.emit(False)

    def progress(self, done: int, total: int) -> None:
        """For long work to call as it goes: it reports progress, and ends work that was cancelled."""
        if self._running != self._request or not isValid(self):
            raise Cancelled
        _courier.send(self, lambda: self.progressed.emit(done, total))

    def _start(self) -> None:
        if self._running is None and self._waiting is not None:
            work, self._waiting, self._running = self._waiting, None, self._request
            threading.Thread(target=self._work, args=(self._request, work), daemon=True).start()

    def _work(self, request: int, work: Callable[[], Any]) -> None:
        result, error = None, None
        try:
            result = work()
        except Exception as raised:
            error = raised
        _courier.send(self, partial(self._deliver, request, result, error))

    def _deliver(self, request: int, result: object, error: Exception | None) -> None:
        self._running = None
        if request != self._request or self._done is None:
            self._start()
            return
        done, self._done = self._done, None
        if error is None:
            done(result)
        elif self._failed:
            self._failed(error)
        else:
            sys.excepthook(type(error), error, error.__traceback__)
        if not self.busy:
            self.busy_changed.emit(False)
