"""Turning a proposed risk premium into an override (Annex 16(5))."""

from PySide6.QtWidgets import QWidget

from desktop.document import Document
from desktop.editing.record_dialog import RecordDialog
from pricing.book.cells import parse_cell
from pricing.book.sheets import SHEETS
from pricing.language import tr
from pricing.problems import Problem


def agree_premium(parent: QWidget | None, document: Document, problem: Problem) -> RecordDialog:
    """For a problem with the code no_premium: opens a dialog that asks for the reason and who agreed."""
    spec = SHEETS["Overrides"]
    preset = {"from": document.date} | {name: parse_cell(spec[name], raw) for name, raw in problem.proposal}
    if preset.get("spread_bp") is None:
        text = tr("No premium can be proposed for {id}. Enter the one agreed with the depository.", id=preset["id"])
    else:
        text = tr("Record the premium of {id} that the depository has agreed to.", id=preset["id"])
    columns = [spec["spread_bp"].needed, spec["agreed_by"].needed, spec["reason"], spec["from"], spec["to"]]
    title = tr("Agree the premium")
    dialog = RecordDialog(parent, document, title, f"{problem.message}\n\n{text}", "Overrides", columns, preset)
    dialog.open()
    return dialog
