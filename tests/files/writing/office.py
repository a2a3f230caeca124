"""LibreOffice as an independent calculator of exported workbooks."""

import shutil
import subprocess

import openpyxl
import pytest


def recalculated(workbooks, folder):
    """By name, the values that LibreOffice finds for openpyxl workbooks, which are saved without stored results."""
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if not program:
        pytest.skip("LibreOffice is not installed")
    files = {name: folder / f"bare-{name}.xlsx" for name in workbooks}
    for name, workbook in workbooks.items():
        workbook.save(files[name])
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *files.values()]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return {name: openpyxl.load_workbook(folder / "out" / file.name, data_only=True) for name, file in files.items()}


def records(sheet, header_row=1):
    """The cells of each row by the last line of their column's title, down to the first empty row."""
    header, *rows = sheet.iter_rows(min_row=header_row)
    keys = [str(cell.value).splitlines()[-1] for cell in header]
    end = next((at for at, row in enumerate(rows) if all(cell.value is None for cell in row)), len(rows))
    return [dict(zip(keys, row, strict=True)) for row in rows[:end]]
