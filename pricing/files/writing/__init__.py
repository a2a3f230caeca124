"""Reports, books and valuations as files. Each library is imported only when its format is written."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from pricing.book.book import Book
from pricing.files.atomic import replacing
from pricing.language import tr
from pricing.problems import AliquotError, Problem
from pricing.reports.report import Report

if TYPE_CHECKING:
    from pricing.valuation import Valuation

REPORT_FORMATS = ("xlsx", "pdf", "csv", "json")
_NO_BOOK_FORMATS = (".xls", ".xlsm", ".xlsb", ".ods", ".csv", ".json", ".pdf", ".txt", ".zip", ".xml")


def report_format(path: Path) -> str:
    """The format that a file's extension names."""
    extension = path.suffix.lower().lstrip(".")
    if extension not in REPORT_FORMATS:
        raise AliquotError(tr("{file} must end in .xlsx, .pdf, .csv or .json.", file=path))
    return extension


def book_format(path: Path) -> Literal["workbook", "workspace", "folder"]:
    extension = "" if path.is_dir() else path.suffix.lower()
    if extension in _NO_BOOK_FORMATS:
        raise AliquotError(tr("{file} must end in .xlsx or .aliquot, or name a folder for CSV files.", file=path))
    return "workbook" if extension == ".xlsx" else "workspace" if extension == ".aliquot" else "folder"


def write_report(report: Report, path: Path | str) -> None:
    """Write xlsx, pdf, csv or json, by the extension."""
    path = Path(path)
    extension = report_format(path)
    if extension == "xlsx":
        from pricing.files.writing.report_xlsx import write_report_xlsx

        write_report_xlsx(report, path)
        return
    with replacing(path) as draft:
        draft.write_bytes(_report_bytes(report, extension))


def write_book(book: Book, path: Path | str) -> None:
    """Write a workbook (.xlsx), a workspace (.aliquot) or a folder of CSV files."""
    path = Path(path)
    match book_format(path):
        case "workbook":
            from pricing.files.writing.book_xlsx import write_book_xlsx

            write_book_xlsx(book, path)
        case "workspace":
            from pricing.files.workspace import save

            save(book, path)
        case "folder":
            from pricing.files.writing.book_csv import write_book_csv

            write_book_csv(book, path)


def write_template(path: Path | str) -> None:
    """Write a blank workbook with every sheet and column, drop-downs and help."""
    from pricing.files.writing.template import write_template_xlsx

    write_template_xlsx(_workbook_path(path))


def write_valuation(valuation: "Valuation", path: Path | str, fund: str | None = None) -> list[Problem]:
    """Write a workbook in which every value is a live formula, followed by the book's own sheets.

    Returns what the user must be told about it: that it lacks old prices.
    """
    from pricing.files.writing.valuation_xlsx import write_valuation_xlsx

    return write_valuation_xlsx(valuation, _workbook_path(path), fund)


def _workbook_path(path: Path | str) -> Path:
    if Path(path).suffix.lower() != ".xlsx":
        raise AliquotError(tr("{file} must end in .xlsx.", file=path))
    return Path(path)


def _report_bytes(report: Report, extension: str) -> bytes:
    if extension == "pdf":
        from pricing.files.writing.report_pdf import report_pdf

        return report_pdf(report)
    if extension == "json":
        from pricing.files.writing.report_json import report_json

        return report_json(report).encode()
    from pricing.files.writing.csv_text import encoded, report_csv

    return encoded(report_csv(report))
