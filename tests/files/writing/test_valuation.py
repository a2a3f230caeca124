import datetime as dt
import json
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from pricing.book.book import Book
from pricing.cli import main
from pricing.files.reading import read_book
from pricing.files.writing import short_history, write_book, write_valuation
from pricing.files.writing.excel_formula import excel_formula
from pricing.problems import AliquotError
from pricing.valuation import value
from pricing.workings.formula import Apply, Constant
from tests.files.books import REFERENCE_BOOKS, contents
from tests.files.writing.office import recalculated, records

DAY = dt.date(2026, 11, 20)
CENT = 0.0101


def own_book():
    """A share in dollars, and a zero-coupon bond that pays in 730 days. Wildcards must not mix the funds up."""
    return Book.from_records(
        Funds=[{"fund": "=A*", "units": 1000}, {"fund": "=a*"}, {"fund": "Empty"}],
        Equities=[{"id": "=1+1", "currency": "USD"}],
        Bonds=[{"id": "Z", "currency": "EUR", "maturity": "2028-11-19", "day_count": "ACT/365", "spread_bp": 100}],
        Positions=[
            {"fund": "=A*", "id": "=1+1", "quantity": 100},
            {"fund": "=a*", "id": "=1+1", "quantity": 1},
            {"fund": "=A*", "id": "Z", "quantity": 1_000_000},
        ],
        Prices=[{"id": "=1+1", "date": DAY, "price": 50}],
        FxRates=[{"date": DAY, "base": "EUR", "quote": "USD", "rate": 1.25}],
        Curves=[
            {"curve": "EUR", "date": DAY, "tenor": tenor, "kind": "zero", "rate_pct": rate}
            for tenor, rate in (("365D", 2), ("1095D", 4))
        ],
    )


# (sheet, row, column, new value) -> the NAV that arithmetic gives.
CHANGES = {
    "nothing": (("Prices", 0, "price", 50), 100 * 50 / 1.25 + 1e6 / (1 + 0.03 + 0.01) ** 2),
    "price": (("Prices", 0, "price", 60), 100 * 60 / 1.25 + 1e6 / 1.04**2),
    "fx": (("FxRates", 0, "rate", 1.0), 100 * 50 + 1e6 / 1.04**2),
    "quote": (("Curves", 1, "rate_pct", 6), 4000 + 1e6 / (1 + (0.02 + 0.06) / 2 + 0.01) ** 2),
    "zero": (("Zero curves", 0, "r", 0.01), 4000 + 1e6 / (1 + (0.01 + 0.04) / 2 + 0.01) ** 2),
    "premium": (("Bonds", 0, "spread_bp", 300), 4000 + 1e6 / (1 + 0.03 + 0.03) ** 2),
    "quantity": (("Positions", 2, "quantity", 500_000), 4000 + 5e5 / 1.04**2),
}


def funds_of(workbook):
    summary = workbook["Summary"]
    header = next(cell.row for cell in summary["A"] if cell.value == "Fund")
    return {row["Fund"].value: {key: cell.value for key, cell in row.items()} for row in records(summary, header)}


