import pytest

from desktop.document import Document
from desktop.editing.live import LiveEdit
from tests.benchmarks.books import mixed
from tests.desktop.books import cash_of, set_cash, two_funds


@pytest.fixture
def document(valued):
    document = Document(two_funds())
    yield document
    valued(document)


def type_cash(live, *amounts):
    for amount in amounts:
        live.show("Type", live.base.with_sheets(live.base["Accounts"].with_cells({(0, "amount"): amount})))


def test_each_key_changes_the_book_once_and_all_are_one_step(document):
    seen, live = [], LiveEdit(document)
    document.book_changed.connect(lambda: seen.append(cash_of(document.book)))
    type_cash(live, 1, 12, 123)
    live.finish()
    assert seen == [1, 12, 123]
    type_cash(live, 7)
    for step in (document.undo.undo, document.undo.undo, document.undo.redo):
        step()
    assert seen[3:] == [7, 123, 1000, 123]


def test_an_abandoned_entry_leaves_no_step(document):
    set_cash(document, 5)
    before, live = document.book, LiveEdit(document)
    type_cash(live, 1, 12)
    live.abandon()
    assert document.book is before
    assert (document.undo.count(), document.undo.undoText(), document.undo.canRedo()) == (1, "Change cash", False)


def test_an_entry_never_amends_another_edit(document):
    live = LiveEdit(document)
    type_cash(live, 1)
    set_cash(document, 5)
    type_cash(live, 12)
    document.undo.undo()
    assert cash_of(document.book) == 5


def test_a_long_price_history_limits_the_steps_of_undo(document):
    document.load(mixed(1000))
    assert document.undo.undoLimit() == 50_000_000 // len(document.book["Prices"]) == 200
