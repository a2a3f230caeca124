"""Standard output and error, made safe for narrow code pages, closed pipes and users' text."""

import codecs
import errno
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from pricing.language import tr
from pricing.problems import AliquotError

_SPELL_OUT = "aliquot-spell-out"
_SPELLINGS = {
    **dict.fromkeys("−–—─⁻₋", "-"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("‘’‚", "'"),
    **dict.fromkeys("·×", "*"),
    **{"✓": "+", "✗": "x", "→": "->", "↔": "<->", "≤": "<=", "≥": ">=", "≠": "<>", "≈": "~", "±": "+/-"},
    **{"√": "sqrt", "Σ": "sum", "∑": "sum", "∂": "d", "€": "EUR", "£": "GBP", "²": "^2", "³": "^3"},
}
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")


def prepare() -> None:
    """From now on, a letter that the console lacks is spelt out and never raises."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def printable(text: str, stream: TextIO) -> str:
    """`text` as one line that `stream` can show, so that it can be measured."""
    text = _CONTROLS.sub(" ", text)
    if text.isascii():
        return text
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, _SPELL_OUT).decode(encoding)


def tell(message: str) -> None:
    """A message for the person, not for the program that reads the results."""
    for line in message.splitlines():
        print(printable(line, sys.stderr), file=sys.stderr)


def write_data(text: str) -> None:
    """JSON or CSV, which goes to a pipe or a file as UTF-8 whatever the code page."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors=_SPELL_OUT)
    sys.stdout.write(text)


@contextmanager
def until_reader_leaves() -> Iterator[None]:
    """`aliquot ... | head` is no failure. Windows calls a closed pipe an invalid argument."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # What is still buffered would fail again when Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise AliquotError(tr("The results could not be written: {cause}.", cause=error.strerror)) from error


def _spelling(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if letter not in _SPELLINGS and name.startswith("GREEK"):
        return name.split()[-1].lower()
    return _SPELLINGS.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELL_OUT, _spell_out)
