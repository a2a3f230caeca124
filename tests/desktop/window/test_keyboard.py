"""Where keys go in the whole window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from desktop.window.search import InstrumentIndex
from tests.desktop.books import two_funds
from tests.desktop.editing.driving import CTRL, keys, press


def test_a_table_takes_its_keys_only_while_it_has_the_focus(open_window):
    window = open_window(two_funds())
    tab = window.tab
    tab.positions.select_row(0)
    tab.positions.setFocus()
    press("c", CTRL)
    assert QApplication.clipboard().text().strip() == tab.positions.table["name"][0]
    tab.summary.cards[1].setFocus()
    press(Qt.Key_Return)
    assert (window.document.fund, window.tab) == ("B", tab)


def test_enter_in_the_filter_explains_the_first_match(qtbot, open_window):
    tab = open_window(two_funds()).tab
    tab.positions.setFocus()
    press("f", CTRL)
    keys("zelez\n")
    qtbot.waitUntil(lambda: tab.explanation.title.text() == "Železiarne")
    assert tab.explanation.isVisible()


def test_a_stray_key_on_a_new_tab_changes_nothing(open_window):
    window = open_window(two_funds())
    window.tab.setFocus()
    press("2", CTRL)
    keys("x\t")
    assert not window.document.modified


def test_tab_after_the_last_field_stays_off_the_valuation_date(open_window):
    tab = open_window(two_funds()).show_tab("instruments")
    tab.new("Funds")
    for _ in range(12):
        keys("\t")
        assert tab.isAncestorOf(QApplication.focusWidget())


def test_the_next_problem_follows_the_one_just_fixed(open_window, valued):
    book = two_funds()
    window = open_window(book.with_sheets(book["Accounts"].with_cells({(at, "amount"): None for at in range(3)})))
    document, visited = window.document, []
    document.fix_requested.connect(lambda problem: visited.append(problem.place.index))
    window.problems.go_to_next()
    window.problems.go_to_next()
    document.edit("Fix", document.book.with_sheets(document.book["Accounts"].with_cells({(1, "amount"): 5})))
    valued(document)
    window.problems.go_to_next()
    assert visited == [0, 1, 2]


def test_instruments_are_found_by_their_kind():
    assert [one.id for one in InstrumentIndex(two_funds()).find("account usd")] == ["USD-B"]


def test_the_navs_change_is_that_of_the_whole_entry(open_window, valued):
    window = open_window(two_funds())
    tab = window.show_tab("instruments")
    tab.select("CASH-A")
    tab.form.focus("amount")
    for key in "1200":
        keys(key)
        valued(window.document)
    assert window.nav.change.text() == "+200.00"
    keys("\t")
    window.document.undo.undo()
    valued(window.document)
    assert window.nav.change.text() == "-200.00"
