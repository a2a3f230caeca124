"""xlsb workbooks. Their parts are streams of binary records, whose numbers are those of [MS-XLSB]."""

import struct
import zipfile
from collections.abc import Iterator

from pricing.book.cells import error_cell
from pricing.files.reading.formats.number_formats import Shown, meaningful_styles
from pricing.files.reading.formats.values import ERROR_CODES, Marks, Values, worksheet_parts
from pricing.files.reading.grid import Grid

_ROW, _FORMAT, _STYLE, _PROPERTIES, _SHEET, _CELL_STYLES = 0, 44, 47, 153, 156, 617
_VALUES, _ERRORS = range(2, 12), (3, 11)
_NO_TEXT = 0xFFFFFFFF


def xlsb_grids(archive: zipfile.ZipFile, data: bytes, file: str) -> list[Grid]:
    parts, styles = worksheet_parts(archive, "xl/_rels/workbook.bin.rels"), _styles(archive)
    values, grids, from_1904 = Values(data, file), [], False
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _PROPERTIES:
            from_1904 = bool(body[0] & 1)
        elif kind == _SHEET:
            relation, end = _text(body, 8)
            if relation in parts:
                name = _text(body, end)[0]
                rows = values.rows(name, _marks(archive.read(parts[relation]), styles))
                grids.append(Grid(file, name, rows, from_1904=from_1904))
    return grids


def _styles(archive: zipfile.ZipFile) -> dict[int, Shown]:
    if "xl/styles.bin" not in archive.namelist():
        return {}
    codes: dict[int, str] = {}
    formats: list[int] = []
    for kind, body in _records(archive.read("xl/styles.bin")):
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", body)[0]] = _text(body, 2)[0]
        elif kind == _CELL_STYLES:
            formats.clear()  # Those before it were the named styles.
        elif kind == _STYLE:
            formats.append(struct.unpack_from("<H", body, 2)[0])
    return meaningful_styles(formats, codes)


def _marks(part: bytes, styles: dict[int, Shown]) -> Marks:
    marks, row = Marks(), 0
    for kind, body in _records(part):
        if kind == _ROW:
            row = struct.unpack_from("<I", body)[0]
        elif kind in _VALUES:
            column, style = struct.unpack_from("<II", body)
            marks.reach(row, column)
            if kind in _ERRORS:
                marks.bad[row, column] = error_cell(ERROR_CODES.get(body[8], "#N/A"))
            elif shown := styles.get(style & 0xFFFFFF):
                marks.shown[row, column] = shown
    return marks


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _seven_bit_number(part, at)
        size, at = _seven_bit_number(part, at)
        yield kind, part[at : at + size]
        at += size


def _seven_bit_number(part: bytes, at: int) -> tuple[int, int]:
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (part[at] & 0x7F) << shift
        at += 1
        if part[at - 1] < 0x80:
            break
    return number, at


def _text(body: bytes, at: int) -> tuple[str, int]:
    length = struct.unpack_from("<I", body, at)[0]
    end = at + 4 + (0 if length == _NO_TEXT else 2 * length)
    return body[at + 4 : end].decode("utf-16-le"), end
