"""From bytes to grids. A file's format is told by its content, whatever its extension says."""

import io
import struct
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from xml.parsers.expat import ExpatError

from pricing.files.reading import refusals
from pricing.files.reading.formats.delimited import delimited_grid
from pricing.files.reading.grid import Grid
from pricing.language import tr
from pricing.problems import AliquotError

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# What the parsers raise on a broken archive, part or record.
_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, struct.error, SyntaxError, LookupError, ValueError,
           EOFError, OverflowError, NotImplementedError, OSError)  # fmt: skip


def read_bytes(path: Path) -> bytes:
    try:
        if not path.exists():
            raise AliquotError(tr("{file} does not exist. Check its name and folder.", file=path))
        if not path.is_file():
            raise AliquotError(tr("{file} is not a file. Choose a workbook or a CSV file.", file=path))
        refusals.check_size(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise AliquotError(tr("{file} cannot be opened: {cause}.", file=path, cause=error.strerror)) from error


def read_grids(path: Path, encoding: str | None = None, generated: bool = True) -> list[Grid]:
    """A workbook's sheets, a zip's CSV files, or one CSV file. Without `generated`, Aliquot's results are left out."""
    return grids_in(read_bytes(path), path.name, encoding, generated)


def sheet_names(path: Path) -> list[str]:
    """The names of a file's grids. An xlsx workbook gives them without its sheets being read."""
    from pricing.files.reading.formats.xlsx import xlsx_names

    data = read_bytes(path)
    with suppress(*_DAMAGE, RuntimeError):
        archive = zipfile.ZipFile(io.BytesIO(data))
        refusals.check_unpacked_size(path.name, sum(member.file_size for member in archive.infolist()))
        return xlsx_names(archive)
    return [grid.name for grid in grids_in(data, path.name)]


def grids_in(data: bytes, file: str, encoding: str | None = None, generated: bool = True) -> list[Grid]:
    if not data or data.isspace():
        raise AliquotError(tr("{file} is empty. Save or download it again.", file=file))
    if data.startswith(_COMPOUND_FILE):
        from pricing.files.reading.formats.xls import xls_grids

        return [grid for grid in xls_grids(data, file) if generated or not grid.generated]
    if data.startswith(_ZIP):
        try:
            return _zipped_grids(zipfile.ZipFile(io.BytesIO(data)), data, file, encoding, generated)
        except _DAMAGE as error:
            raise refusals.damaged(file, error) from error
    if data.startswith(b"%PDF"):
        raise AliquotError(tr("{file} is a PDF document. Ask for the same table as xlsx or CSV.", file=file))
    grid = delimited_grid(data, file, encoding)
    if file.lower().endswith(WORKBOOK_SUFFIXES) and all(len(row) < 2 for row in grid.rows):
        raise AliquotError(tr("{file} is not a workbook, despite its name. Save it again from Excel.", file=file))
    return [grid]


def _zipped_grids(
    archive: zipfile.ZipFile, data: bytes, file: str, encoding: str | None, generated: bool
) -> list[Grid]:
    members, names = archive.infolist(), archive.namelist()
    refusals.check_unpacked_size(file, sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise refusals.protected(file)
    if "xl/workbook.xml" in names:
        from pricing.files.reading.formats.xlsx import xlsx_grids

        return xlsx_grids(archive, data, file, generated)
    if "xl/workbook.bin" in names:
        from pricing.files.reading.formats.xlsb import xlsb_grids

        return xlsb_grids(archive, data, file)
    if "META-INF/manifest.xml" in names:
        from pricing.files.reading.formats.ods import ods_grids

        return [grid for grid in ods_grids(archive, file) if generated or not grid.generated]
    tables = [member for member in members if is_table_name(PurePosixPath(member.filename).name)]
    if not tables:
        raise AliquotError(tr("{file} holds no spreadsheet and no CSV file. Choose another file.", file=file))
    refusals.check_size(file, sum(member.file_size for member in tables))
    return [delimited_grid(archive.read(member), PurePosixPath(member.filename).name, encoding) for member in tables]


def is_table_name(name: str) -> bool:
    """Whether it names a text table, and not the lock or shadow file that a program left beside one."""
    return name.lower().endswith(TEXT_SUFFIXES) and not name.startswith((".", "~"))
