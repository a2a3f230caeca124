import datetime as dt

import numpy as np
import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QApplication

from desktop.document import Document
from desktop.editing.sheet_editor import SheetEditor
from pricing.book.book import Book
from pricing.book.cells import BadCell
from pricing.problems import Place, Problem
from pricing.reports.table import Table, number
from tests.desktop.editing.driving import CTRL, keys, paste, press

DAY = dt.date(2026, 11, 20)
FIXINGS = [
    {"index": "EURIBOR6M", "date": "2026-11-18", "rate_pct": 2.5},
    {"index": "PRIBOR3M", "date": "2026-11-19", "rate_pct": 3.75},
    {"index": "EURIBOR6M", "date": "2026-11-20", "rate_pct": 2.25},
]


@pytest.fixture
def document(qapp):
    return Document(Book.from_records(Fixings=FIXINGS))


@pytest.fixture
def editor(show, document):
    return show(SheetEditor(document, "Fixings"))


def rates(document):
    return document.book["Fixings"].cells("rate_pct")


def select(editor, top, left, bottom, right):
    editor.view.setFocus()
    editor.view.go_to(top, left)
    block = QItemSelection(editor.model.index(top, left), editor.model.index(bottom, right))
    editor.view.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def test_typing_replaces_a_cell_and_enter_moves_down(editor, document):
    editor.select(0, "rate_pct")
    keys("2.6\n3.8\n")
    assert rates(document) == [2.6, 3.8, 2.25]
    document.undo.undo()
    assert rates(document) == [2.6, 3.75, 2.25]
    assert editor.model.index(1, 2).data() == "3.75"


def test_typing_in_the_blank_row_adds_rows(editor, document):
    editor.select(None)
    keys("SOFR\t2026-11-20\t4.1\nSONIA\t")
    assert document.book["Fixings"].record(3) == {"index": "SOFR", "date": DAY, "rate_pct": 4.1}
    assert document.book["Fixings"].record(4) == {"index": "SONIA"}


def test_entering_the_same_value_or_escaping_is_no_edit(editor, document):
    editor.select(0, "rate_pct")
    keys("2.50\n9\x1b")
    assert document.undo.count() == 0


def test_a_choice_is_completed_or_picked_from_the_list(show):
    document = Document(Book.from_records(Curves=[{"curve": "EUR", "kind": "zero"}] * 2))
    editor = show(SheetEditor(document, "Curves"))
    editor.select(0, "kind")
    keys("d\n")
    press(Qt.Key.Key_F4)
    press(Qt.Key.Key_Down)
    press(Qt.Key.Key_Down)
    keys("\n")
    assert document.book["Curves"].cells("kind") == ["deposit", "swap"]


def test_tab_takes_the_completion_that_is_picked(editor, document):
    editor.select(0, "index")
    keys("prib")
    press(Qt.Key.Key_Down)
    keys("\t")
    assert document.book["Fixings"].cell(0, "index") == "PRIBOR3M"
    assert editor.view.hasFocus() and editor.view.currentIndex().column() == 1


def test_an_unreadable_cell_is_kept_and_marked_with_a_sign(editor, document):
    editor.select(1, "rate_pct")
    keys("<b>x\n")
    assert isinstance(rates(document)[1], BadCell)
    assert editor.model.index(1, 2).data() == "<b>x"
    assert editor.model.headerData(1, Qt.Orientation.Vertical) == "✕ 3"
    assert "&lt;b&gt;x" in editor.model.index(1, 2).data(Qt.ItemDataRole.ToolTipRole)


def test_problems_of_the_book_stand_on_their_cells(valued, editor, document):
    editor.select(1, "date")
    press(Qt.Key.Key_Delete)
    valued(document)
    assert [problem.place.column for problem in editor.model.problems(1, 1)] == ["date"]
    assert not editor.model.problems(1, 2)
    editor.only_problems.trigger()
    assert editor.model.rows.tolist() == [1]


def test_paste_overwrites_then_grows_in_one_step(slovak_locale, editor, document):
    editor.select(2, "date")
    paste("20.11.2026\t2,3\r\n23.11.2026\t2,35 %\r\n")
    assert rates(document) == [2.5, 3.75, 2.3, 2.35]
    assert document.book["Fixings"].cell(3, "date") == dt.date(2026, 11, 23)
    assert document.undo.count() == 1


