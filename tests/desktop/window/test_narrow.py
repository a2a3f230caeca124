"""1366 points wide, and the same screen at 125 % and 150 %."""

import pytest
from PySide6.QtWidgets import QApplication

from desktop.window.files import SAMPLE
from tests.desktop.books import two_funds


def narrow(window, width):
    window.resize(width, 480)
    for _ in range(5):
        QApplication.processEvents()
    assert window.width() == width


def columns_of(view):
    return [view.table.fields[at].key for at in view.grid.shown_columns()]


def test_the_value_the_rule_and_every_tab_stay_in_view(open_window):
    window = open_window(SAMPLE)
    view, wide = window.tab.positions, columns_of(window.tab.positions)
    for width in (1093, 911, 1366):
        narrow(window, width)
        assert {"name", "value", "rule"} <= set(columns_of(view))
        assert view.grid.header.length() <= view.grid.viewport().width()
        for part in (window.tab_bar, window.nav.amount, window.nav.caption, window.problem_count, window.date_chooser):
            assert part.width() >= part.sizeHint().width()
    assert columns_of(view) == wide


def test_a_column_that_the_user_asks_for_never_gives_way(open_window):
    window = open_window(SAMPLE)
    view = window.tab.positions
    narrow(window, 911)
    assert "accrued" not in columns_of(view)
    view.columns.set_shown("accrued", True)
    assert "accrued" in columns_of(view)


@pytest.mark.parametrize("width", [911, 1093, 1366])
def test_an_incomplete_sum_is_never_shown_without_its_warning(open_window, width):
    book = two_funds()
    window = open_window(book.with_sheets(book["Prices"].without_rows([0])))
    narrow(window, width)
    caption = window.nav.caption
    assert "no nav" in caption.text().lower()
    assert caption.width() >= caption.sizeHint().width()
    assert bool(window.nav.amount.text()) == ("Valued so far" in caption.text())


def test_stacked_panes_scroll_in_a_low_window(open_window):
    window = open_window(SAMPLE)
    tab = window.show_tab("curves")
    narrow(window, 911)
    assert tab.quotes.view.viewport().height() > 5 * tab.quotes.view.rowHeight(0)
    portfolio = window.show_tab("portfolio")
    narrow(window, 911)
    assert portfolio.visibleRegion().boundingRect().height() == portfolio.height()


def test_no_tab_scrolls_on_a_full_screen(open_window):
    window = open_window(SAMPLE)
    for name in ("margin", "benchmark", "curves"):
        tab = window.show_tab(name)
        QApplication.processEvents()
        assert tab.visibleRegion().boundingRect() == tab.rect()
