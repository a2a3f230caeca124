"""What stays in view on every tab: the valuation date, the fund, and the NAV."""

import datetime as dt

from PySide6.QtCore import QDate, QEvent, Qt, Signal
from PySide6.QtGui import QTextCharFormat
from PySide6.QtWidgets import QComboBox, QDateEdit, QFrame, QTabBar, QToolButton, QWidget

from desktop import figures, theme
from desktop.document import Document
from desktop.funds import Headline, fund_title, headline, of_fund
from desktop.widgets.basics import GAP, MARGIN, column, give_way, label, row, tooltip
from desktop.widgets.stale import Veil
from pricing.conventions.dates import EARLIEST, LATEST
from pricing.language import tr

_FRIDAY = 4
# In widths of a digit: a narrower header sets its tabs closer.
_ROOMY = 160


class DateChooser(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.edit = QDateEdit()
        self.edit.setCalendarPopup(True)
        self.edit.setDisplayFormat("yyyy-MM-dd")
        self.edit.setKeyboardTracking(False)
        self.edit.setDateRange(_for_qt(EARLIEST), _for_qt(LATEST))
        self.edit.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 16))
        self.edit.setAccessibleName(tr("Valuation date"))
        self.edit.setToolTip(tr("Valuation date"))
        earlier = self._arrow("left", tr("Previous weekday"), -1)
        later = self._arrow("right", tr("Next weekday"), 1)
        self.setLayout(row(earlier, self.edit, later, gap=1))
        self._follow()
        self._grey_weekends()
        theme.on_change(self._grey_weekends)
        document.date_changed.connect(self._follow)
        self.edit.dateChanged.connect(self._chosen)

    def step(self, direction: int) -> None:
        date = self._document.date + dt.timedelta(direction)
        while date.weekday() > _FRIDAY:
            date += dt.timedelta(direction)
        self.edit.setDate(_for_qt(date))

    def _grey_weekends(self) -> None:
        look = QTextCharFormat()
        look.setForeground(theme.colour("muted"))
        for day in (Qt.DayOfWeek.Saturday, Qt.DayOfWeek.Sunday):
            self.edit.calendarWidget().setWeekdayTextFormat(day, look)

    def _arrow(self, icon: str, text: str, direction: int) -> QToolButton:
        arrow = theme.set_role(QToolButton(), "segment")
        arrow.setIcon(theme.icon(icon))
        arrow.setText(text)
        arrow.setToolTip(text)
        arrow.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        arrow.clicked.connect(lambda: self.step(direction))
        return arrow

    def _follow(self) -> None:
        self.edit.blockSignals(True)
        self.edit.setDate(_for_qt(self._document.date))
        self.edit.blockSignals(False)

    def _chosen(self, date: QDate) -> None:
        self._document.set_date(dt.date(date.year(), date.month(), date.day()))


class FundChooser(QComboBox):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._listed: list[tuple[str, str | None]] = []
        self.setAccessibleName(tr("Fund"))
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMinimumWidth(150)
        self.setMaximumWidth(300)
        self._follow()
        document.valued.connect(self._follow)
        document.fund_changed.connect(self._follow)
        self.currentIndexChanged.connect(lambda: document.set_fund(self.currentData()))

    def _follow(self) -> None:
        valuation = self._document.valuation
        records = valuation.fund_table.records() if valuation else ()
        listed = [(tr("All funds"), None), *((fund_title(one), one["fund"]) for one in records if one["fund"])]
        self.blockSignals(True)
        if listed != self._listed:
            self._listed = listed
            self.clear()
            for title, fund in listed:
                self.addItem(title, fund)
        self.setCurrentIndex(max(self.findData(self._document.fund), 0))
        self.blockSignals(False)


