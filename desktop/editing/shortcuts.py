"""Keys that work only while the focus is inside one widget."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget


def bind(widget: QWidget, keys: str | QKeySequence.StandardKey, act: Callable[[], object]) -> None:
    shortcut = QShortcut(QKeySequence(keys), widget)
    # PySide ignores a context given to the constructor beside a callable, and the key would serve the whole window.
    shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    shortcut.activated.connect(act)
