"""The options with which every command opens its book."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import click

from pricing.book.book import Book
from pricing.book.cells import BadCell, Convention, parse_cell
from pricing.book.sheets import SETTINGS
from pricing.cli.output import refuse_to_overwrite
from pricing.files.reading import read_book
from pricing.files.reading.conventions import Hints
from pricing.language import tr
from pricing.problems import AliquotError

Command = TypeVar("Command", bound=Callable[..., Any])
_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}


def _date(context: click.Context, _option: click.Parameter, text: str | None) -> dt.date | None:
    if text is None:
        return None
    cell = parse_cell(SETTINGS["valuation_date"], text, Convention(day_first=context.params.get("day_first")))
    if not isinstance(cell, dt.date):
        raise click.BadParameter(f"{cell.message} {cell.remedy}" if isinstance(cell, BadCell) else "It is blank.")
    return cell


def _decimal(_context: click.Context, _option: click.Parameter, text: str | None) -> str | None:
    if text is not None and text.lower() not in _MARKS:
        raise click.BadParameter("Give point or comma.")
    return text and _MARKS[text.lower()]


def date_option(*names: str, help: str) -> Callable[[Command], Command]:
    return click.option(*names, metavar="DATE", callback=_date, help=help)


def book_options(command: Command) -> Command:
    """Adds the parameters `date`, `with_files`, `decimal`, `day_first` and `encoding`."""
    options = (
        date_option("--date", help="The valuation date.  [default: the book's, else today]"),
        click.option(
            "--with",
            "with_files",
            metavar="[ID=]FILE",
            multiple=True,
            help="Add the ECB's or the CNB's rates, a file with a remembered mapping, or the price history of ID.",
        ),
        click.option(
            "--decimal", metavar="[point|comma]", callback=_decimal, help="Settles numbers such as 1,200 or 1.200."
        ),
        click.option(
            "--day-first/--month-first", default=None, is_eager=True, help="Settles dates such as 03/04/2026."
        ),
        click.option("--encoding", metavar="NAME", help="Of CSV files that are not Unicode.  [default: cp1250]"),
    )
    for option in reversed(options):
        command = option(command)
    return command


def open_book(
    path: str | Path,
    *,
    date: dt.date | None = None,
    with_files: Sequence[str] = (),
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    output: Path | None = None,
    **_other_options: object,
) -> tuple[Book, dt.date]:
    """The book and its valuation date. A command may pass all its options; the others are ignored."""
    if output:
        refuse_to_overwrite([split_id(argument)[1] for argument in with_files], output)
    book = read_book(path, decimal=decimal, day_first=day_first, encoding=encoding)
    setting = book.setting_cell("valuation_date")
    if date is None and isinstance(setting, BadCell):
        place = book["Settings"].place(book.setting_row("valuation_date"), "value")
        raise AliquotError(f"{setting.message} {tr('Correct the valuation date, or give --date.')} ({place})")
    date = date or book.valuation_date or dt.date.today()
    for argument in with_files:
        book = _with_file(book, date, argument, Hints(decimal, day_first, encoding))
    return book, date


def split_id(argument: str) -> tuple[str, Path]:
    """ID=FILE, or FILE alone. Either may hold an equals sign itself, as in EURUSD=X."""
    splits = [("", argument), *((argument[:at], argument[at + 1 :]) for at, sign in enumerate(argument) if sign == "=")]
    id, file = next((split for split in splits if Path(split[1]).is_file()), splits[-1])
    return id, Path(file)


def _with_file(book: Book, date: dt.date, argument: str, hints: Hints) -> Book:
    from pricing.files.reading.importing.plan import plan_import
    from pricing.files.reading.importing.remembered import recall
    from pricing.files.reading.publishers import Published, read_published

    id, path = split_id(argument)
    found = read_published(path, hints)
    if id and not (isinstance(found, Published) and found.needs_id):
        raise AliquotError(tr("{file} is not one security's price history. Give it without {id}=.", file=path, id=id))
    if isinstance(found, Published):
        if found.needs_id and not id:
            raise AliquotError(tr("{file} is a price history. Say whose it is: --with ID={file}", file=path))
        plan = found.plan(book, id)
    else:
        mappings = recall(found)
        if len(mappings) != 1:
            text = (
                tr("Several remembered mappings fit {file}. Choose one with aliquot import --mapping.", file=path)
                if mappings
                else tr("{file} is not a publisher's file. Map it once with aliquot import --remember.", file=path)
            )
            raise AliquotError(text)
        plan = plan_import(found, next(iter(mappings.values())).settled_by(hints), book, date)
    return replace(plan.book, notes=(*book.notes, *plan.rejections, *plan.notes))
