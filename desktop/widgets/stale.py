"""Figures that are out of date look it."""

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer, SignalInstance
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from desktop import theme
from pricing.language import tr

# Work that ends sooner than this would only make the veil flicker.
PATIENCE_MS = 150


class Veil(QWidget):
    """Fades `widget`, which stays usable, while `stale_changed` last said True.

    For example `Veil(table, document.stale_changed)` or `Veil(plot, background.busy_changed)`.
    A QSplitter would take the veil for a pane, so veil its panes or its parent.
    """

    def __init__(self, widget: QWidget, stale_changed: SignalInstance | None = None, says: bool = True) -> None:
        super().__init__(widget)
        self._says = says
        self._timer = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._timer.timeout.connect(self._cover)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        if stale_changed is not None:
            stale_changed.connect(self.set_stale)

    def set_stale(self, stale: bool) -> None:
        if not stale:
            self._timer.stop()
            self.hide()
            self._veiled.removeEventFilter(self)
        elif self.isHidden() and not self._timer.isActive():
            self._timer.start()

    @property
    def _veiled(self) -> QWidget:
        return self.parentWidget() or self

    def _cover(self) -> None:
        self._veiled.installEventFilter(self)
        self.setGeometry(self._veiled.rect())
        self.raise_()
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self._veiled.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        mist = theme.colour("surface")
        mist.setAlpha(150)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), mist)
            if self._says:
                text = tr("Updating…")
                pill = QRectF(0, 0, self.fontMetrics().horizontalAdvance(text) + 28, self.fontMetrics().height() + 10)
                pill.moveCenter(QRectF(self.rect()).center())
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(theme.colour("border"))
                painter.setBrush(theme.colour("surface"))
                painter.drawRoundedRect(pill, pill.height() / 2, pill.height() / 2)
                painter.setPen(theme.colour("muted"))
                painter.drawText(pill, Qt.AlignmentFlag.AlignCenter, text)
