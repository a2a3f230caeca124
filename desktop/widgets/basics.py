"""Small parts that every tab lays out the same way. Labels made here never read their text as markup."""

from collections.abc import Callable, Mapping
from html import escape

from PySide6.QtCore import QByteArray, QSize, Qt, Signal
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from desktop import theme
from desktop.settings import recall, remember
from pricing.language import tr

GAP = 8
MARGIN = 10


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    return theme.set_role(made, role)


def button(text: str, clicked: Callable[[], object], role: str = "") -> QPushButton:
    made = QPushButton(text)
    made.clicked.connect(lambda: clicked())
    return theme.set_role(made, role)


def bind(widget: QWidget, keys: str | QKeySequence.StandardKey, act: Callable[[], object]) -> None:
    """Keys that work only while the focus is inside `widget`."""
    shortcut = QShortcut(QKeySequence(keys), widget)
    # PySide ignores a context given to the constructor beside a callable, and the key would serve the whole window.
    shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    shortcut.activated.connect(act)


def tooltip(text: str) -> str:
    """A tooltip that shows `text` literally, and wraps."""
    return f"<qt>{escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    """`text` for a menu or a button, where a single ampersand would vanish."""
    return text.replace("&", "&&")


def row(*parts: QWidget | QLayout | None, margin: int = 0, gap: int = GAP) -> QHBoxLayout:
    """Parts side by side; None is a stretch."""
    layout = QHBoxLayout()
    _fill(layout, parts, margin, gap)
    return layout


def column(*parts: QWidget | QLayout | None, margin: int = 0, gap: int = GAP) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts, margin, gap)
    return layout


def _fill(layout: QBoxLayout, parts: tuple[QWidget | QLayout | None, ...], margin: int, gap: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def give_way(layout: QLayout, room: int, *parts: QWidget) -> None:
    """Hide as many of `parts`, first to last, as it takes for the rest of the layout to have the width it wants."""
    wanted = layout.sizeHint().width()
    widths = [part.sizeHint().width() + layout.spacing() for part in parts]
    wanted += sum(width for part, width in zip(parts, widths, strict=True) if part.isHidden())
    for part, width in zip(parts, widths, strict=True):
        part.setHidden(wanted > room)
        wanted -= width


def fit_screen(dialog: QWidget, width: int, height: int) -> None:
    """That size, or as much of it as the screen has beside a title bar."""
    room = dialog.screen().availableGeometry()
    dialog.resize(min(width, room.width() - 16), min(height, room.height() - 40))


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    """A message box, yet to be shown, that takes its text literally."""
    box = QMessageBox(icon, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def refuse(parent: QWidget | None, title: str, text: str) -> None:
    """Say why something was not done. It does not block."""
    box = message_box(parent, QMessageBox.Icon.Warning, title, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def choose(
    parent: QWidget | None, question: str, answers: Mapping[str, QMessageBox.ButtonRole], cancel: str = ""
) -> str | None:
    """The answer that the user clicked; None for Cancel. Enter never gives a destructive one."""
    box = message_box(parent, QMessageBox.Icon.Question, "Aliquot", question)
    buttons = {text: box.addButton(text, role) for text, role in answers.items()}
    leave = box.addButton(cancel or tr("Cancel"), QMessageBox.ButtonRole.RejectRole)
    safe = (buttons[text] for text, role in answers.items() if role == QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(next(safe, leave))
    box.setEscapeButton(leave)
    box.exec()
    box.deleteLater()
    return next((text for text, one in buttons.items() if one is box.clickedButton()), None)


class ElidedLabel(QLabel):
    """One line that gives way when there is no room, and then tells the whole in its tooltip."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        theme.set_role(self, role)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        fits = self.fontMetrics().horizontalAdvance(self.text()) <= area.width()
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        self.setToolTip("" if fits else tooltip(self.text()))
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment() | Qt.TextFlag.TextSingleLine, self.text() if fits else shown)


class Banner(QFrame):
    """A line of news across a view, with buttons for what can be done about it. Hidden while it has none."""

    def __init__(self) -> None:
        super().__init__()
        self.message = label(wrap=True)
        self.buttons: list[QPushButton] = []
        self._row = row()
        self._row.addWidget(self.message, 1)
        self._row.setContentsMargins(10, 5, 6, 5)
        self.setLayout(self._row)
        self.hide()

    def tell(self, text: str, tone: str = "notice", *actions: tuple[str, Callable[[], object]]) -> None:
        """`tone` is good, notice, warning or error. An empty text hides the banner."""
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self.buttons = [button(name, act) for name, act in actions]
        for new in self.buttons:
            self._row.addWidget(new)
        self.message.setText(f"{theme.SIGNS[tone]}  {text}")
        theme.set_role(self, f"banner-{tone}")
        self.setVisible(bool(text))


class Segments(QWidget):
    """A few choices side by side, one of which is on."""

    chosen = Signal(str)

    def __init__(self, choices: Mapping[str, str], current: str = "") -> None:
        super().__init__()
        self.buttons = {key: theme.set_role(QPushButton(text), "segment") for key, text in choices.items()}
        self._group = QButtonGroup(self)
        for one in self.buttons.values():
            one.setCheckable(True)
            self._group.addButton(one)
        self.setLayout(row(*self.buttons.values(), gap=0))
        self.choose(current if current in choices else next(iter(choices)))
        self._group.buttonToggled.connect(self._toggled)

    @property
    def current(self) -> str:
        return next(key for key, one in self.buttons.items() if one.isChecked())

    def choose(self, key: str) -> None:
        self.buttons[key].setChecked(True)

    def _toggled(self, _button: QPushButton, on: bool) -> None:
        if on:
            self.chosen.emit(self.current)


class Splitter(QSplitter):
    """Panes whose sizes are remembered under `name`. `shares` are their sizes at first, in any unit."""

    def __init__(self, name: str, *panes: QWidget, shares: tuple[int, ...] = (), vertical: bool = False) -> None:
        super().__init__(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
        self._key = f"splitters/{name}"
        self.setChildrenCollapsible(False)
        for pane in panes:
            self.addWidget(pane)
        if shares:
            self.setSizes([10_000 * share // sum(shares) for share in shares])
        self.restoreState(QByteArray.fromHex(recall(self._key, "").encode()))
        self.splitterMoved.connect(self._remember)

    def _remember(self) -> None:
        remember(self._key, bytes(self.saveState().data()).hex())
