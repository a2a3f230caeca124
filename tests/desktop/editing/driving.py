"""Working the window as a user does: keys go to whatever has the focus."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

CTRL = Qt.KeyboardModifier.ControlModifier
_KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return, "\x1b": Qt.Key.Key_Escape}


def press(key, modifier=Qt.KeyboardModifier.NoModifier):
    target = QApplication.activePopupWidget() or QApplication.focusWidget()
    assert target, "Nothing has the focus."
    QTest.keyClick(target, key, modifier)
    QApplication.processEvents()


def keys(text):
    for char in text:
        press(_KEYS.get(char, char))


def fill(form, **texts):
    """Type over fields of a form, leaving each with Tab."""
    for name, text in texts.items():
        form.focus(name)
        press(Qt.Key.Key_Backspace)
        keys(text)
        keys("\t")


def paste(text):
    QApplication.clipboard().setText(text)
    press("v", CTRL)


def dialog_of(qtbot, parent, kind):
    """The open dialog of that class, with the focus."""
    dialog = next(one for one in parent.findChildren(kind) if one.isVisible())
    dialog.activateWindow()
    qtbot.waitUntil(dialog.isActiveWindow)
    return dialog


def back_to(qtbot, widget):
    """With no window manager, the focus does not return by itself when a dialog closes."""
    widget.window().activateWindow()
    qtbot.waitUntil(widget.isActiveWindow)
