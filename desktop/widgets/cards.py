"""Cards: the white panels that hold a headline figure, a table or a plot."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from desktop import theme
from desktop.widgets.basics import ElidedLabel, column, label, row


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
