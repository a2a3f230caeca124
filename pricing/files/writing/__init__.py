"""Reports, books and valuations as files. Each library is imported only when its format is written."""

from pathlib import Path

from pricing.files.atomic import replacing
from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports.report import Report

REPORT_FORMATS = ("xlsx", "pdf", "csv", "json")


def report_format(path: Path) -> str:
    """The format that a file's extension names."""
    extension = path.suffix.lower().lstrip(".")
    if extension not in REPORT_FORMATS:
        raise AliquotError(tr("{file} must end in .xlsx, .pdf, .csv or .json.", file=path))
    return extension


def write_report(report: Report, path: Path | str) -> None:
    """Write xlsx, pdf, csv or json, by the extension."""
    path = Path(path)
    extension = report_format(path)
    with replacing(path) as draft:
        if extension == "json":
            from pricing.files.writing.report_json import report_json

            draft.write_bytes(report_json(report).encode())
        elif extension == "csv":
            from pricing.files.writing.csv_text import encoded, report_csv

            draft.write_bytes(encoded(report_csv(report)))
