import pytest
from PySide6.QtWidgets import QDialog

from desktop.tabs.review import ReviewTab
from desktop.tabs.review.columns import ColumnsDialog
from pricing.book.book import Book
from pricing.files import workspace
from pricing.files.writing import write_book
from tests.desktop.conftest import PATIENCE_MS
from tests.review.books import FRIDAY, added, edited, mixed_book


@pytest.fixture
def book():
    return mixed_book().with_setting("valuation_date", FRIDAY)


@pytest.fixture
def settled(qtbot):
    def wait(page):
        qtbot.waitUntil(lambda: not page.document.stale and not page.background.busy, timeout=PATIENCE_MS)
        return page

    return wait


@pytest.fixture
def turn_to(settled):
    def turn(tab, key):
        tab.choice.choose(key)
        return settled(tab.page(key))

    return turn


@pytest.fixture
def explained(qtbot):
    def wait(page, words):
        qtbot.waitUntil(lambda: words in str(page.inspector.view.report), timeout=PATIENCE_MS)
        return str(page.inspector.view.report)

    return wait


def test_an_empty_book_offers_the_first_step(open_tab):
    tab = open_tab(ReviewTab, Book())
    assert tab.empty.isVisible()
    assert (tab.report(), tab.export_button.isEnabled()) == (None, False)


def test_a_finding_leads_to_its_explanation_and_its_cell(open_tab, turn_to, explained, qtbot, book):
    page = turn_to(open_tab(ReviewTab, book), "checks")
    page.findings.select_row(0)
    assert "Art. 4(4)(a)" in explained(page, "Stale price")
    with qtbot.waitSignal(page.document.fix_requested) as asked:
        page.source_button.click()
    place = asked.args[0].place
    assert book[place.sheet].cell(place.index, "id") == "STALE"


def test_a_limit_is_kept_in_the_book_and_undone(open_tab, turn_to, settled, book):
    page = turn_to(open_tab(ReviewTab, book), "checks")
    page.limits["stale_days"].setValue(30)
    assert len(settled(page).findings.table) == 0
    assert page.document.book["Limits"].record(0) == {"check": "stale_days", "limit": 30}
    page.document.undo.undo()
    assert (len(settled(page).findings.table), page.limits["stale_days"].value()) == (1, 3)


def test_the_sample_is_one_click_away(open_window, turn_to, settled, explained, save_as, tmp_path, book):
    tab = open_window(book).show_tab("review")
    page = turn_to(tab, "reconcile")
    page.empty.buttons[1].click()
    assert len(settled(page).breaks.table) == 11
    for row, words in enumerate(page.breaks.table["cause_text"]):
        page.breaks.select_row(row)
        explained(page, page.breaks.table["reproduced_by"][row] or words)
    file = save_as(tmp_path / "breaks.pdf")
    tab.export_button.click()
    assert file.read_bytes().startswith(b"%PDF")
    move = turn_to(tab, "attribute")
    move.sample_button.click()
    steps = settled(move).plot.chart.series[0].y
    assert steps.all()
    assert steps[:-1].sum() == pytest.approx(steps[-1], abs=0.001)
    tab.document.load(book.with_setting("calendar", "SK"))
    tab.document.set_file(None)
    tab.document.load(book)
    assert turn_to(tab, "reconcile").empty.isVisible()


def test_unknown_titles_are_asked_for_once(open_tab, turn_to, settled, monkeypatch, tmp_path, book):
    file, asked = tmp_path / "theirs.csv", []
    file.write_text("Paper,Worth\nSHARE,49800\nCASH,50000\n")

    def answer(dialog):
        asked.append(dialog.ok.isEnabled())
        for name, title in (("id", "Paper"), ("value", "Worth")):
            dialog.choices[name].setCurrentIndex(dialog.choices[name].findData(title))
        dialog.ok.click()
        return QDialog.DialogCode.Accepted

    monkeypatch.setattr(ColumnsDialog, "exec", answer)
    page = turn_to(open_tab(ReviewTab, book), "reconcile")
    for _ in range(2):
        page.open(file)
        assert "Yesterday's price" in settled(page).breaks.table["reproduced_by"]
    assert asked == [False]


def test_a_scenario_of_ones_own_and_its_bad_cell(open_window, turn_to, settled, book):
    window = open_window(added(book, "Scenarios", {"scenario": "Mine", "shares_pct": 10}))
    page = turn_to(window.show_tab("review"), "scenarios")
    assert page.scenarios.table["scenario"][page.scenarios.current_row] == "Mine"
    assert dict(zip(page.positions.table["id"], page.positions.table["change"], strict=True))["SHARE"] == 5000
    window.document.edit("", edited(window.document.book, "Scenarios", {"scenario": "Mine"}, fx_pct="x"))
    (problem,) = settled(page).report.problems
    window.show_tab("portfolio")
    window.document.fix_requested.emit(problem)
    assert page.editor.isVisible()
    assert page.editor.current_row == 0


def test_history_goes_back_as_far_as_the_data_and_can_be_cancelled(open_tab, turn_to, book):
    page = turn_to(open_tab(ReviewTab, book), "history")
    assert [str(day) for day in page.days.table["date"]] == ["2026-11-19", "2026-11-20"]
    page.first.setDate(page.first.date().addYears(-5))
    assert page.background.busy
    page.progress.cancel()
    assert (page.background.busy, page.report, page.plot.chart) == (False, None, None)


def test_seal_mark_verify_and_compare(open_window, turn_to, settled, tmp_path, book):
    path = tmp_path / "book.aliquot"
    write_book(book, path)
    tab = open_window(path).show_tab("review")
    sealed = turn_to(tab, "sealed")
    sealed.note.setText("Morning")
    sealed.seal_button.click()
    settled(sealed).verify_button.click()
    assert [settled(sealed).runs.table[key][0] for key in ("intact", "reproduced", "note")] == [True, True, "Morning"]

    page = turn_to(tab, "sign_off")
    page.positions.select_row(2)
    page.inspector.comment.setText("<b>Which market?</b>")
    page.inspector.query_button.click()
    settled(page).inspector.accept_button.click()
    marks = [(one.instrument, one.status, one.comment, one.run) for one in workspace.journal(path)]
    assert marks == [("SHARE", "queried", "<b>Which market?</b>", 1), ("SHARE", "accepted", "", 1)]
    assert settled(page).positions.table["status"].tolist() == [None, None, "accepted", None, None, None, None]

    tab.document.edit("", edited(tab.document.book, "Positions", {"id": "SHARE"}, quantity=1010))
    move = turn_to(tab, "attribute")
    move.old.setCurrentIndex(move.old.findData("1"))
    move.old.activated.emit(move.old.currentIndex())
    assert settled(move).report.figures["funds"][0]["causes"]["holdings"] == 500
