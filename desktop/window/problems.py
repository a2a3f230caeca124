"""The problems list, under every tab. One click on a problem goes to the cell that fixes it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QGuiApplication, QKeyEvent, QKeySequence, QMouseEvent, QPainter
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from desktop import figures, theme
from desktop.document import Document
from desktop.editing.notes import words_of
from desktop.widgets.basics import Segments, button, label, tooltip
from desktop.widgets.cards import Card
from desktop.widgets.export import export_report
from desktop.widgets.stale import Veil
from desktop.widgets.table.model import Index
from pricing.book.sheets import SHEETS
from pricing.language import mark, tr
from pricing.problems import SEVERITIES, Problem
from pricing.reports.problem_table import problem_table
from pricing.reports.report import Report

COUNTS = {"error": mark("Errors: {count}"), "warning": mark("Warnings: {count}"), "notice": mark("Notices: {count}")}
_ROOT = QModelIndex()
_WRAPPED = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
_PADDING = 4


def can_fix(problem: Problem) -> bool:
    return problem.place.sheet in SHEETS or problem.id is not None


class _Model(QAbstractListModel):
    problems: Sequence[Problem] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.problems)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return str(self.problems[index.row()])
        return tooltip(str(self.problems[index.row()])) if role == Qt.ItemDataRole.ToolTipRole else None


class _Line(QStyledItemDelegate):
    """Sign, instrument, the words, and on the right the place and any remedy that takes one click."""

    def __init__(self, view: "ProblemList") -> None:
        super().__init__(view)
        self._view = view

    def areas(self, area: QRect) -> tuple[QRect, QRect, QRect]:
        """Of the instrument, the words and the links."""
        digit = self._view.fontMetrics().horizontalAdvance("0")
        inner = area.adjusted(26, _PADDING, -8, -_PADDING)
        name, links = 17 * digit, min(44 * digit, inner.width() // 3)
        return (
            inner.adjusted(0, 0, name - inner.width(), 0),
            inner.adjusted(name + 8, 0, -links - 12, 0),
            inner.adjusted(inner.width() - links, 0, 0, 0),
        )

    def action_area(self, area: QRect) -> QRect:
        return self.areas(area)[2].adjusted(0, self._view.fontMetrics().height(), 0, _PADDING)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        problem, metrics = self._view.problems[index.row()], self._view.fontMetrics()
        words = self.areas(QRect(0, 0, self._view.viewport().width(), 10_000))[1]
        least = metrics.height() * (2 if problem.code == "no_premium" else 1)
        return QSize(
            1, max(metrics.boundingRect(words, _WRAPPED, words_of(problem)).height(), least) + 2 * _PADDING + 1
        )

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        problem, area = self._view.problems[index.row()], option.rect
        name, words, links = self.areas(area)
        painter.save()
        if option.state & (QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_MouseOver):
            painter.fillRect(area, theme.colour("accent_soft"))
        painter.fillRect(area.left(), area.bottom(), area.width(), 1, theme.colour("grid"))
        painter.setPen(theme.colour(problem.severity))
        painter.drawText(area.adjusted(7, _PADDING, 0, 0), _WRAPPED, theme.SIGNS[problem.severity])
        painter.setPen(theme.colour("text"))
        painter.drawText(words, _WRAPPED, words_of(problem))
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop
        painter.setPen(theme.colour("accent" if can_fix(problem) else "muted"))
        place = str(replace(problem.place, file=None)) or str(problem.place)
        painter.drawText(links, right, option.fontMetrics.elidedText(place, Qt.TextElideMode.ElideLeft, links.width()))
        painter.setFont(theme.bold(option.font))
        if problem.code == "no_premium":
            painter.drawText(self.action_area(area), right, tr("Agree a premium…"))
        painter.setPen(theme.colour("text"))
        shown = QFontMetrics(painter.font()).elidedText(problem.id or "", Qt.TextElideMode.ElideRight, name.width())
        painter.drawText(name, Qt.AlignmentFlag.AlignTop, shown)
        painter.restore()


class ProblemList(QListView):
    chosen = Signal(object)
    premium_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self.line = _Line(self)
        self.setModel(self._model)
        self.setItemDelegate(self.line)
        self.setLayoutMode(QListView.LayoutMode.Batched)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName(tr("Problems"))
        self.setMinimumHeight(30)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        theme.set_role(self, "bare")

    @property
    def problems(self) -> Sequence[Problem]:
        return self._model.problems

    def set_problems(self, problems: Sequence[Problem]) -> None:
        if problems != self.problems:
            scrolled = self.verticalScrollBar().value()
            self._model.beginResetModel()
            self._model.problems = problems
            self._model.endResetModel()
            self.verticalScrollBar().setValue(scrolled)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point = event.position().toPoint()
        index = self.indexAt(point)
        if index.isValid() and event.button() == Qt.MouseButton.LeftButton:
            self._choose(index, self.line.action_area(self.visualRect(index)).contains(point))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if index.isValid() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(index, bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        elif index.isValid() and event.matches(QKeySequence.StandardKey.Copy):
            QGuiApplication.clipboard().setText(str(self.problems[index.row()]))
        else:
            super().keyPressEvent(event)

    def _choose(self, index: QModelIndex, action: bool) -> None:
        problem = self.problems[index.row()]
        (self.premium_chosen if action and problem.code == "no_premium" else self.chosen).emit(problem)


class ProblemsPanel(Card):
    """`counted` comes after `problems` and `counts` have changed."""

    counted = Signal()
    close_requested = Signal()

    def __init__(self, document: Document) -> None:
        self.list = ProblemList()
        super().__init__(tr("Problems"), self.list, margin=6)
        self._document = document
        self._visited: Problem | None = None
        self._visited_at = 0
        self.problems: list[Problem] = []
        self.counts: Counter[str] = Counter()
        self.kinds = Segments({"all": tr("All"), **dict.fromkeys(COUNTS, "")})
        self._none = label("", "good")
        self.head.setContentsMargins(6, 0, 0, 0)
        self.head.insertWidget(1, self.kinds)
        self.head.insertWidget(2, self._none)
        self.head.addWidget(button(tr("Export…"), self._export, "link"))
        self.head.addWidget(button(tr("Hide"), self.close_requested.emit, "link"))
        Veil(self.list, document.stale_changed, says=False)
        self.kinds.chosen.connect(self._list)
        self.list.chosen.connect(document.fix_requested)
        self.list.premium_chosen.connect(self._agree_premium)
        for signal in (document.valued, document.loaded, document.failed):
            signal.connect(self._follow)

    def go_to_next(self) -> None:
        """Each call goes to the place of another problem, worst first. Fixing one does not start the round again."""
        if fixable := [problem for problem in self.problems if can_fix(problem)]:
            # A problem that was fixed has left its place to the next.
            self._visited_at = fixable.index(self._visited) + 1 if self._visited in fixable else self._visited_at
            self._visited_at %= len(fixable)
            problem = self._visited = fixable[self._visited_at]
            if problem in self.list.problems:
                self.list.setCurrentIndex(self.list.model().index(self.list.problems.index(problem), 0))
            self._document.fix_requested.emit(problem)

    def _follow(self) -> None:
        valuation, order = self._document.valuation, list(SEVERITIES)
        problems = sorted(valuation.problem_list, key=lambda one: order.index(one.severity)) if valuation else []
        self.problems = problems
        if valuation is None:
            self._visited, self._visited_at = None, 0
        self.counts = Counter(problem.severity for problem in problems)
        for severity, text in COUNTS.items():
            self.kinds.buttons[severity].setText(tr(text, count=figures.figure(self.counts[severity], 0)))
        self._none.setText(f"{theme.SIGNS['good']} {tr('No problems')}" if valuation and not problems else "")
        self._list()
        self.counted.emit()

    def _list(self) -> None:
        kind = self.kinds.current
        self.list.set_problems([problem for problem in self.problems if kind in ("all", problem.severity)])

    def _agree_premium(self, problem: Problem) -> None:
        from desktop.editing.overrides import agree_premium

        agree_premium(self, self._document, problem)

    def _export(self) -> None:
        export_report(self, Report(tr("Problems"), str(self._document.date), [problem_table(self.list.problems)]))
