"""The limits on what is read, and the refusals that callers tell apart."""

from typing import Any

from pricing.language import tr
from pricing.problems import AliquotError

MOST_BYTES = 300 * 2**20
MOST_UNPACKED_BYTES = 1024 * 2**20
MOST_ROWS = 3_000_000
MOST_COLUMNS = 16_384
MOST_CELLS = 60_000_000


class NotABook(AliquotError):
    """A readable file that is not in Aliquot's layout. It can still be imported."""


class Ambiguous(AliquotError):
    """A text with two readings. `readings` maps each value of `option` (decimal, day_first) to what it gives."""

    def __init__(self, option: str, text: str, place: str, readings: dict[str | bool, str]) -> None:
        self.option, self.text, self.place, self.readings = option, text, place, readings
        one, other = readings.values()
        if option == "decimal":
            remedy = tr("Give the decimal mark with --decimal point or --decimal comma.")
        else:
            remedy = tr("Give the order with --day-first or --month-first.")
        message = tr("“{text}” can mean {one} or {other}.", text=text, one=one, other=other)
        super().__init__(f"{message} {remedy} ({place})")

    def settled(self, answer: str | bool) -> dict[str, Any]:
        """The keyword argument that gives an answer."""
        return {self.option: answer}


def damaged(file: str, cause: object) -> AliquotError:
    text = tr("{file} is damaged or incomplete ({cause}). Save or download it again.", file=file, cause=cause)
    return AliquotError(text)


def protected(file: str) -> AliquotError:
    return AliquotError(tr("{file} is protected by a password. Save a copy without the password.", file=file))


def check_size(file: str, size: int) -> None:
    if size > MOST_BYTES:
        text = tr("{file} is too large: the limit is {limit} MB. Split it.", file=file, limit=MOST_BYTES // 2**20)
        raise AliquotError(text)


def check_unpacked_size(file: str, size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        limit = MOST_UNPACKED_BYTES // 2**20
        raise AliquotError(
            tr("{file} is too large when unpacked: the limit is {limit} MB. Split it.", file=file, limit=limit)
        )


def check_extent(where: str, rows: int, columns: int) -> None:
    """Empty cells count: one stray value in a far corner makes a sheet huge."""
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise AliquotError(
            tr(
                "{where} is too large, with {rows:,} rows and {columns:,} columns. The limits are {most_rows:,} rows, "
                "{most_columns:,} columns and {most_cells:,} cells. Delete stray cells or old rows.",
                where=where,
                rows=rows,
                columns=columns,
                most_rows=MOST_ROWS,
                most_columns=MOST_COLUMNS,
                most_cells=MOST_CELLS,
            )
        )
