import datetime as dt
import json
import os
import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from desktop.window.files import recent_files
from pricing.files import atomic, workspace
from pricing.files.folders import user_folder
from pricing.files.workspace import Lock, Recovery
from pricing.files.writing import write_book
from tests.desktop.books import cash_of, set_cash, two_funds


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "funds.aliquot"
    workspace.save(two_funds(), path)
    return path


def hold_as_colleague(path, stale=False):
    lock = Path(f"{path}.lock")
    lock.write_text(json.dumps({"user": "controller", "host": "PC-7", "since": "2026-11-20", "pid": 1, "token": "t"}))
    if stale:
        os.utime(lock, (0, 0))
    return lock


def refusal(window):
    return next(box.text() for box in window.findChildren(QMessageBox) if box.isVisible())


def click(banner, text):
    next(button for button in banner.buttons if button.text() == text).click()


def recovery_copies():
    return list(user_folder("recovery").glob("*.aliquot"))


def crash(window):
    """Leave the locks and the recovery copy behind, as a killed process does."""
    for lock in [*user_folder("recovery").glob("*.lock"), Path(f"{window.document.workspace}.lock")]:
        os.utime(lock, (0, 0))


def test_saving_a_workbook_asks_for_a_workspace_and_leaves_it_alone(qtbot, open_window, save_as, tmp_path):
    source = tmp_path / "mine.xlsx"
    write_book(two_funds(), source)
    before = source.read_bytes()
    window = open_window(source)
    set_cash(window.document, 7)
    target = save_as(tmp_path / "mine.aliquot")
    qtbot.keyClick(window, Qt.Key_S, Qt.ControlModifier)
    assert (cash_of(workspace.load(target)), source.read_bytes()) == (7, before)
    assert (window.document.workspace, window.isWindowModified()) == (target, False)
    assert recent_files() == [target, source]
    window.document.undo.undo()
    assert window.isWindowModified()


@pytest.mark.parametrize(
    ("button", "closed", "cash"), [("Save", True, 7), ("Don't save", True, 1000), ("Cancel", False, 1000)]
)
def test_closing_asks_first(open_window, saved, answer, button, closed, cash):
    window = open_window(saved)
    set_cash(window.document, 7)
    window.files.keeper.keep_now()
    answer(button)
    assert window.close() == closed
    assert cash_of(workspace.load(saved)) == cash
    assert (Lock(saved).holder is None, not recovery_copies()) == (closed, closed)


def test_a_cancelled_save_keeps_the_book_open(open_window, answer, save_as):
    window = open_window(two_funds())
    set_cash(window.document, 7)
    answer("Save")
    save_as(None)
    window.menus.commands["new"].trigger()
    assert cash_of(window.document.book) == 7


def test_reload_reads_the_file_again_on_the_chosen_date_and_fund(qtbot, open_window, valued, tmp_path):
    source, book = tmp_path / "mine.xlsx", two_funds()
    write_book(book, source)
    window = open_window(source)
    window.document.set_fund("A")
    window.document.set_date(dt.date(2026, 11, 23))
    write_book(book.with_sheets(book["Accounts"].with_cells({(0, "amount"): 2000})), source)
    qtbot.keyClick(window, Qt.Key_F5)
    assert valued(window.document).date == dt.date(2026, 11, 23)
    assert window.nav.amount.text() == "2,250.00 EUR"


def test_a_recent_file_opens_from_the_menu(open_window, saved):
    window = open_window(saved)
    window.files.new()
    assert Lock(saved).holder is None
    window.menus.recent.aboutToShow.emit()
    window.menus.recent.actions()[0].trigger()
    assert window.document.workspace == saved


