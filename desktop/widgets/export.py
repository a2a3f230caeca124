"""Ask where to write something, write it off the UI thread, and say how it went."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMainWindow, QMessageBox, QWidget

from desktop.settings import recall, remember
from desktop.widgets.basics import choose, refuse
from desktop.widgets.progress import wait_for
from pricing.language import mark, tr
from pricing.problems import AliquotError
from pricing.reports.report import Report

FILE_KINDS = {
    "xlsx": mark("Excel workbook"),
    "pdf": mark("PDF document"),
    "csv": mark("CSV table"),
    "json": mark("JSON data"),
    "png": mark("PNG picture"),
    "aliquot": mark("Aliquot workspace"),
}
REPORT_KINDS = ("xlsx", "pdf", "csv", "json")


def export_report(parent: QWidget, report: Report, kinds: Sequence[str] = REPORT_KINDS) -> Path | None:
    """Write a report to a file of the user's choice. None if they cancelled or it failed."""

    def write(path: Path) -> None:
        from pricing.files.writing import write_report

        write_report(report, path)

    return export(parent, report.title, kinds, write)


def export(parent: QWidget, name: str, kinds: Sequence[str], write: Callable[[Path], object]) -> Path | None:
    """Ask for a file with one of the extensions in `kinds`, and `write` it."""
    path = ask_where(parent, name, kinds)
    return path if path and write_file(parent, path, write) else None


def write_file(parent: QWidget, path: Path, write: Callable[[Path], object]) -> bool:
    try:
        wait_for(parent, tr("Writing {file}…", file=path.name), lambda: write(path), can_cancel=False)
    except (AliquotError, OSError) as error:
        refuse(parent, tr("{file} was not written", file=path.name), str(error))
        return False
    announce(parent, tr("Written: {file}", file=path))
    return True


def ask_where(parent: QWidget, name: str, kinds: Sequence[str], folder: Path | None = None) -> Path | None:
    """A file to write, ending in one of `kinds`. The user has agreed to replace it if it exists."""
    filters = {f"{tr(FILE_KINDS[kind])} (*.{kind})": kind for kind in kinds}
    stem = re.sub(r'[\\/:*?"<>|\s]+', " ", name).strip(" .")[:100] or "Aliquot"
    start = (folder or Path(recall("folders/export", str(Path.home())))) / f"{stem}.{kinds[0]}"
    typed, chosen = QFileDialog.getSaveFileName(parent, tr("Save as"), str(start), ";;".join(filters))
    if not typed:
        return None
    path, kind = Path(typed), filters.get(chosen, kinds[0])
    if path.suffix.lower()[1:] not in kinds:
        path = path.with_name(f"{path.name}.{kind}")
    elif path.name == start.name:
        path = path.with_suffix(f".{kind}")  # Some dialogs keep the proposed name when the kind changes.
    if path != Path(typed) and path.exists() and not may_replace(parent, path):
        return None
    remember("folders/export", str(path.parent))
    return path


def may_replace(parent: QWidget, path: Path) -> bool:
    question = tr("{file} already exists.", file=path)
    return choose(parent, question, {tr("Replace"): QMessageBox.ButtonRole.DestructiveRole}) is not None


def announce(widget: QWidget, text: str) -> None:
    """A passing word in the status bar of the widget's window."""
    window = widget.window()
    if isinstance(window, QMainWindow):
        window.statusBar().showMessage(text, 8000)
