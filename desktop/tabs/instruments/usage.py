"""What refers to an instrument, a fund or an issuer, and the question before it is deleted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from desktop import figures
from desktop.document import Document
from desktop.editing import records
from desktop.widgets.basics import message_box
from desktop.widgets.export import announce
from pricing.book.book import Book
from pricing.language import tr

_MOST_NAMED = 4


def usage(book: Book, sheet_name: str, row: int) -> list[tuple[str, str]]:
    """Each sheet that refers to the row, with how many of its rows do, and whose they are."""
    lines = []
    for reference in records.references(book, sheet_name, row):
        sheet = book[reference.sheet]
        told_by = [name for name in ("fund" if reference.is_part else "id", *sheet.spec.key) if name in sheet.spec]
        by = next((name for name in told_by if name not in (reference.column, "date", "from")), None)
        names = sheet.labels(by).take(reference.rows).distinct() if by and sheet.spec[by].required else []
        listed = ", ".join(names[:_MOST_NAMED]) + (", …" if len(names) > _MOST_NAMED else "")
        count = figures.figure(len(reference.rows), 0)
        lines.append((tr(sheet.spec.label), f"{count} ({listed})" if names else count))
    return lines


def delete(parent: QWidget, document: Document, sheet_name: str, row: int) -> None:
    """At once when nothing refers to it; otherwise after saying what does."""
    book = document.book
    name, lines = records.name_of(book, sheet_name, row), usage(book, sheet_name, row)
    title = tr("Delete {name}", name=name)

    def do(with_parts: bool) -> None:
        if document.book is book:
            document.edit(title, records.deleted(book, sheet_name, row, with_parts))

    if not lines:
        do(False)
        announce(parent, tr("{name} was deleted. Nothing referred to it; Undo brings it back.", name=name))
        return
    listed = "\n".join(f"• {sheet}: {rows}" for sheet, rows in lines)
    text = tr("These rows refer to {name}. Those that stay will be marked as problems.", name=name)
    box = message_box(parent, QMessageBox.Icon.Question, title, f"{text}\n\n{listed}")
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    Role = QMessageBox.ButtonRole
    if any(reference.is_part for reference in records.references(book, sheet_name, row)):
        whole = box.addButton(tr("Delete with its positions, prices and overrides"), Role.DestructiveRole)
        whole.clicked.connect(lambda: do(True))
    box.addButton(tr("Delete it alone"), Role.DestructiveRole).clicked.connect(lambda: do(False))
    box.setDefaultButton(box.addButton(tr("Cancel"), Role.RejectRole))
    box.open()
