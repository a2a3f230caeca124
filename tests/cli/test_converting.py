import datetime as dt
import json

import pytest

from pricing.cli import main
from pricing.files import workspace
from pricing.files.reading import read_book
from pricing.files.writing import write_book
from tests.files.books import REFERENCE_BOOKS, contents, small_book


def convert(*arguments):
    return main(["convert", *map(str, arguments)])


@pytest.mark.parametrize("name", REFERENCE_BOOKS)
def test_a_reference_book_survives_workspace_csv_and_workbook(reference, tmp_path, name):
    source = reference / f"{name}.xlsx"
    original = contents(read_book(source))
    for target in (tmp_path / "a.aliquot", tmp_path / "b", tmp_path / "c.xlsx"):
        assert convert(source, target) == 0
        assert contents(read_book(target)) == original
        source = target


@pytest.mark.parametrize("name", ["b.xlsx", "b", "b.aliquot"])
def test_only_force_replaces_a_target_and_nothing_replaces_the_source(tmp_path, capsys, name):
    source, target = tmp_path / "a.aliquot", tmp_path / name
    write_book(small_book(), source)
    write_book(small_book().with_setting("calendar", "SK"), target)
    assert convert(source, target) == 2
    assert "--force" in capsys.readouterr().err
    assert convert(target, target, "--force") == 2
    assert read_book(target).setting("calendar") == "SK"
    assert convert(source, target, "--force") == 0
    assert read_book(target).setting("calendar") == "TARGET"


def test_history_goes_to_a_workspace_and_is_missed_elsewhere(tmp_path, capsys):
    source = tmp_path / "a.aliquot"
    write_book(small_book(), source)
    run = workspace.seal(source, small_book(), dt.date(2026, 11, 20), None, {})
    assert convert(source, tmp_path / "b.aliquot") == 0
    assert workspace.runs(tmp_path / "b.aliquot") == [run]
    assert convert(source, tmp_path / "b.xlsx") == 0
    assert "Sealed runs" in capsys.readouterr().err


def test_date_becomes_a_setting_and_unreadable_cells_are_told(tmp_path, capsys):
    book = small_book()
    write_book(book.with_sheets(book["Prices"].with_cells({(0, "price"): "oops"})), tmp_path / "a")
    assert convert(tmp_path / "a", tmp_path / "b.xlsx", "--date", "2026-12-01", "--format", "json") == 0
    (problem,) = json.loads(capsys.readouterr().out)["problems"]
    assert (problem["sheet"], problem["row"], problem["column"]) == ("Prices", 2, "price")
    assert read_book(tmp_path / "b.xlsx").valuation_date == dt.date(2026, 12, 1)


def test_a_format_that_cannot_hold_a_book_is_refused(reference, tmp_path, capsys):
    assert convert(reference / "gaps.xlsx", tmp_path / "a.csv") == 2
    assert "folder" in capsys.readouterr().err


def test_template_does_not_replace_a_file_unasked(tmp_path):
    target = tmp_path / "blank.xlsx"
    target.write_text("mine")
    assert main(["template", str(target)]) == 2
    assert target.read_text("utf-8") == "mine"
    assert main(["template", str(target), "--force"]) == 0
    assert "Bonds" in read_book(target).sheets


@pytest.mark.parametrize(("flag", "month", "day"), [("--day-first", 4, 3), ("--month-first", 3, 4)])
def test_the_order_of_dates_also_settles_the_option_date(tmp_path, flag, month, day):
    write_book(small_book(), tmp_path / "a")
    convert(tmp_path / "a", tmp_path / "b", "--date", "03/04/2026", flag)
    assert read_book(tmp_path / "b").valuation_date == dt.date(2026, month, day)
