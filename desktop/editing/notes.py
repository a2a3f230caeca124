"""A problem in words: under a field, in a tooltip, at the foot of a table."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QPushButton, QWidget

from desktop import theme
from desktop.widgets.basics import button, label, row
from pricing.problems import SEVERITIES, Problem


def worst(problems: Sequence[Problem]) -> Problem | None:
    return min(problems, key=lambda problem: list(SEVERITIES).index(problem.severity), default=None)


def words_of(problem: Problem) -> str:
    return f"{problem.message} {problem.remedy}".strip()


def in_words(problem: Problem) -> str:
    return f"{theme.SIGNS[problem.severity]} {words_of(problem)}"


class Note(QWidget):
    """The problem of one field; hidden while it has none."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.message = label(wrap=True)
        self.message.setMinimumWidth(1)
        self.fixes: dict[str, QPushButton] = {}
        self._row = row()
        self._row.addWidget(self.message, 1)
        self.setLayout(self._row)
        self.hide()

    def offer(self, code: str, text: str, fix: Callable[[], object]) -> None:
        """A button beside problems of that code."""
        self.fixes[code] = button(text, fix, "link")
        self._row.addWidget(self.fixes[code])

    def show_problem(self, problem: Problem | None) -> None:
        self.message.setText(in_words(problem) if problem else "")
        if problem:
            theme.set_role(self.message, problem.severity)
            for code, fix in self.fixes.items():
                fix.setVisible(code == problem.code)
        self.setVisible(problem is not None)