def test_paste_follows_a_header_and_names_what_it_leaves_out(editor, document):
    editor.select(None)
    paste("Rate (%)\tNote\tindex\tDate\n4.1\thello\tSOFR\t2026-11-20\n")
    assert document.book["Fixings"].record(3) == {"index": "SOFR", "date": DAY, "rate_pct": 4.1}
    assert "Note" in editor.status.text()


def test_one_pasted_cell_fills_the_selection(editor, document):
    select(editor, 0, 2, 2, 2)
    paste("1.5\n")
    assert rates(document) == [1.5] * 3


def test_copy_speaks_the_locale_and_keeps_text_from_running(slovak_locale, show):
    document = Document(Book.from_records(Fixings=[{"index": "=1+1", "date": DAY, "rate_pct": -0.5}]))
    editor = show(SheetEditor(document, "Fixings"))
    select(editor, 0, 0, 0, 2)
    press("c", CTRL)
    assert QApplication.clipboard().text() == "'=1+1\t2026-11-20\t-0,5\n"
    editor.select(None)
    press("v", CTRL)
    assert document.book["Fixings"].record(1) == document.book["Fixings"].record(0)


def test_fill_down_insert_and_delete(editor, document):
    select(editor, 0, 2, 1, 2)
    assert "Sum: 6.25" in editor.count.text()
    press("d", CTRL)
    assert rates(document) == [2.5, 2.5, 2.25]
    editor.select(1)
    press(Qt.Key.Key_Insert)
    assert rates(document) == [2.5, None, 2.5, 2.25]
    select(editor, 0, 0, 1, 2)
    press(Qt.Key.Key_Delete)
    assert rates(document) == [2.5, 2.25]


def test_edits_reach_the_right_rows_when_sorted_and_filtered(editor, document):
    editor.sort("rate_pct")
    editor.search.setText("euribor")
    editor.find_next()
    assert editor.model.rows.tolist() == [2, 0]
    editor.view.go_to(0, 2)
    keys("9\n")
    assert editor.model.rows.tolist() == [2, 0], "an edited row stays where it is"
    editor.delete_rows()
    assert rates(document) == [3.75, 9]
    assert editor.model.rows.tolist() == [1]


@pytest.mark.parametrize(
    ("text", "rows"), [("3.7", [1]), ("2", [0, 1, 2]), ("11-20", [2]), ("eur 2.5", [0]), ("x", [])]
)
def test_search_finds_texts_dates_and_numbers(editor, text, rows):
    editor.search.setText(text)
    editor.find_next()
    assert editor.model.rows.tolist() == rows


def test_reveal_lifts_a_filter_to_reach_the_cell(editor):
    editor.filter("index", "EURIBOR6M")
    editor.reveal(Problem("error", "x", "Wrong.", place=Place("Fixings", 1, "rate_pct")))
    assert (editor.current_row, editor.view.currentIndex().column()) == (1, 2)


def test_reveal_offers_a_proposed_row(editor, document):
    editor.reveal(Problem("error", "x", "None.", place=Place("Fixings"), proposal=(("index", "SOFR"), ("date", DAY))))
    assert document.undo.count() == 0
    keys("4.1\n")
    assert document.book["Fixings"].record(3) == {"index": "SOFR", "date": DAY, "rate_pct": 4.1}


def test_fixed_values_limit_the_rows_and_pass_to_new_ones(show, document):
    editor = show(SheetEditor(document, "Fixings", fixed={"index": "EURIBOR6M"}))
    editor.set_computed(Table.of("t", "", [(number("twice", "Twice", 2), [4.5, 5])]), np.array([2, 0]))
    assert [editor.model.index(line, 2).data() for line in range(2)] == ["5.00", "4.50"]
    assert not editor.model.flags(editor.model.index(0, 2)) & Qt.ItemFlag.ItemIsEditable
    editor.select(None)
    paste("2026-11-23\t2.1")
    assert document.book["Fixings"].cell(3, "index") == "EURIBOR6M"


def test_live_typing_changes_the_book_at_once_as_one_step(show, document):
    editor = show(SheetEditor(document, "Fixings", live=True))
    editor.select(0, "rate_pct")
    keys("-1")
    assert rates(document)[0] == -1
    keys(".25\n")
    assert (rates(document)[0], document.undo.count()) == (-1.25, 1)
    keys("77\x1b")
    assert (rates(document)[1], document.undo.count()) == (3.75, 1)
    editor.select(None, "rate_pct")
    keys("12\n")
    assert (rates(document), document.undo.count()) == ([-1.25, 3.75, 2.25, 12], 2)
