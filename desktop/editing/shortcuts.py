"""Keys that work only while the focus is inside one widget."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget


def claims_enter(event: QEvent) -> bool:
    """Accepts Qt's offer of the Enter key, so that no shortcut elsewhere in the window takes it from a cell."""
    offered = event.type() == QEvent.Type.ShortcutOverride
    if offered and isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
        event.accept()
        return True
    return False


def bind(widget: QWidget, keys: str | QKeySequence.StandardKey, act: Callable[[], object]) -> None:
    shortcut = QShortcut(QKeySequence(keys), widget)
    # PySide ignores a context given to the constructor beside a callable, and the key would serve the whole window.
    shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    shortcut.activated.connect(act)
