"""Long work shows progress and can be cancelled."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from desktop.background import Background, Cancelled
from desktop.widgets.basics import button, column, label, row
from pricing.language import tr

T = TypeVar("T")
PATIENCE_MS = 250
_STEPS = 1000


class Progress(QWidget):
    """A bar and a Cancel button that appear while `background` is busy for more than a moment."""

    cancelled = Signal()

    def __init__(self, background: Background, text: str = "") -> None:
        super().__init__()
        self._background = background
        self.text = label(text, "muted")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setMinimumWidth(110)
        self.cancel_button = button(tr("Cancel"), self.cancel, "link")
        self.setLayout(row(self.text, self.bar, self.cancel_button))
        self._timer = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._timer.timeout.connect(self.show)
        background.busy_changed.connect(self._set_busy)
        background.progressed.connect(self._advance)
        self._set_busy(background.busy)

    def cancel(self) -> None:
        self._background.cancel()
        self.cancelled.emit()

    def _set_busy(self, busy: bool) -> None:
        self.hide()
        self.bar.setRange(0, 0)
        if busy:
            self._timer.start()
        else:
            self._timer.stop()

    def _advance(self, done: int, total: int) -> None:
        self.bar.setRange(0, _STEPS)
        self.bar.setValue(_STEPS * done // max(total, 1))


def wait_for(parent: QWidget, text: str, work: Callable[[], T], can_cancel: bool = True) -> T:
    """The result of `work`, run off the UI thread while the window paints but takes no input.

    Raises what `work` raised, or Cancelled. Cancelled work runs on unseen, so it must change nothing.
    """
    dialog = _Waiting(parent, text, can_cancel)
    background, loop = Background(dialog), QEventLoop(dialog)
    results: list[T] = []
    errors: list[Exception] = []
    background.busy_changed.connect(loop.quit)
    background.run(work, results.append, errors.append)
    QTimer.singleShot(PATIENCE_MS, loop, loop.quit)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if background.busy:
        background.busy_changed.connect(dialog.accept)
        dialog.exec()
    background.cancel()
    dialog.deleteLater()
    if not results:
        raise errors[0] if errors else Cancelled
    return results[0]


class _Waiting(QDialog):
    def __init__(self, parent: QWidget, text: str, can_cancel: bool) -> None:
        super().__init__(parent)
        self._can_cancel = can_cancel
        self.setWindowTitle("Aliquot")
        self.setWindowFlag(Qt.WindowType.WindowCloseButtonHint, can_cancel)
        self.setMinimumWidth(340)
        layout = column(label(text, wrap=True), QProgressBar(minimum=0, maximum=0), margin=18, gap=12)
        if can_cancel:
            layout.addLayout(row(None, button(tr("Cancel"), self.reject)))
        self.setLayout(layout)

    def reject(self) -> None:
        if self._can_cancel:
            super().reject()
