import zipfile
from random import Random

import pytest
import xlsxwriter

from pricing.files.reading import NotABook, read_book, refusals
from pricing.problems import AliquotError
from tests.files.reading.forms import folder_of, xlsx

COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "is a PDF"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a workbook or a text table"),
        (b"Dear colleague", "not a workbook"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04 and no more", "damaged"),
        (COMPOUND_FILE, "damaged"),
        (COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=lambda one: one if isinstance(one, str) else "",
)
def test_a_wrong_file_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / "book.xlsx").write_bytes(content)
    with pytest.raises(AliquotError, match=rf"book\.xlsx .*{cause}"):
        read_book(tmp_path / "book.xlsx")


def test_what_is_missing_or_not_a_book_is_said(tmp_path):
    with pytest.raises(AliquotError, match="does not exist"):
        read_book(tmp_path / "absent.xlsx")
    with pytest.raises(NotABook, match="none of a book's sheets"):
        read_book(xlsx(tmp_path / "other.xlsx", {"Sheet1": [["a", "b"]]}))
    with pytest.raises(NotABook, match="one table"):
        read_book(folder_of(tmp_path, Funds="fund\nA\n") / "Funds.csv")


def test_a_protected_ods_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as archive:
        archive.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    with pytest.raises(AliquotError, match="password"):
        read_book(tmp_path / "book.ods")


def test_an_open_quotation_mark_does_not_swallow_rows(tmp_path):
    with pytest.raises(AliquotError, match="row 2: a quotation mark"):
        read_book(folder_of(tmp_path, Funds='fund,name\nA,"Bond fund\nB,Mixed\n'))
    assert read_book(folder_of(tmp_path, Funds='fund,name\n"A" ,"Bond"\n'))["Funds"].cells("fund") == ["A"]


@pytest.mark.parametrize("stray", [b"\xe9", b"\x00"])
def test_one_damaged_character_is_found(tmp_path, stray):
    with pytest.raises(AliquotError, match="line 3: a character is damaged"):
        read_book(
            folder_of(tmp_path, Funds="fund,name\nA,Vyvážený\nB,x".encode().replace(b"x", b"x%bx" % stray) + b"\n")
        )


def test_a_code_page_is_named_and_can_be_chosen(tmp_path):
    folder_of(tmp_path, Funds="fund,name\nA,Très\n".encode("cp1252"))
    assert "Windows-1250" in read_book(tmp_path).notes[0].message
    assert read_book(tmp_path, encoding="cp1252")["Funds"].cells("name") == ["Très"]


@pytest.mark.parametrize(
    ("limit", "book", "cause"),
    [("MOST_BYTES", "gaps.xlsx", "too large:"), ("MOST_UNPACKED_BYTES", "gaps.xlsx", "unpacked"),
     ("MOST_ROWS", "securities", "600 rows")],
)  # fmt: skip
def test_a_file_past_a_limit_is_refused(reference, monkeypatch, limit, book, cause):
    monkeypatch.setattr(refusals, limit, 600)
    with pytest.raises(AliquotError, match=cause):
        read_book(reference / book)


def test_a_stray_cell_in_the_far_corner_is_refused_before_memory_runs_out(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as workbook:
        sheet = workbook.add_worksheet("Funds")
        sheet.write("A1", "fund")
        sheet.write("XFD1048576", "x")
    with pytest.raises(AliquotError, match="1,048,576 rows and 16,384 columns"):
        read_book(tmp_path / "book.xlsx")


def test_a_workbook_with_a_part_cut_short_never_loses_rows_quietly(reference, tmp_path):
    random, source = Random(1), zipfile.ZipFile(reference / "gaps.xlsx")
    parts = [name for name in source.namelist() if "sheet" in name or name.endswith(("workbook.xml", "Strings.xml"))]
    for part in parts:
        with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as archive:
            for name in source.namelist():
                data = source.read(name)
                archive.writestr(
                    name, data[: random.randrange(len(data) // 2, len(data) - 20)] if name == part else data
                )
        with pytest.raises(AliquotError, match="damaged"):
            read_book(tmp_path / "book.xlsx")
