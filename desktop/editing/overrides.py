"""Turning what a problem proposes into an override, with the reason and who agreed."""

from PySide6.QtWidgets import QWidget

from desktop.document import Document
from desktop.editing.record_dialog import RecordDialog
from pricing.book.cells import parse_cell
from pricing.book.sheets import SHEETS
from pricing.language import tr
from pricing.problems import Problem


def asks_for_override(problem: Problem) -> bool:
    return problem.place.sheet == "Overrides" and bool(problem.proposal)


def agree(parent: QWidget | None, document: Document, problem: Problem) -> RecordDialog:
    """For a problem that `asks_for_override`: a premium, or else a price."""
    if problem.code == "no_premium":
        return agree_premium(parent, document, problem)
    return _ask(parent, document, problem, "price", tr("Agree the price"))


def agree_premium(parent: QWidget | None, document: Document, problem: Problem) -> RecordDialog:
    """Annex 16(5), for a problem with the code no_premium. The dialog is open when this returns."""
    return _ask(parent, document, problem, "spread_bp", tr("Agree the premium"))


def _ask(parent: QWidget | None, document: Document, problem: Problem, figure: str, title: str) -> RecordDialog:
    spec = SHEETS["Overrides"]
    preset = {"from": document.date} | {name: parse_cell(spec[name], raw) for name, raw in problem.proposal}
    columns = [spec["from"], spec["to"], spec[figure].needed, spec["reason"], spec["agreed_by"].needed]
    dialog = RecordDialog(parent, document, title, f"{problem.message} {problem.remedy}", spec.name, columns, preset)
    dialog.open()
    return dialog
