"""What the window's menus and drops call. Files are read off the UI thread."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QMessageBox, QWidget

from desktop.background import Cancelled
from desktop.document import Document
from desktop.importing.dialog import ImportDialog
from desktop.importing.published import PublishedDialog
from desktop.importing.review import ReviewDialog, counts_text, question, readings
from desktop.widgets.basics import message_box, refuse
from desktop.widgets.export import announce
from desktop.widgets.progress import wait_for
from pricing.book.book import Book
from pricing.files.reading import Ambiguous, read_book
from pricing.files.reading.conventions import Hints
from pricing.files.reading.importing.plan import Plan
from pricing.files.reading.publishers import Published, read_published
from pricing.language import tr
from pricing.problems import AliquotError

T = TypeVar("T")


def open_book(parent: QWidget, path: Path) -> Book | None:
    """None when the file was refused, which has been said, or the user gave up."""

    def read(hints: Hints) -> Book:
        return read_book(path, decimal=hints.decimal, day_first=hints.day_first)

    return attempt(parent, tr("Reading {file}…", file=path.name), tr("The book was not opened"), read)


def import_file(parent: QWidget, document: Document, path: Path) -> None:
    """Add a publisher's file, or any other through the import dialog, as one step of undo."""
    text = tr("Reading {file}…", file=path.name)
    found = attempt(parent, text, tr("The file was not imported"), partial(read_published, path))
    if isinstance(found, Published):
        _add_published(parent, document, found)
    elif found:
        _review(parent, document, ImportDialog(parent, document, found))


def download_rates(parent: QWidget, document: Document, publisher: str) -> None:
    """Add the rates of "ECB" or "CNB" for the valuation date."""
    from pricing.files.reading.publishers import download

    publisher, date = publisher.upper(), document.date
    text = tr("Downloading the rates of the {publisher}…", publisher=publisher)
    title = tr("The rates were not downloaded")
    if found := attempt(parent, text, title, lambda _: download.download_rates(publisher, date, dt.date.today())):
        _add_published(parent, document, found)


def _add_published(parent: QWidget, document: Document, published: Published) -> None:
    """Rates that only add to the book need no review."""
    if not published.needs_id:
        book, text = document.book, tr("Reading {file}…", file=published.file)
        plan = attempt(parent, text, tr("The file was not imported"), lambda _: published.plan(book))
        if plan is None:
            return
        if not plan.count("changed") and not plan.count("rejected"):
            _apply(parent, document, plan)
            return
    _review(parent, document, PublishedDialog(parent, document, published))


def _review(parent: QWidget, document: Document, dialog: ReviewDialog) -> None:
    if dialog.exec() and dialog.plan:
        _apply(parent, document, dialog.plan)
    dialog.deleteLater()


def _apply(parent: QWidget, document: Document, plan: Plan) -> None:
    if plan.changes_book:
        document.edit(tr("Import {file}", file=plan.file), plan.book)
    announce(parent, f"{plan.file}    {counts_text(plan)}")


def attempt(parent: QWidget, waiting: str, refusal: str, work: Callable[[Hints], T]) -> T | None:
    """Run `work` again with each answer that it needs."""
    hints = Hints()
    while True:
        try:
            return wait_for(parent, waiting, partial(work, hints))
        except Ambiguous as doubt:
            answer = _ask(parent, doubt)
            if answer is None:
                return None
            hints = replace(hints, **doubt.settled(answer))
        except AliquotError as error:
            refuse(parent, refusal, str(error))
            return None
        except Cancelled:
            return None


def _ask(parent: QWidget, doubt: Ambiguous) -> str | bool | None:
    note = tr("Your answer holds wherever the file leaves this open.")
    box = message_box(parent, QMessageBox.Icon.Question, tr("Which is meant?"), f"{question(doubt)}\n\n{note}")
    buttons = {
        answer: box.addButton(text, QMessageBox.ButtonRole.AcceptRole) for answer, text in readings(doubt).items()
    }
    box.setDefaultButton(box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return next((answer for answer, button in buttons.items() if button is box.clickedButton()), None)
