"""The line in which one cell is typed, in a table or in a form."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QStyle, QStyleOption, QWidget

from pricing.book.declaration import Column

_ARROW = 18
_TABS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class CellEdit(QLineEdit):
    """With `offer`, it completes what is typed and has a drop-down list (Alt+Down or F4)."""

    entered = Signal()

    def __init__(
        self, column: Column | None, offer: Callable[[], list[str]] | None = None, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self._choices = column.choices if column else ()
        self._offer = offer
        self._texts = QStringListModel(self)
        self._completer = QCompleter(self._texts, self)
        if offer:
            self._completer.setWidget(self)
            self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            self._completer.setFilterMode(Qt.MatchFlag.MatchContains)
            self._completer.setMaxVisibleItems(12)
            self._completer.activated.connect(self._take)
            self.textEdited.connect(self._complete)
            self.setTextMargins(0, 0, _ARROW - 4, 0)

    @property
    def listing(self) -> bool:
        """Whether the list is open."""
        return self._offer is not None and QApplication.activePopupWidget() is self._completer.popup()

    def entry(self) -> str:
        """The text; in a closed list, the one choice that starts so."""
        text = self.text().strip()
        fitting = [choice for choice in self._choices if choice.lower().startswith(text.lower())]
        return fitting[0] if text and len(fitting) == 1 else text

    def drop_down(self) -> None:
        if self._offer:
            self._texts.setStringList(self._offer())
            self._completer.setCompletionPrefix("")
            self._completer.complete()

    def event(self, event: QEvent) -> bool:
        # An open list hands Tab over past every event filter, so the key is sent again once the list is shut.
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in _TABS
            and self._shut_list()
        ):
            QApplication.sendEvent(self, QKeyEvent(event.type(), event.key(), event.modifiers()))
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, alt = event.key(), bool(event.modifiers() & Qt.KeyboardModifier.AltModifier)
        if key == Qt.Key.Key_F4 or (alt and key == Qt.Key.Key_Down):
            self.drop_down()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()
            self._shut_list()
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if self._choices or event.position().x() > self.width() - _ARROW:
            self.drop_down()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._offer:
            option = QStyleOption()
            option.initFrom(self)
            option.rect.setRect(self.width() - _ARROW + 2, self.height() // 2 - 5, 10, 10)
            with QPainter(self) as painter:
                self.style().drawPrimitive(QStyle.PrimitiveElement.PE_IndicatorArrowDown, option, painter)

    def _complete(self, text: str) -> None:
        if self._offer and (len(text) <= 1 or not self._texts.rowCount()):
            self._texts.setStringList(self._offer())
        self._completer.setCompletionPrefix(text)
        if text and self.hasFocus():
            self._completer.complete()
        elif popup := self._completer.popup():
            popup.hide()

    def _shut_list(self) -> bool:
        """Take the line that is picked in the list, if any. False when the list was not open."""
        popup = self._completer.popup() if self._offer else None
        if not popup or not popup.isVisible():
            return False
        if popup.selectionModel().hasSelection():
            self.setText(popup.currentIndex().data())
            self.textEdited.emit(self.text())
        popup.hide()
        return True

    def _take(self, text: str) -> None:
        self.setText(text)
        self.entered.emit()
