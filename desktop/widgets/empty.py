"""What a view shows while it has nothing: what it is for, and the first step."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from desktop.widgets.basics import button, column, label, row


class EmptyState(QWidget):
    """Each action is a button's text and what it does; the first is the main one."""

    def __init__(self, title: str, text: str = "", *actions: tuple[str, Callable[[], object]]) -> None:
        super().__init__()
        self.title, self.text = label(title, "title", wrap=True), label(text, "muted", wrap=True)
        self.buttons = [button(name, act, "" if at else "primary") for at, (name, act) in enumerate(actions)]
        for one in (self.title, self.text):
            one.setAlignment(Qt.AlignmentFlag.AlignCenter)
        middle = column(None, self.title, self.text, row(None, *self.buttons, None), None, gap=12)
        layout = row(None, None, margin=20)
        layout.insertLayout(1, middle, 3)
        self.setLayout(layout)

    def set_text(self, title: str, text: str = "") -> None:
        self.title.setText(title)
        self.text.setText(text)
