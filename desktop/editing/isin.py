"""The check digit of an ISIN (ISO 6166). An id need not be an ISIN, so a wrong one is only a warning."""

import re

from pricing.language import tr
from pricing.problems import Place, Problem

_SHAPE = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")


def isin_warning(id: str) -> Problem | None:
    if not _SHAPE.fullmatch(id) or (digit := _check_digit(id[:-1])) == int(id[-1]):
        return None
    message = tr("This looks like an ISIN, but its check digit would be {digit}.", digit=digit)
    return Problem("warning", "isin", message, tr("Check it for a typing mistake."), Place(column="id"), id)


def _check_digit(body: str) -> int:
    digits = "".join(str(int(char, 36)) for char in body)
    return -sum(sum(divmod(int(digit) * (2 - at % 2), 10)) for at, digit in enumerate(reversed(digits))) % 10
