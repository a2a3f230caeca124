"""`aliquot convert` and `aliquot template`."""

from pathlib import Path
from typing import Any

import click

from pricing.book.book import Book
from pricing.cli import streams
from pricing.cli.books import book_options, open_book
from pricing.cli.output import emit, output_options, refuse_to_overwrite
from pricing.files import writing
from pricing.language import LANGUAGES, tr, use
from pricing.problems import AliquotError, Place, Problem
from pricing.reports.report import Report
from pricing.reports.table import Field, Table, number

_force = click.option("--force", is_flag=True, help="Replace TARGET if it exists.")


@click.command("convert")
@click.argument("source", metavar="BOOK", type=click.Path(path_type=Path))
@click.argument("target", type=click.Path(readable=False, path_type=Path))
@_force
@book_options
@output_options
def convert(source: Path, target: Path, force: bool, **options: Any) -> int:
    """Write a book as a workbook, a workspace or a folder of CSV files.

    TARGET ends in .xlsx or .aliquot, or names a folder. --date becomes the setting valuation_date,
    and what --with adds becomes part of the book.
    """
    from pricing.files import workspace

    target_format = writing.book_format(target)
    refuse_to_overwrite([source], target, options["with_files"])
    _refuse_unless(force, target)
    book, date = open_book(source, **options)
    if options.get("date"):
        book = book.with_setting("valuation_date", date)
    problems = [*book.notes, *_unreadable_cells(book)]
    has_history = source.suffix.lower() == workspace.SUFFIX and workspace.has_history(source)
    if target_format == "workspace":
        workspace.save(book, target, history_from=source if has_history else None)
    else:
        writing.write_book(book, target)
        if has_history:
            message = tr("Sealed runs and the review journal stay behind: only a workspace holds them.")
            problems.append(Problem("notice", "history_left", message, place=Place(file=source.name)))
    sizes = {name: len(sheet) for name, sheet in book.sheets.items()}
    sizes |= {name: len(rows) for name, rows in book.extras.items()}
    columns = [(Field("sheet", tr("Sheet")), list(sizes)), (number("rows", tr("Rows"), 0), list(sizes.values()))]
    blocks = [Table.of("sheets", tr("Sheets"), columns)]
    report = Report(tr("Written: {file}", file=target), "", blocks, {"target": str(target)}, problems)
    return emit(report, sources=[source, target], **options)


@click.command("template")
@click.argument("target", default="book.xlsx", type=click.Path(dir_okay=False, readable=False, path_type=Path))
@_force
@click.option("--language", type=click.Choice(list(LANGUAGES)), help="The language of the help.")
def template(target: Path, force: bool, language: str | None) -> int:
    """Write a blank workbook with drop-downs and help.

    TARGET ends in .xlsx, and is book.xlsx unless given.
    """
    if language:
        use(language)
    _refuse_unless(force, target)
    writing.write_template(target)
    streams.tell(tr("Written: {file}", file=target))
    return 0


def _refuse_unless(force: bool, target: Path) -> None:
    is_taken = any(file.suffix.lower() == ".csv" for file in target.iterdir()) if target.is_dir() else target.exists()
    if is_taken and not force:
        raise AliquotError(tr("{file} already exists. Add --force to replace it, or choose another name.", file=target))


def _unreadable_cells(book: Book) -> list[Problem]:
    """One warning a column: such cells are copied as they were typed."""
    problems = []
    for sheet in book.sheets.values():
        first = {name: (row, cell) for (row, name), cell in sorted(sheet.bad.items(), reverse=True)}
        for name, (row, cell) in first.items():
            count = sum(column == name for _, column in sheet.bad)
            copied = tr("Unreadable cells of this column, copied as they were typed: {count}.", count=count)
            place = sheet.place(row, name)
            problems.append(Problem("warning", "bad_cell", f"{cell.message} {copied}", cell.remedy, place))
    return problems
