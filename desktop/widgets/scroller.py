"""Room that scrolls only when it is too low for what it holds."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget


class Scroller(QScrollArea):
    """The content fills it. Qt's own resizing would give content with wrapped text all the height that it prefers."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content, self._least = content, 0
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(content)

    def set_least_height(self, height: int) -> None:
        self._least = height
        self._fill()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fill()
        super().resizeEvent(event)

    def _fill(self) -> None:
        self._content.resize(self.viewport().width(), max(self.viewport().height(), self._least))
