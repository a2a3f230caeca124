"""The part that every import shares: what would be added, changed and rejected, and the button that does it."""

import datetime as dt
from collections.abc import Callable

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QDialog, QWidget

from desktop import figures
from desktop.background import Background
from desktop.editing.notes import words_of
from desktop.widgets.basics import Banner, ElidedLabel, bind, button, column, row
from desktop.widgets.progress import Progress
from desktop.widgets.table_view import TableView
from pricing.files.reading import Ambiguous
from pricing.files.reading.importing.plan import OUTCOMES, Plan
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports.table import Table

_TONES = {"rejected": "error", "removed": "warning", "changed": "notice", "added": "good"}


def counts_text(plan: Plan) -> str:
    counts = {outcome: plan.count(outcome) for outcome in ("added", "changed", "removed", "unchanged", "rejected")}
    shown = {outcome: count for outcome, count in counts.items() if count or outcome != "removed"}
    return "    ".join(f"{tr(OUTCOMES[outcome])}: {figures.figure(count, 0)}" for outcome, count in shown.items())


def question(doubt: Ambiguous) -> str:
    return tr("What does “{text}” mean? ({place})", text=doubt.text, place=doubt.place)


def readings(doubt: Ambiguous) -> dict[str | bool, str]:
    """Each answer in words that cannot be misread themselves."""
    if doubt.option == "decimal":
        return {
            mark: tr("{figure} (a whole number)", figure=text)
            if mark not in doubt.text
            else tr("{figure} (with decimals)", figure=QLocale().toString(float(text), "f", 4))
            for mark, text in ((str(mark), text) for mark, text in doubt.readings.items())
        }
    dates = {answer: dt.date.fromisoformat(text) for answer, text in doubt.readings.items()}
    return {answer: f"{date.day} {QLocale().monthName(date.month)} {date.year}" for answer, date in dates.items()}


class ReviewDialog(QDialog):
    """`plan` is what Import will do; None while it is being worked out, or cannot be."""

    def __init__(self, parent: QWidget, file: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Import {file}", file=file))
        self.plan: Plan | None = None
        self._planning = Background(self)
        self.banner = Banner()
        self.counts = ElidedLabel("", "heading")
        self.rows = TableView(tools=False, identity=(), placeholder=tr("Nothing would change."))
        self.outcome = QWidget()
        layout = column(self.banner, self.counts, gap=6)
        layout.addWidget(self.rows, 1000)
        layout.addStretch(1)
        self.outcome.setLayout(layout)
        self.import_button = button(tr("Import"), self.accept, "primary")
        cancel = button(tr("Cancel"), self.reject)
        for one in (self.import_button, cancel):
            one.setAutoDefault(False)
        self.buttons = row(None, Progress(self._planning), self.import_button, cancel)
        # Enter alone ends an entry in a field, and must not import.
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            bind(self, keys, self.import_button.click)
        self.import_button.setToolTip("Ctrl+Enter")
        self.finished.connect(self._planning.cancel)

    def work_out(self, work: Callable[[], Plan]) -> None:
        def with_details() -> tuple[Plan, Table]:
            plan = work()
            return plan, plan.details()

        self.hold()
        self._planning.run(with_details, self._show, self.show_failure)

    def hold(self) -> None:
        """The plan on screen no longer fits the choices."""
        self._planning.cancel()
        self.plan = None
        self.import_button.setEnabled(False)

    def show_failure(self, error: Exception) -> None:
        if not isinstance(error, AliquotError):
            raise error
        self.ask_for(str(error), "error")

    def ask_for(self, text: str, tone: str = "notice", *actions: tuple[str, Callable[[], object]]) -> None:
        """Say what stands in the way of a plan."""
        self.hold()
        self.banner.tell(text, tone, *actions)
        self.counts.hide()
        self.rows.hide()

    def _show(self, result: tuple[Plan, Table]) -> None:
        self.plan, details = result
        tones = {tr(OUTCOMES[outcome]): tone for outcome, tone in _TONES.items()}
        self.rows.show()
        self.rows.set_table(details, [tones[text] for text in details.cells("outcome")])
        sheets = ", ".join(f"{one.old.name} +{figures.figure(len(one.added), 0)}" for one in self.plan.merges)
        self.counts.setText(counts_text(self.plan) + f"    ({sheets})" * (len(self.plan.merges) > 1))
        self.counts.show()
        notes = self.plan.notes
        tone = "warning" if any(note.severity != "notice" for note in notes) else "notice"
        self.banner.tell("  ".join(map(words_of, notes)), tone)
        self.import_button.setEnabled(self.plan.changes_book or self.plan.count("unchanged") > 0)
