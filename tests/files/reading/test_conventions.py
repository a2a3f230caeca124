import datetime as dt

import pytest

from pricing.book.cells import BadCell
from pricing.files.reading import Ambiguous, read_book
from tests.files.reading.forms import folder_of

HEADER = "fund;id;quantity;book_value\n"


def quantities(path, **hints):
    return read_book(path, **hints)["Positions"].cells("quantity")


def dates(path, *texts, **hints):
    lines = "".join(f"TARGET,{text}\n" for text in texts)
    return read_book(folder_of(path, Holidays="calendar,date\n" + lines), **hints)["Holidays"].cells("date")


def test_the_column_decides_before_the_file(tmp_path):
    assert quantities(folder_of(tmp_path, Positions=HEADER + "A;X;1,200;5,5\nA;Y;2.5;\n")) == [1200, 2.5]


def test_the_file_decides_before_the_book(tmp_path):
    assert quantities(folder_of(tmp_path, Positions=HEADER + "A;X;1,200;5,5\n", Funds="fund;units\nA;2.5\n")) == [1.2]


@pytest.mark.parametrize(("units", "meant"), [("2,5", 1.2), ("2.5", 1200)])
def test_the_book_decides_last(tmp_path, units, meant):
    assert quantities(folder_of(tmp_path, Positions=HEADER + "A;X;1,200;\n", Funds=f"fund;units\nA;{units}\n")) == [
        meant
    ]


def test_an_open_number_names_its_cell_and_the_flag(tmp_path):
    folder_of(tmp_path, Positions=HEADER + "A;X;5;\nA;Y;1,200;\n")
    with pytest.raises(Ambiguous, match=r"1200 or 1\.2.*--decimal.*Positions\.csv.*row 3, column quantity"):
        read_book(tmp_path)
    assert quantities(tmp_path, decimal=".") == [5, 1200]
    assert quantities(tmp_path, decimal=",") == [5, 1.2]


@pytest.mark.parametrize("hint", [None, ","])
def test_a_clean_file_is_never_read_as_thousands(tmp_path, hint):
    folder_of(tmp_path, Positions="fund,id,quantity\nA,X,99.722\n", Funds="fund;units\nA;2,5\n")
    assert quantities(tmp_path, decimal=hint) == [99.722]


@pytest.mark.parametrize(
    "files",
    [
        {"Positions": HEADER + "A;X;99,722;\n", "Funds": "fund,units\nA,2.5\n"},
        {"Positions": 'fund,id,quantity\nA,X,99.722\nA,Y,"98,5"\n'},
        {"Positions": 'fund,id,quantity\nA,X,"1,200"\n'},
    ],
    ids=["one file saved again by Excel", "one comma typed into a clean file", "quoted"],
)
def test_weak_evidence_does_not_make_thousands(tmp_path, files):
    with pytest.raises(Ambiguous):
        read_book(folder_of(tmp_path, **files))


def test_a_column_with_both_marks_is_pointed_out(tmp_path):
    book = read_book(folder_of(tmp_path, Positions=HEADER + "A;X;1,5;\nA;Y;2.5;\n"))
    assert book["Positions"].cells("quantity") == [1.5, 2.5]
    assert [(note.severity, note.place.column) for note in book.notes] == [("warning", "quantity")]


def test_one_date_proves_the_order_of_the_column(tmp_path):
    assert dates(tmp_path, "03/04/2026", "13/04/2026")[0] == dt.date(2026, 4, 3)
    assert dates(tmp_path, "03/04/2026", "04/13/2026")[0] == dt.date(2026, 3, 4)


def test_an_open_date_names_the_flags(tmp_path):
    with pytest.raises(Ambiguous, match="--day-first or --month-first"):
        dates(tmp_path, "03/04/2026")
    assert dates(tmp_path, "03/04/2026", day_first=False) == [dt.date(2026, 3, 4)]


def test_a_date_against_its_column_is_a_problem(tmp_path):
    assert isinstance(dates(tmp_path, *(f"{day}/04/2026" for day in range(13, 18)), "04/20/2026")[-1], BadCell)
    assert isinstance(dates(tmp_path, "13/04/2026", "04/13/2026")[-1], BadCell)
    with pytest.raises(Ambiguous):
        dates(tmp_path, "13/04/2026", "04/13/2026", "03/04/2026")
