"""An unexpected error keeps the work, writes a log and shows a dialog. The application goes on."""

import platform
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox, QWidget

from desktop.background import Cancelled
from desktop.widgets.basics import message_box
from pricing.files.folders import user_folder
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.version import VERSION

_LARGEST_LOG = 1_000_000


class Failures(QObject):
    """`report` is the application's exception hook. `keep_work` says whether the unsaved work is safe."""

    _raised = Signal(object, object)

    def __init__(self, window: QWidget, keep_work: Callable[[], bool]) -> None:
        super().__init__(window)
        self._window, self._keep_work = window, keep_work
        self.box: QMessageBox | None = None
        # Queued, because the error may come from another thread or from the middle of painting.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            self._window.close()
        elif not isinstance(error, Cancelled):
            self._raised.emit(error, None if isinstance(error, AliquotError) else _log(error))

    def _show(self, error: BaseException, log: Path | None) -> None:
        if self.box is not None and self.box.isVisible():
            return  # An error that repeats must not bury the window in dialogs.
        if isinstance(error, AliquotError):
            self.box = message_box(self._window, QMessageBox.Icon.Warning, "Aliquot", str(error))
        else:
            lines = [
                tr("Aliquot could not finish that step: {cause}", cause=f"{type(error).__name__}: {error}"[:400]),
                tr("Your work is kept, and you can go on.") if self._keep_work() else tr("Save your work now."),
            ]
            if log:
                lines.append(tr("The details are in {file}.", file=log))
            self.box = message_box(self._window, QMessageBox.Icon.Critical, tr("Unexpected error"), "\n\n".join(lines))
            self.box.setStandardButtons(QMessageBox.StandardButton.Ok)
            if log:
                show = self.box.addButton(tr("Open the log"), QMessageBox.ButtonRole.ActionRole)
                show.clicked.connect(lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(log)))
        self.box.open()


def _log(error: BaseException) -> Path | None:
    with suppress(OSError):
        log = user_folder("logs") / "window.log"
        if log.exists() and log.stat().st_size > _LARGEST_LOG:
            log.replace(log.with_suffix(".old.log"))
        with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
            print(time.strftime("%Y-%m-%d %H:%M:%S"), f"Aliquot {VERSION},", platform.platform(), file=file)
            traceback.print_exception(error, file=file)
        return log
    return None
