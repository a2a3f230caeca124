"""File > Export."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from desktop.background import Cancelled
from desktop.document import Document
from desktop.settings import recall
from desktop.tabs.tab import Tab
from desktop.widgets.basics import refuse
from desktop.widgets.export import REPORT_KINDS, export, may_replace, write_file
from pricing.files import writing
from pricing.language import tr
from pricing.problems import Problem


def valuation_workbook(parent: QWidget, document: Document, name: str) -> None:
    if valuation := document.valuation:
        fund, remarks = document.fund, list[Problem]()

        def write(path: Path) -> None:
            remarks.extend(writing.write_valuation(valuation, path, fund))

        if (path := export(parent, _dated(document, name), ["xlsx"], write)) and remarks:
            refuse(parent, tr("Written: {file}", file=path.name), "\n".join(map(str, remarks)))


def valuation_pdf(parent: QWidget, document: Document, name: str) -> None:
    if valuation := document.valuation:
        fund = document.fund
        export(parent, _dated(document, name), ["pdf"], lambda path: writing.write_report(valuation.report(fund), path))


def tab_report(parent: QWidget, tab: Tab | None) -> None:
    try:
        report = tab.report() if tab else None
    except Cancelled:
        return
    if tab and report:
        export(parent, report.title, REPORT_KINDS, lambda path: tab.write(report, path))
    else:
        refuse(parent, tr("Export"), tr("This tab has no report to export now."))


def book_workbook(parent: QWidget, document: Document, name: str) -> None:
    # Never the name that the book was read from, so that one careless Enter cannot offer to replace it.
    book = document.book
    export(parent, f"{name} {document.date}", ["xlsx"], lambda path: writing.write_book(book, path))


def book_folder(parent: QWidget, document: Document) -> None:
    start = recall("folders/export", str(Path.home()))
    if name := QFileDialog.getExistingDirectory(parent, tr("Choose an empty folder for the CSV files"), start):
        folder, book = Path(name), document.book
        existing = next(folder.glob("*.csv"), None)
        if existing is None or may_replace(parent, existing):
            write_file(parent, folder, lambda path: writing.write_book(book, path))


def template(parent: QWidget) -> None:
    export(parent, tr("Aliquot template"), ["xlsx"], writing.write_template)


def _dated(document: Document, name: str) -> str:
    return tr("Valuation {name} {date}", name=document.fund or name, date=document.date)
