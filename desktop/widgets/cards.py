"""Cards: the white panels that hold a headline figure, a table or a plot."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QStackedWidget, QWidget

from desktop import theme
from desktop.widgets.basics import ElidedLabel, Segments, column, label, row


class Card(QFrame):
    """A panel with a caption. Add controls to the `head` row and content to the `body` column."""

    def __init__(self, title: str = "", content: QWidget | None = None, margin: int = 10) -> None:
        super().__init__()
        theme.set_role(self, "card")
        self.title = ElidedLabel(title, "caption")
        self.head = row(self.title, None)
        self.body = column(self.head, margin=margin, gap=4)
        self.setLayout(self.body)
        self.title.setVisible(bool(title))
        if content is not None:
            self.body.addWidget(content, 1)

    def set_title(self, title: str) -> None:
        self.title.setText(title)
        self.title.setVisible(bool(title))


class FigureCard(Card):
    """One headline figure, already in words, with a note under it."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.figure = label("–", "figure")
        self.figure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.note = ElidedLabel("", "muted")
        self.body.setContentsMargins(14, 9, 14, 9)
        self.body.setSpacing(0)
        self.body.addWidget(self.figure)
        self.body.addWidget(self.note)
        self.body.addStretch(1)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def set_figure(self, figure: str, note: str = "", tone: str = "muted") -> None:
        """`tone` colours the note: muted, good, notice, warning or error."""
        self.figure.setText(figure)
        self.note.setText(f"{theme.SIGNS[tone]} {note}" if note and tone in theme.SIGNS else note)
        theme.set_role(self.note, tone)


class Pages(Card):
    """A card that shows one of several pages."""

    def __init__(self, pages: Mapping[str, tuple[str, QWidget]]) -> None:
        self._stack = QStackedWidget()
        super().__init__("", self._stack)
        self._pages = {key: page for key, (_, page) in pages.items()}
        self.choice = Segments({key: title for key, (title, _) in pages.items()})
        self.head.insertWidget(0, self.choice)
        self.body.setContentsMargins(10, 7, 10, 5)
        self.body.setSpacing(6)
        for page in self._pages.values():
            self._stack.addWidget(page)
        self.choice.chosen.connect(lambda key: self._stack.setCurrentWidget(self._pages[key]))
