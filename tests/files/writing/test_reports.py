import csv
import datetime as dt
import errno
import json
import os
import shutil
import subprocess
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from pricing.files.reading import read_book
from pricing.files.writing import write_report
from pricing.files.writing.chart_layout import waterfall_bars
from pricing.files.writing.totals import totals
from pricing.problems import AliquotError
from pricing.reports.report import Report
from pricing.reports.table import Field, Table, money
from pricing.valuation import value
from tests.files.writing.reports import NAMES, POSITIONS, REPORT, SLOVAK


def written(tmp_path, extension, report=REPORT):
    write_report(report, tmp_path / f"report.{extension}")
    return tmp_path / f"report.{extension}"


def pdf_text(path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    return subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True).stdout.decode()


def test_json_has_figures_tables_steps_and_problems(tmp_path):
    content = json.loads(written(tmp_path, "json").read_text("utf-8"), parse_constant=pytest.fail)
    assert content["valuation_date"] == "2026-11-20"
    assert content["nested"] == {"gap": None, "count": 2}
    assert content["positions"][0]["priced"] == "2026-11-20"
    blank = {"id": "B", "name": NAMES[1], "value": -5, "accrued": None, "priced": None, "ok": False}
    assert content["positions"][1] == blank
    assert [step["type"] for step in content["steps"]] == ["heading", "paragraph", "fact", "formula", "table"]
    assert {"severity": "error", "id": "B", "row": 3}.items() <= content["problems"][0].items()


def test_csv_guards_text_and_leaves_numbers_exact(tmp_path):
    path = written(tmp_path, "csv")
    assert path.read_bytes().startswith(b"\xef\xbb\xbfid,name,value")
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    assert rows[1] == ["007", "'=1+1", "123456789012.25", "1", "2026-11-20", "true"]
    assert (rows[2][2], rows[2][3], rows[3][3]) == ("-5", "", "0.30000000000000004")


def test_xlsx_has_typed_cells_charts_and_no_formula_from_text(tmp_path):
    path = written(tmp_path, "xlsx")
    workbook = openpyxl.load_workbook(path)
    sheet = workbook["Positions"]
    assert [cell.value for cell in sheet["B"][1:5]] == NAMES
    assert (sheet["A2"].value, sheet["E2"].value) == ("007", dt.datetime(2026, 11, 20))
    assert (sheet["C2"].number_format, sheet.freeze_panes, sheet.auto_filter.ref) == ("#,##0.00", "B2", "A1:F5")
    assert sheet.column_dimensions["C"].width > len("123,456,789,012.25")
    formulas = [cell.value for page in workbook for row in page.rows for cell in row if cell.data_type == "f"]
    assert len(formulas) == 2
    assert all(formula.startswith("=SUBTOTAL(9,C") for formula in formulas)
    assert "No price." in workbook["Problems"]["C2"].value
    assert sum("xl/charts/chart" in name for name in zipfile.ZipFile(path).namelist()) == 3


def test_pdf_shows_every_letter_and_figure(tmp_path):
    path = written(tmp_path, "pdf")
    text = pdf_text(path)
    for expected in (SLOVAK, NAMES[1], "σ → {=1}", "123,456,789,012.25", "123,456,789,010.75", "Today", "No price."):
        assert expected in text
    assert b"/FontFile2" in path.read_bytes()


def test_pdf_fits_a_wide_long_table(tmp_path):
    columns = [(money(f"c{at}", f"Column {at}"), np.arange(150) + 1e9 * at) for at in range(1, 18)]
    table = Table.of("wide", "Wide", [(Field("text", "Text"), ["x" * 5000, *["y"] * 149]), *columns])
    text = pdf_text(written(tmp_path, "pdf", Report("Wide", blocks=[table])))
    assert "17,000,000,149.00" in text
    assert text.count("Column 17") == text.count("\f") > 1


@pytest.mark.parametrize("extension", ["xlsx", "pdf", "csv", "json"])
def test_an_empty_report_is_written(tmp_path, extension):
    report = Report("Nothing", blocks=[POSITIONS.take(np.zeros(0, int))])
    assert written(tmp_path, extension, report).stat().st_size > 20


def test_no_total_over_a_gap_or_over_several_funds():
    assert totals(POSITIONS) == {"value": 123456789012.25 - 5 + 1.5 + 2}
    assert totals(replace(POSITIONS, columns={**POSITIONS.columns, "fund": np.array(list("AABB"), object)})) == {}


def test_a_waterfall_steps_from_total_to_total():
    starts, ends = waterfall_bars(np.array([1000.0, 20, -60, 960]))
    assert (starts.tolist(), ends.tolist()) == ([930, 1000, 1020, 930], [1000, 1020, 960, 960])


def _in_use():
    error = PermissionError(errno.EACCES, "in use")
    error.winerror = 32
    return error


@pytest.mark.parametrize(
    ("step", "error", "cause"),
    [
        ("replace", _in_use(), "open in another program"),
        ("fsync", OSError(errno.ENOSPC, "full"), "disk is full"),
        ("replace", OSError(errno.EROFS, "read-only"), "read-only"),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, step, error, cause):
    def fail(*_):
        raise error

    (tmp_path / "report.xlsx").write_text("old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(AliquotError, match=cause):
        written(tmp_path, "xlsx")
    assert {file.name: file.read_text("utf-8") for file in tmp_path.iterdir()} == {"report.xlsx": "old"}


@pytest.mark.skipif(os.name == "nt", reason="Windows itself refuses")
def test_excels_lock_file_stops_the_write(tmp_path):
    written(tmp_path, "xlsx")
    (tmp_path / "~$report.xlsx").touch()
    with pytest.raises(AliquotError, match="open in another program"):
        written(tmp_path, "xlsx")


@pytest.mark.parametrize("name", ["securities", "gaps", "derivatives"])
def test_a_dossier_of_every_rule_is_written(reference, tmp_path, name):
    valuation = value(read_book(reference / f"{name}.xlsx"))
    for row in {rule: row for row, rule in enumerate(valuation.position_table["rule"])}.values():
        report = valuation.explain_position(row)
        assert openpyxl.load_workbook(written(tmp_path, "xlsx", report))["Report"]["A1"].value == report.title
        text = pdf_text(written(tmp_path, "pdf", report))
        assert report.title in text
        assert text.count("?") == str(report).count("?")


def test_tables_with_one_key_become_one_list(tmp_path):
    parts = [Table.of("lines", "Lines", [(money("value", f"Value ({unit})", True), [1, 2])]) for unit in ("EUR", "CZK")]
    report = Report("Statement", blocks=parts)
    workbook = openpyxl.load_workbook(written(tmp_path, "xlsx", report))
    assert workbook.sheetnames == ["Report", "Lines"]
    assert [cell.value for cell in workbook["Lines"]["A"]] == ["value", 1, 2, 1, 2]
    assert written(tmp_path, "csv", report).read_text("utf-8-sig").split() == ["value", "1", "2", "1", "2"]
    assert len(json.loads(written(tmp_path, "json", report).read_text("utf-8"))["lines"]) == 4


def test_a_total_never_stands_alone_on_a_page(tmp_path):
    for count in range(50, 58):
        columns = [
            (Field("id", "Id"), [f"ROW-{row}" for row in range(count)]),
            (money("value", "Value", total=True), [1.0] * count),
        ]
        text = pdf_text(written(tmp_path, "pdf", Report("Long", blocks=[Table.of("rows", "Rows", columns)])))
        assert f"ROW-{count - 1}" in next(page for page in text.split("\f") if "Total" in page)