@pytest.fixture(scope="module")
def exported(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    for name in REFERENCE_BOOKS:
        write_valuation(value(read_book(reference / f"{name}.xlsx")), folder / f"{name}.xlsx")
    write_valuation(value(own_book(), DAY), folder / "own.xlsx")
    return {file.stem: file for file in folder.iterdir()}


@pytest.fixture(scope="module")
def calculated(exported, tmp_path_factory):
    workbooks = {name: openpyxl.load_workbook(exported[name]) for name in REFERENCE_BOOKS}
    for name, ((sheet, row, column, new), _) in CHANGES.items():
        workbooks[name] = openpyxl.load_workbook(exported["own"])
        records(workbooks[name][sheet])[row][column].value = new
    return recalculated(workbooks, tmp_path_factory.mktemp("calculated"))


@pytest.mark.parametrize("name", REFERENCE_BOOKS)
def test_libreoffice_gets_every_reference_value_to_the_cent(reference, calculated, name):
    expected = json.loads((reference / f"{name}.value.json").read_text("utf-8"))
    rows = [[row[key].value for key in ("fund", "id", "value")] for row in records(calculated[name]["Valuation"])]
    wanted = [[row["fund"], row["id"], row.get("value")] for row in expected["positions"]]
    for ours, theirs in zip(
        *(sorted(one, key=lambda row: (*row[:2], row[2] or 0)) for one in (rows, wanted)), strict=True
    ):
        assert ours == pytest.approx(theirs, abs=CENT)
    funds = funds_of(calculated[name])
    for fund in expected["funds"]:
        assert funds[fund["fund"]]["NAV"] == pytest.approx(fund["nav"], abs=3 * CENT)
        assert funds[fund["fund"]]["Unit value"] == pytest.approx(fund.get("unit_value"), abs=1e-6)


@pytest.mark.parametrize("name", REFERENCE_BOOKS)
def test_every_formula_has_its_true_result_stored(exported, calculated, name):
    formulas, stored = (openpyxl.load_workbook(exported[name], data_only=only) for only in (False, True))
    cells = [cell for sheet in formulas for row in sheet.rows for cell in row if cell.data_type == "f"]
    for cell in cells:
        ours, theirs = (one[cell.parent.title][cell.coordinate].value for one in (stored, calculated[name]))
        is_money = cell.number_format == "#,##0.00"
        assert ours == pytest.approx(theirs, rel=1e-9, abs=CENT if is_money else 1e-9), (cell, cell.value)
    values = [row[key] for row in records(formulas["Valuation"]) for key in ("value", "accrued")]
    assert {cell.data_type for cell in values if cell.value is not None} == {"f"}


@pytest.mark.parametrize("change", CHANGES)
def test_the_nav_follows_a_changed_input(calculated, change):
    fund, nav = funds_of(calculated[change])["=A*"], round(CHANGES[change][1], 2)
    assert fund["NAV"] == pytest.approx(nav, abs=1e-6)
    assert fund["Unit value"] == pytest.approx(nav / 1000, abs=1e-6)
    assert fund["Difference"] == pytest.approx(nav - round(CHANGES["nothing"][1], 2), abs=1e-6)
    assert funds_of(calculated[change])["Empty"]["NAV"] == 0


@pytest.mark.parametrize("name", REFERENCE_BOOKS)
def test_the_workbook_holds_the_book(reference, exported, name):
    assert contents(read_book(exported[name])) == contents(read_book(reference / f"{name}.xlsx"))


def test_the_workbook_is_valued_again_on_its_own_date(exported, capsys):
    assert main(["value", str(exported["own"]), "--format", "json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["valuation_date"] == "2026-11-20"
    assert result["funds"][0]["nav"] == pytest.approx(CHANGES["nothing"][1], abs=0.005)


def test_an_incomplete_fund_shows_no_nav(exported):
    funds = funds_of(openpyxl.load_workbook(exported["gaps"])).values()
    (incomplete,) = (fund for fund in funds if fund["Sum of what was valued"])
    assert [incomplete[key] for key in ("NAV", "Unit value", "NAV as exported")] == [None] * 3


def test_inputs_are_marked_and_the_curves_drawn(exported):
    workbook, blue = openpyxl.load_workbook(exported["securities"]), "FF0000FF"
    rates = [row["r"] for row in records(workbook["Zero curves"])]
    assert {(cell.data_type, cell.font.color.rgb == blue) for cell in rates} == {("n", True), ("f", False)}
    assert records(workbook["Positions"])[0]["quantity"].font.color.rgb == blue
    assert b"Curve chart" in zipfile.ZipFile(exported["securities"]).read("xl/charts/chart1.xml")


def test_one_fund_and_a_sheet_of_the_users_with_our_name(tmp_path):
    write_valuation(value(replace(own_book(), extras={"Summary": [["mine"]]}), DAY), tmp_path / "one.xlsx", "=a*")
    workbook = openpyxl.load_workbook(tmp_path / "one.xlsx", data_only=True)
    assert [(row["id"].value, row["value"].value) for row in records(workbook["Valuation"])] == [("=1+1", 50 / 1.25)]
    assert list(funds_of(workbook)) == ["=a*"]
    assert read_book(tmp_path / "one.xlsx").extras == {"Summary (2)": [["mine"]]}


def test_an_empty_book_is_written(tmp_path):
    write_valuation(value(Book(), DAY), tmp_path / "empty.xlsx")
    assert read_book(tmp_path / "empty.xlsx").valuation_date == DAY


@pytest.mark.parametrize("name", ["securities", "derivatives"])
def test_a_long_history_is_cut_to_what_gives_the_same_values(reference, tmp_path, monkeypatch, name):
    book = read_book(reference / f"{name}.xlsx")
    old = [{"id": "UNHELD", "date": DAY - dt.timedelta(days), "price": 1} for days in range(300)]
    whole = value(book.with_sheets(book["Prices"].with_rows(old)))
    monkeypatch.setattr(short_history, "LONGEST_HISTORY", 100)
    write_valuation(whole, tmp_path / "short.xlsx")
    again = value(read_book(tmp_path / "short.xlsx"))
    assert again.book["Prices"].labels("id").among("UNHELD").sum() == 1
    assert again.position_table.cells("value") == whole.position_table.cells("value")


def test_the_command_and_the_workbook_say_that_prices_were_left_out(tmp_path, monkeypatch, capsys):
    book = own_book().with_setting("valuation_date", DAY)
    old = [{"id": "=1+1", "date": DAY - dt.timedelta(days), "price": 50} for days in range(1, 8)]
    write_book(book.with_sheets(book["Prices"].with_rows(old)), tmp_path / "book")
    monkeypatch.setattr(short_history, "LONGEST_HISTORY", 5)
    assert main(["value", str(tmp_path / "book"), "--output", str(tmp_path / "nav.xlsx")]) == 0
    assert "were left out: 7." in " ".join(capsys.readouterr().err.split())
    workbook = openpyxl.load_workbook(tmp_path / "nav.xlsx")
    for name in ("Summary", "Problems"):
        assert any("were left out: 7." in str(cell) for row in workbook[name].values for cell in row)


def test_too_many_formulas_are_refused(tmp_path):
    book = own_book()
    lots = book["Positions"].take(np.zeros(100_001, int))
    with pytest.raises(AliquotError, match="2,000,000 cells"):
        write_valuation(value(book.with_sheets(lots), DAY), tmp_path / "big.xlsx")
    assert not list(tmp_path.iterdir())


def of(operator, *operands):
    return Apply(operator, tuple(one if isinstance(one, Apply) else Constant(one) for one in operands))


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (of("neg", of("^", 2, 2)), "=-(2^2)"),
        (of("^", 2, of("^", 3, -0.5)), "=2^(3^(-0.5))"),
        (of("-", 1, of("-", 2, of("/", 3, of("*", 4, 1e-07)))), "=1-(2-3/(4*1E-07))"),
        (of("round", of("max", of("N", 0.1 + 0.2), 0)), "=ROUND(MAX(NORMSDIST(0.30000000000000004),0),2)"),
    ],
)
def test_excels_precedence(formula, text):
    assert excel_formula(formula, str) == text
