import datetime as dt
import json

import pytest

from pricing.cli import main
from pricing.cli.books import open_book
from pricing.files.reading import read_book
from pricing.problems import AliquotError
from tests.files.reading.forms import folder_of


@pytest.fixture
def book(tmp_path):
    sheets = {
        "Funds": "fund\nA\n",
        "Equities": "id,currency\nX=1,USD\n",
        "Prices": "id,date,price\nX=1,2026-11-20,10\n",
    }
    return str(folder_of(tmp_path / "book", Settings="setting,value\nvaluation_date,2026-11-20\n", **sheets))


@pytest.fixture
def file(tmp_path):
    return lambda text, name="file": str(folder_of(tmp_path, **{name: text}) / f"{name}.csv")


def test_an_import_is_only_shown_until_it_is_saved(book, file, tmp_path, capsys):
    arguments = ["import", book, file("Papier;Ks\nX=1;1,5\n"), "--into", "positions"]
    arguments += ["--column", "papier=id", "--column", "Ks=quantity", "--unit", "Ks=thousands"]
    assert main([*arguments, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["sheets"][0]["added"] == 1
    assert len(read_book(book)["Positions"]) == 0
    assert main([*arguments, "--save", str(tmp_path / "new.xlsx")]) == 0
    assert read_book(tmp_path / "new.xlsx")["Positions"].record(0) == {"fund": "A", "id": "X=1", "quantity": 1500}


def test_a_remembered_mapping_serves_import_and_with(book, file, capsys):
    mapped = ["--into", "Prices", "--column", "Papier=id", "--column", "Závěr=price", "--remember", "broker"]
    assert main(["import", book, file("Papier;Závěr\nX=1;11\n"), *mapped]) == 0
    later = file("Papier;Závěr\nX=1;12\n", "later")
    assert open_book(book, date=dt.date(2026, 11, 23), with_files=[later])[0]["Prices"].cells("price") == [10, 12]
    capsys.readouterr()
    assert main(["import", book, later, "--mapping", "broker"]) == 0
    assert "price: 10 → 12" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "more", "status", "said"),
    [
        ("ISIN;Nominal\nX=1;1,200\n", [], 2, "--decimal"),
        ("ISIN;Nominal\nX=1;1,200\n", ["--decimal", "comma"], 0, "Nothing was written"),
        ("ISIN;Nominal\nY;5\n", [], 1, "row 2"),
        ("ISIN;Maturity\nY;2030-01-01\n", [], 2, "give currency"),
        ("ISIN;Nominal\nX=1;5\n", ["--column", "Absent=quantity"], 2, "no column “Absent”"),
        ("ISIN;Nominal\nX=1;5\n", ["--set", "colour=red"], 2, "colour is not a column"),
        ("ISIN;Nominal\nX=1;5\n", ["--mapping", "absent"], 2, "no mapping absent"),
        ("ISIN;Nominal\nX=1;5\n", ["--date", "03/04/2026"], 2, "year-month-day"),
    ],
)
def test_the_status_and_the_message_say_what_to_do(book, file, capsys, text, more, status, said):
    assert main(["import", book, file(text), *more]) == status
    assert said in capsys.readouterr().err


def test_with_adds_rates_and_a_history_whose_id_has_an_equals_sign(book, file):
    rates = file("Date,USD,JPY\n2026-11-20,1.125,170.5\n", "rates")
    history = file("Date,Close\n2026-11-19,9\n2026-11-20,11\n")
    opened, date = open_book(book, with_files=[rates, f"X=1={history}"])
    assert (opened["FxRates"].cells("rate"), opened["Prices"].cells("price")) == ([1.125, 170.5], [11, 9])
    assert date == dt.date(2026, 11, 20)
    with pytest.raises(AliquotError, match="--with ID="):
        open_book(book, with_files=[history])


def test_a_report_does_not_overwrite_a_file_given_with_it(book, file, capsys):
    rates = file("Date,USD,JPY\n2026-11-20,1.125,170.5\n")
    assert main(["value", book, "--with", rates, "--output", rates]) == 2
    assert "is an input" in capsys.readouterr().err


def test_an_unreadable_valuation_date_does_not_become_today(tmp_path):
    with pytest.raises(AliquotError, match=r"--date.*row 2"):
        open_book(folder_of(tmp_path, Settings="setting,value\nvaluation_date,31.11.2026\n"))
