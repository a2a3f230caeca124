import datetime as dt

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from desktop.editing.record_dialog import RecordDialog
from desktop.tabs.instruments import InstrumentsTab
from pricing.book.book import Book
from pricing.book.sheets import INSTRUMENTS, SHEETS
from pricing.problems import Place, Problem
from tests.desktop.books import two_funds
from tests.desktop.editing.driving import CTRL, back_to, dialog_of, fill, keys, press

SHIFT = Qt.KeyboardModifier.ShiftModifier


def contents(book):
    return {name: [book[name].record(row) for row in range(len(book[name]))] for name in SHEETS}


def with_bond(**terms):
    """One payment of 104 is left, a year from the valuation date, over a flat curve of 3 %."""
    book = two_funds()
    bond = {"id": "B1", "currency": "EUR", "maturity": "2027-11-20", "coupon_pct": 4} | terms
    return book.with_sheets(
        book["Bonds"].with_rows([bond]),
        book["Positions"].with_rows([{"fund": "A", "id": "B1", "quantity": 1000}]),
        book["Curves"].with_rows(
            [{"curve": "EUR", "date": "2026-11-20", "tenor": "1Y", "kind": "zero", "rate_pct": 3}]
        ),
    )


@pytest.fixture
def tab(open_tab):
    return open_tab(InstrumentsTab, two_funds())


def test_a_fund_is_built_from_nothing_undone_redone_saved_and_reopened(qtbot, open_window, valued, save_as, tmp_path):
    window = open_window(Book())
    document, tab = window.document, window.show_tab("instruments")
    tab.sections.choose("Settings")
    fill(tab.form, valuation_date="2026-11-20")
    tab.sections.choose("instruments")
    tab.setFocus()
    press("n", CTRL | SHIFT)
    press(Qt.Key.Key_Return)
    keys("GROWTH\tGrowth fund\t\t100000\t")
    tab.new("Accounts")
    fill(tab.form, id="CASH", amount="5000")
    tab.new("Bonds")
    fill(tab.form, id="SK4120011420", maturity="2027-11-20", coupon_pct="4", spread_bp="50")
    press("h", CTRL)
    dialog_of(qtbot, tab, RecordDialog)
    keys("1000000\n")
    back_to(qtbot, tab)
    assert not valued(document).fund_table["complete"][0], "there is no curve yet"

    document.fix_requested.emit(next(one for one in document.valuation.problem_list if one.code == "no_curve"))
    keys("1Y\tz\t3\n")
    nav = round(1_040_000 / (1 + 0.03 + 0.005), 2) + 5000
    assert valued(document).fund_table["nav"][0] == pytest.approx(nav, abs=0.001)
    assert document.valuation.fund_table["unit_value"][0] == pytest.approx(nav / 100_000, abs=5e-7)

    built, steps = contents(document.book), document.undo.count()
    window.show_tab("instruments").setFocus()
    for _ in range(steps):
        press("z", CTRL)
    assert not any(contents(document.book).values())
    for _ in range(steps):
        press("y", CTRL)
    assert contents(document.book) == built

    path = save_as(tmp_path / "growth.aliquot")
    assert window.files.save()
    window.files.new()
    assert window.files.open(path)
    assert contents(document.book) == built
    assert valued(document).fund_table["nav"][0] == pytest.approx(nav, abs=0.001)


def test_a_field_is_valued_as_it_is_typed_and_is_one_step(qtbot, tab, valued):
    tab.select("CASH-A")
    tab.form.focus("amount")
    keys("2500")
    assert valued(tab.document).fund_table["nav"][0] == 2500 + 250
    qtbot.waitUntil(lambda: "2,500.00" in str(tab.preview.view.report))
    keys("\t")
    assert tab.document.undo.count() == 1
    tab.form.focus("amount")
    keys("9\x1b")
    assert (tab.document.book["Accounts"].cell(0, "amount"), tab.document.undo.count()) == (2500, 1)


def test_only_the_fields_that_apply_are_shown(open_tab):
    tab = open_tab(InstrumentsTab, with_bond())
    tab.select("B1")
    margin = tab.form.form.fields["margin_bp"]
    assert not margin.isVisible()
    fill(tab.form, index="EURIBOR6M")
    assert margin.hasFocus()
    keys("45\t")
    assert [tab.document.book["Bonds"].cell(0, name) for name in ("index", "margin_bp")] == ["EURIBOR6M", 45]


def test_problems_stand_under_their_fields(open_tab, valued):
    tab = open_tab(InstrumentsTab, with_bond())
    tab.select("B1")
    fill(tab.form, id="US0378331006", coupon_pct="four", issue_date="2030-01-01")
    valued(tab.document)
    notes = {name: note.message.text() for name, note in tab.form.form.notes.items() if note.isVisible()}
    assert set(notes) == {"id", "coupon_pct", "maturity"}
    assert notes["id"].startswith("▲") and "check digit" in notes["id"]
    assert notes["coupon_pct"].startswith("✕") and "four" in notes["coupon_pct"]


