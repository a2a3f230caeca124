"""Working the window as a user does: keys go to whatever has the focus."""

from contextlib import contextmanager

from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

CTRL = Qt.KeyboardModifier.ControlModifier
_KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return, "\x1b": Qt.Key.Key_Escape}


def shown(qtbot, widget):
    qtbot.addWidget(widget)
    widget.resize(1366, 700)
    with qtbot.waitActive(widget):
        widget.show()
        widget.activateWindow()
    return widget


def press(key, modifier=Qt.KeyboardModifier.NoModifier):
    QTest.keyClick(QApplication.activePopupWidget() or QApplication.focusWidget(), key, modifier)
    QApplication.processEvents()


def keys(text):
    for char in text:
        press(_KEYS.get(char, char))


def valued(qtbot, document):
    qtbot.waitUntil(lambda: not document.stale and document.valuation is not None, timeout=30_000)
    return document.valuation


@contextmanager
def locale(name):
    before = QLocale()
    QLocale.setDefault(QLocale(name))
    try:
        yield
    finally:
        QLocale.setDefault(before)