class NavDisplay(QWidget):
    """The NAV of the funds in view, and how far the last edit moved it."""

    painted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._last: tuple[object, Headline | None] = (None, None)
        self._before: tuple[object, Headline | None] = (None, None)
        self._step = document.steps
        self._room = 10_000
        # The caption and the amount in full, and for a narrow window.
        self._wordings = [("", "")]
        self.caption, self.amount, self.change = label("", "muted"), label("", "heading"), label()
        self.setLayout(row(self.change, self.caption, self.amount))
        Veil(self, document.stale_changed, says=False)
        for signal in (document.valued, document.fund_changed, document.loaded, document.failed):
            signal.connect(self._follow)

    def fit(self, room: int) -> None:
        """Take the longest wording that fits. A sum that is no NAV never stands without the words that say so."""
        self._room = room
        for caption, amount in self._wordings:
            self.caption.setText(caption)
            self.amount.setText(amount)
            wanted = self.caption.sizeHint().width() + self.amount.sizeHint().width() + 2 * GAP
            if wanted <= room:
                break
        self.change.setVisible(wanted + self.change.sizeHint().width() <= room)

    def _follow(self) -> None:
        valuation, fund = self._document.valuation, self._document.fund
        funds = of_fund(valuation.fund_table, fund) if valuation else None
        shown = headline(funds) if funds else None
        each = [_fund_line(one) for one in funds.records()] if funds else []
        self.setToolTip(tooltip("\n".join(each[:40])))
        if shown is None:
            lists = ("   ".join(each[:count] + ["…"] * (count < len(each))) for count in range(8, -1, -1))
            self._wordings = [(tr("NAV"), text) for text in lists] if each else [("", "")]
        elif shown.complete:
            amount = figures.cash(shown.amount, shown.currency)
            self._wordings = [(tr("NAV") if len(each) == 1 else tr("NAV of all funds"), amount), (tr("NAV"), amount)]
        else:
            sign, amount = theme.SIGNS["error"], figures.cash(shown.amount, shown.currency)
            self._wordings = [
                (f"{sign} {tr('Incomplete, no NAV. Valued so far')}", amount),
                (f"{sign} {tr('No NAV')}", ""),
            ]
        theme.set_role(self.caption, "error" if shown and not shown.complete else "muted")
        self._tell_change((fund, valuation and valuation.date, len(each)), shown)
        self.fit(self._room)
        # Painted now, before any tab takes its time over the new figures.
        if (parent := self.parentWidget()) and (layout := parent.layout()):
            layout.activate()
        self.repaint()
        self.painted.emit()

    def _tell_change(self, view: object, shown: Headline | None) -> None:
        # While a figure is typed, the change is from before its first key.
        if self._step != self._document.steps or view != self._last[0]:
            self._before = self._last
        self._step, self._last = self._document.steps, (view, shown)
        (last_view, last), change = self._before, 0.0
        if view == last_view and last and shown and last.complete and shown.complete:
            change = round(shown.amount - last.amount, 2) if last.currency == shown.currency else 0.0
        self.change.setText(("+" if change > 0 else "") + figures.cash(change) if change else "")
        theme.set_role(self.change, "good" if change > 0 else "error")


class Header(QFrame):
    """Two rows. In a narrow window the captions go and the tabs close up, so that nothing is cut short."""

    def __init__(
        self,
        menus: QWidget,
        date: QWidget,
        fund: QWidget,
        find: QWidget,
        tally: QWidget,
        tabs: QTabBar,
        nav: NavDisplay,
    ) -> None:
        super().__init__()
        self.setObjectName("header")
        self._tabs, self._nav = tabs, nav
        date_caption, fund_caption = label(tr("Valuation date"), "muted"), label(tr("Fund"), "muted")
        self._optional = fund_caption, date_caption, find
        self._top = row(menus, date_caption, date, fund_caption, fund, None, find, tally)
        self._top.setContentsMargins(2, 5, MARGIN, 0)
        bottom = row(tabs, None, nav)
        bottom.setContentsMargins(4, 0, MARGIN + 2, 0)
        self.setLayout(column(self._top, bottom, gap=1))

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            give_way(self._top, self.width(), *self._optional)
        if event.type() == QEvent.Type.Resize:
            tight = self.width() < _ROOMY * self.fontMetrics().horizontalAdvance("0")
            theme.set_role(self._tabs, "tight" if tight else "")
            # Setting the mode makes the bar measure its tabs again.
            self._tabs.setElideMode(self._tabs.elideMode())
            self._nav.fit(self.width() - self._tabs.sizeHint().width() - 2 * MARGIN - GAP)
        return handled


def _for_qt(date: dt.date) -> QDate:
    return QDate(date.year, date.month, date.day)


def _fund_line(record: dict[str, object]) -> str:
    nav = record["nav"]
    amount = figures.cash(nav, str(record["currency"])) if isinstance(nav, float) else tr("incomplete")
    return f"{record['fund']}: {amount}"