def test_renaming_carries_references_and_a_taken_id_is_refused(tab):
    tab.select("007")
    fill(tab.form, id="IDLE2")
    book = tab.document.book
    assert book["Prices"].cells("id") == ["IDLE2", "IDLE"], "typing through another's id must not take its prices"
    assert book["Positions"].cells("id") == ["IDLE2"]
    fill(tab.form, id="CASH-A")
    assert tab.document.book is book
    assert "already used on Accounts" in tab.form.form.notes["id"].message.text()


@pytest.mark.parametrize(("answer", "prices"), [("Delete with", ["IDLE"]), ("Delete it", ["007", "IDLE"])])
def test_delete_says_what_refers_to_it(qtbot, tab, answer, prices):
    tab.select("007")
    press(Qt.Key.Key_Delete)
    box = dialog_of(qtbot, tab, QMessageBox)
    assert "Positions: 1 (A)" in box.text() and "Prices: 1" in box.text()
    next(one for one in box.buttons() if one.text().startswith(answer)).click()
    assert tab.document.book["Equities"].cells("id") == ["IDLE"]
    assert tab.document.book["Prices"].cells("id") == prices


def test_duplicate_opens_the_copy_with_its_id_ready_to_be_typed(tab):
    tab.select("007")
    press("d", CTRL)
    keys("008\t")
    equities = tab.document.book["Equities"]
    assert equities.record(2) == equities.record(0) | {"id": "008"}


def test_search_ignores_accents_and_the_table_keeps_the_row(tab):
    tab.search.setText("zelez")
    assert (tab.list.entries.count, tab.list.current) == (1, ("Equities", 0))
    tab.select("IDLE")
    press("t", CTRL | SHIFT)
    assert tab.tables["Equities"].view.hasFocus() and tab.tables["Equities"].current_row == 1
    press(Qt.Key.Key_Up)
    press("t", CTRL | SHIFT)
    assert tab.form.form.fields["id"].text() == "007"


@pytest.mark.parametrize(
    ("place", "field"),
    [(Place("Positions", 0, "quantity"), "quantity"), (Place("Settings", 0, "value"), "valuation_date")],
)
def test_a_problem_leads_to_its_field(tab, place, field):
    tab.reveal(Problem("error", "x", "Wrong.", place=place))
    assert tab.form.form.fields[field].hasFocus()


def test_every_kind_has_a_form_and_a_preview_while_still_blank(qtbot, tab, valued):
    for name in (*INSTRUMENTS, "Funds", "Positions", "Issuers", "Overrides"):
        tab.new(name)
        valued(tab.document)
        qtbot.waitUntil(lambda: not tab.preview.explaining.busy)
        assert set(tab.form.form.fields) == set(SHEETS[name].by_name)
        assert tab.preview.view.report is not None


def test_the_calculator_goes_from_any_figure_to_the_other_two(qtbot, open_tab):
    tab = open_tab(InstrumentsTab, with_bond(spread_bp=100))
    tab.select("B1")
    fields = tab.preview.calculator.fields
    qtbot.waitUntil(lambda: fields["clean"].text() == "100")
    for name, typed, rate in (("yield_pct", "5", 0.05), ("spread_bp", "25", 0.0325), ("clean", "102", 104 / 102 - 1)):
        fields[name].setFocus()
        fields[name].selectAll()
        keys(typed)
        figures = [float(field.text()) for field in fields.values()]
        assert figures[:2] == pytest.approx([104 / (1 + rate), rate * 100], abs=5e-5)
        assert figures[2] == pytest.approx((rate - 0.03) * 1e4, abs=5e-3)
    assert tab.document.undo.count() == 0


def test_a_proposed_premium_becomes_an_override_with_its_reason(qtbot, open_tab, valued):
    book = with_bond()
    tab = open_tab(
        InstrumentsTab, book.with_sheets(book["Prices"].with_rows([{"id": "B1", "date": "2026-11-19", "price": 100}]))
    )
    problem = next(one for one in tab.document.valuation.problem_list if one.code == "no_premium")
    tab.reveal(problem)
    dialog = dialog_of(qtbot, tab, RecordDialog)
    dialog.accept()
    assert dialog.isVisible() and not len(tab.document.book["Overrides"])
    keys("No comparables\nDepository\n")
    proposed = dict(problem.proposal)["spread_bp"]
    assert tab.document.book["Overrides"].record(0) == {
        "id": "B1",
        "from": dt.date(2026, 11, 20),
        "spread_bp": proposed,
        "reason": "No comparables",
        "agreed_by": "Depository",
    }
    assert valued(tab.document).fund_table["nav"][0] == pytest.approx(1250 + 1040 / (1.03 + proposed / 1e4), abs=0.005)


def test_the_lists_keys_do_nothing_from_outside_it(tab):
    tab.select("IDLE")
    tab.kinds.setFocus()
    press(Qt.Key.Key_Delete)
    assert tab.document.undo.count() == 0 and not tab.findChildren(QMessageBox)
