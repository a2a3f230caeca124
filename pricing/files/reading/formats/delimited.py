"""CSV files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
from pathlib import PurePath

from pricing.files.reading import refusals
from pricing.files.reading.grid import Grid, Rows
from pricing.files.reading.names import is_column_name
from pricing.language import tr
from pricing.problems import AliquotError, Place, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of preference: a comma is the likeliest to be part of the text.
_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table|head|meta|body|\w+>\s*<)", re.IGNORECASE)
_SAMPLE_LINES, _SAMPLE_LENGTH, _STRAY_CONTROLS = 60, 50_000, 3
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")


def delimited_grid(data: bytes, file: str, encoding: str | None) -> Grid:
    text, notes = _decode(data, file, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if len(_CONTROL.findall(text, 0, _SAMPLE_LENGTH)) > _STRAY_CONTROLS:
        raise _not_text(file)
    if "\x00" in text:
        raise _stray_byte(file, text.count("\n", 0, text.index("\x00")) + 1)
    if _MARKUP.match(text):
        raise AliquotError(tr("{file} is a web page or XML. Open it in Excel and save it as xlsx.", file=file))
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared and declared[1] not in '" ' else _separator(text)
    lines = max(text.count("\n"), text.count("\r"), 1)
    refusals.check_extent(file, lines, text.count(separator) // lines + 1)
    rows = _rows(text, separator, file)
    refusals.check_extent(file, len(rows), max(map(len, rows), default=0))
    return Grid(file, PurePath(file).stem, rows, separator, notes=notes)


def _decode(data: bytes, file: str, encoding: str | None) -> tuple[str, tuple[Problem, ...]]:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:400])
    for name in (marked,) if marked else ("utf-8", encoding) if encoding else ("utf-8",):
        try:
            return data.decode(name), ()
        except UnicodeError:
            continue
        except LookupError as error:
            raise AliquotError(tr("“{name}” is not an encoding. Try cp1250 or cp1252.", name=name)) from error
    if b"\x00" in data and not marked:
        raise _not_text(file)
    if not marked and not encoding:
        _refuse_broken_utf8(data, file)
    try:
        text = None if marked or encoding else data.decode("cp1250")
    except UnicodeError:
        text = None
    if text is None:
        raise AliquotError(
            tr(
                "{file} is not valid {encoding} text. Save it as UTF-8, or name its encoding with --encoding.",
                file=file,
                encoding=marked or encoding or "UTF-8 / Windows-1250",
            )
        )
    remedy = tr("If accented letters look wrong, save it as UTF-8 or name its encoding with --encoding.")
    return text, (Problem("notice", "encoding", tr("The file was read as Windows-1250."), remedy, Place(file=file)),)


def _refuse_broken_utf8(data: bytes, file: str) -> None:
    """One bad byte must not turn all the accents of a UTF-8 file into Windows-1250 nonsense."""
    text = data.decode("utf-8", "replace")
    if len(_UTF8_LETTER.findall(data)) > text.count("\ufffd"):
        raise _stray_byte(file, text.count("\n", 0, text.index("\ufffd")) + 1)


def _stray_byte(file: str, line: int) -> AliquotError:
    return AliquotError(tr("{file}, line {line}: a character is damaged. Type that line again.", file=file, line=line))


def _unmarked_utf16(start: bytes) -> str | None:
    """Latin text in UTF-16 has a zero in every other byte."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _not_text(file: str) -> AliquotError:
    return AliquotError(
        tr("{file} is not a workbook or a text table. Choose an xlsx, xlsm, xls, xlsb, ods or CSV file.", file=file)
    )


def _separator(text: str) -> str:
    """The one that lays bare the most column names; failing that, the one that splits the most lines."""
    lines = text[:_SAMPLE_LENGTH].splitlines()[:_SAMPLE_LINES]

    def merit(separator: str) -> tuple[int, int]:
        split = [row for row in csv.reader(lines, delimiter=separator) if len(row) > 1]
        return max((sum(map(is_column_name, row)) for row in split), default=0), len(split)

    present = [separator for separator in _SEPARATORS if any(separator in line for line in lines)]
    return max(present, key=merit) if len(present) > 1 else present[0] if present else ","


def _rows(text: str, separator: str, file: str) -> Rows:
    rows: Rows = []
    try:
        rows.extend(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        # Spaces after a closing quote are harmless. A quote that runs over a line's end would swallow rows.
        lines = io.StringIO(text, newline="").readlines()
        try:
            loose = list(csv.reader([*lines, ""], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            loose = []
        if len(loose) == len(lines) + 1:
            return loose[:-1]
        raise AliquotError(
            tr(
                "{file}, row {row}: a quotation mark is not closed, or a cell is too long. Correct that row.",
                file=file,
                row=len(rows) + 1,
            )
        ) from None
    return rows