def test_a_dropped_book_opens(qtbot, open_window, reference, tmp_path):
    path = Path(shutil.copy(reference / "gaps.xlsx", tmp_path))
    window, data = open_window(), QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(window, kind(QPointF(9, 9), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
    qtbot.waitUntil(lambda: window.document.source == path, timeout=30_000)


@pytest.mark.parametrize("content", [b"not a database" * 100, None])
def test_a_file_that_cannot_be_read_leaves_the_open_book(open_window, saved, tmp_path, content):
    window, other = open_window(saved), tmp_path / "other.aliquot"
    if content:
        other.write_bytes(content)
    assert not window.files.open(other)
    assert "other.aliquot" in refusal(window)
    assert (window.document.workspace, cash_of(window.document.book)) == (saved, 1000)
    assert (Lock(saved).holder is not None, Lock(other).holder) == (True, None)


def test_a_full_disk_is_told_and_the_changes_stay(open_window, saved, monkeypatch):
    def refuse(_book, path, **_):
        raise atomic.disk_full(path)

    window = open_window(saved)
    set_cash(window.document, 7)
    monkeypatch.setattr(workspace, "save", refuse)
    assert not window.files.save()
    assert "disk is full" in refusal(window)
    assert (window.document.modified, cash_of(window.document.book)) == (True, 7)


def test_a_second_user_reads_only_and_can_save_a_copy(open_window, saved, save_as, tmp_path):
    lock = hold_as_colleague(saved)
    window = open_window(saved)
    assert window.document.read_only
    assert "controller on PC-7" in window.files.banner.message.text()
    set_cash(window.document, 7)
    save_as(saved)
    assert window.document.require_workspace() is None
    copy = save_as(tmp_path / "copy.aliquot")
    assert window.document.require_workspace() == copy
    assert [cash_of(workspace.load(path)) for path in (saved, copy)] == [1000, 7]
    assert (lock.exists(), window.files.banner.isVisible()) == (True, False)


def test_a_stale_lock_is_taken_over_with_the_holders_last_save(open_window, saved):
    hold_as_colleague(saved, stale=True)
    window, book = open_window(saved), two_funds()
    workspace.save(book.with_sheets(book["Accounts"].with_cells({(0, "amount"): 9})), saved)
    click(window.files.banner, "Take over")
    assert (window.document.read_only, cash_of(window.document.book)) == (False, 9)
    assert Lock(saved).holder.pid == os.getpid()


def test_a_live_lock_is_taken_over_only_after_a_question(open_window, saved, answer):
    hold_as_colleague(saved)
    window = open_window(saved)
    set_cash(window.document, 7)
    answer("Cancel", "Take over")
    click(window.files.banner, "Take over")
    assert window.document.read_only
    click(window.files.banner, "Take over")
    assert (window.document.read_only, cash_of(window.document.book)) == (False, 7)


def test_whoever_lost_the_lock_cannot_save_over_the_new_holder(open_window, saved):
    window = open_window(saved)
    set_cash(window.document, 7)
    hold_as_colleague(saved)
    assert not window.files.save()
    assert (window.document.read_only, cash_of(workspace.load(saved))) == (True, 1000)


def test_save_as_takes_the_sealed_runs_along(open_window, saved, save_as, tmp_path):
    workspace.seal(saved, two_funds(), dt.date(2026, 11, 20), None, {})
    window = open_window(saved)
    copy = save_as(tmp_path / "copy.aliquot")
    window.files.save_as()
    assert (len(workspace.runs(copy)), Lock(saved).holder) == (1, None)


def test_unsaved_work_is_offered_after_a_crash(qtbot, open_window, saved, answer):
    first = open_window(saved)
    set_cash(first.document, 7)
    qtbot.waitUntil(lambda: bool(recovery_copies()), timeout=30_000)
    assert Recovery.abandoned() == []
    crash(first)
    asked = answer("Recover")
    second = open_window()
    second.files.begin(None)
    assert "funds.aliquot" in asked[0]
    assert (cash_of(second.document.book), second.document.modified) == (7, True)
    assert second.files.save()
    assert (cash_of(workspace.load(saved)), recovery_copies()) == (7, [])


def test_recovered_work_does_not_replace_a_later_save(open_window, saved, answer):
    first = open_window(saved)
    set_cash(first.document, 7)
    first.files.keeper.keep_now()
    crash(first)
    os.utime(recovery_copies()[0], (1000, 1000))
    answer("Recover")
    second = open_window()
    second.files.begin(None)
    assert (cash_of(second.document.book), second.document.workspace) == (7, None)
