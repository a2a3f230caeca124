"""The options with which every command opens its book."""

import datetime as dt
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from pricing.book.book import Book
from pricing.files.reading import read_book

Command = TypeVar("Command", bound=Callable[..., Any])


def book_options(command: Command) -> Command:
    """Adds the parameters `date`, `with_files`, `decimal`, `day_first` and `encoding`."""
    for option in (
        click.option("--encoding"),
        click.option("--day-first/--month-first", default=None),
        click.option("--decimal", type=click.Choice([".", ","])),
        click.option("--with", "with_files", multiple=True),
        click.option("--date", type=dt.date.fromisoformat, help="The valuation date."),
    ):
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
    **_other_options: object,
) -> tuple[Book, dt.date]:
    """The book and its valuation date. A command may pass all its options; the others are ignored."""
    book = read_book(path, decimal=decimal, day_first=day_first, encoding=encoding)
    return book, date or book.valuation_date or dt.date.today()
