import datetime as dt

import pytest

from desktop.tabs.market_data import MarketDataTab
from pricing.book.book import Book
from tests.desktop.books import two_funds
from tests.desktop.editing.driving import keys

DAY = dt.date(2026, 11, 20)


@pytest.fixture
def bare(open_tab):
    """The share has no price and the dollar no rate."""
    sheets = {name: sheet for name, sheet in two_funds().sheets.items() if name not in ("Prices", "FxRates")}
    return open_tab(MarketDataTab, Book(sheets))


def needed(tab):
    model = tab.lacking.model
    return [model.index(line, 0).data() for line in range(model.rowCount())]


def test_what_is_lacking_is_filled_in_one_figure_after_another(bare, valued):
    answers = {"✕ Price of 007": "25", "✕ USD for one EUR": "1.1"}
    assert set(needed(bare)) == set(answers)
    bare.lacking.view.setFocus()
    keys("".join(f"{answers[one]}\n" for one in needed(bare)))
    assert valued(bare.document).fund_table["nav"].tolist() == [1000 + 10 * 25, 4000 + 300]
    assert needed(bare) == [] and "No market data is missing" in bare.lacking.note.text()


def test_an_unreadable_figure_is_not_added(bare):
    bare.lacking.view.setFocus()
    keys("abc\n")
    assert bare.document.undo.count() == 0
    assert "abc" in bare.lacking.note.text() and len(needed(bare)) == 2


def test_a_missing_rate_leads_to_a_prefilled_row(bare):
    bare.reveal(next(one for one in bare.document.valuation.problem_list if one.code == "no_rate"))
    keys("1.1\n")
    assert bare.document.book["FxRates"].record(0) == {"date": DAY, "base": "EUR", "quote": "USD", "rate": 1.1}


def test_the_plot_follows_the_row_and_the_days_rows_inherit_the_date(qtbot, open_tab):
    tab = open_tab(MarketDataTab, two_funds(share_price_date="2026-11-19"))
    tab.only_date.setChecked(True)
    assert tab.editor.model.rows.tolist() == [1]
    tab.editor.select(None)
    keys("007\t26\n")
    tab.editor.select(2)
    qtbot.waitUntil(lambda: not tab.drawing.busy)
    series = tab.plot.chart.series[0]
    assert (series.x.tolist(), series.y.tolist()) == ([dt.date(2026, 11, 19), DAY], [25, 26])
    assert tab.report().blocks[0].cells("price") == [3, 26]


def test_a_bond_that_lacks_a_premium_can_be_given_its_price_instead(open_tab, valued):
    book = two_funds()
    bond = {"id": "ZERO", "currency": "EUR", "maturity": "2030-11-20"}
    held = {"fund": "A", "id": "ZERO", "quantity": 1000}
    tab = open_tab(
        MarketDataTab, book.with_sheets(book["Bonds"].with_rows([bond]), book["Positions"].with_rows([held]))
    )
    assert "✕ Risk premium of ZERO" in needed(tab)
    tab.lacking.view.setFocus()
    tab.lacking.view.selectRow(needed(tab).index("✕ Price of ZERO"))
    keys("90\n")
    assert valued(tab.document).fund_table["nav"][0] == 1250 + 900
    assert needed(tab) == []
