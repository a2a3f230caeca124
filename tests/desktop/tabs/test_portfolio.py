import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment

from desktop.tabs.portfolio.allocation import parts
from desktop.widgets.plot import Plot
from pricing.book.book import Book
from pricing.reports.report import Chart, Formula
from pricing.reports.table import Field, Table, money
from tests.desktop.books import set_cash, two_funds


def column_texts(view, key):
    at = [field.key for field in view.table.fields].index(key)
    return [view.model.text(line, at) for line in range(view.model.rowCount())]


def click_position(qtbot, view, instrument):
    line = column_texts(view, "id").index(instrument)
    index = view.model.index(line, view.grid.shown_columns()[0])
    view.grid.scrollTo(index)
    qtbot.mouseClick(view.grid.viewport(), Qt.LeftButton, pos=view.grid.visualRect(index).center())


def explained(qtbot, tab, text):
    qtbot.waitUntil(lambda: text in str(tab.explanation.report), timeout=30_000)
    return tab.explanation.report


def test_each_fund_has_a_card_that_leads_to_it(qtbot, open_window):
    window = open_window(two_funds())
    summary = window.tab.summary
    first, second = summary.cards[:2]
    assert (first.title.text(), first.figure.text()) == ("Alfa <b>", "1,250.00 EUR")
    assert "2.500000" in first.note.text()
    assert second.figure.text() == "4,300.00 EUR"
    qtbot.mouseClick(first, Qt.LeftButton)
    assert window.fund_chooser.currentText() == "Alfa <b>"
    assert (summary.nav.figure.text(), summary.unit_value.figure.text()) == ("1,250.00 EUR", "2.500000")
    assert "market 20.0 %" in " ".join(
        QTextDocumentFragment.fromHtml(summary.basis.legend.text()).toPlainText().split()
    )
    assert sorted(column_texts(window.tab.positions, "value")) == ["1,000.00", "250.00"]
    assert window.tab.positions.grid.footer.sums["value"] == "1,250.00"


@pytest.mark.parametrize("name", ["securities", "derivatives", "gaps"])
def test_the_reference_books_show_their_expected_navs(open_window, reference, name):
    window = open_window(reference / f"{name}.xlsx")
    for fund in json.loads((reference / f"{name}.value.json").read_text("utf-8"))["funds"]:
        window.fund_chooser.setCurrentIndex(window.fund_chooser.findData(fund["fund"]))
        shown = window.tab.summary.nav.figure.text()
        if fund["complete"]:
            assert float(shown[:-4].replace(",", "")) == pytest.approx(fund["nav"], abs=0.05)
        else:
            assert shown == "No NAV"


def test_an_incomplete_fund_shows_only_the_labelled_sum(open_window):
    book = two_funds()
    window = open_window(book.with_sheets(book["Prices"].without_rows([0])))
    window.document.set_fund("A")
    tab = window.tab
    assert (tab.summary.nav.figure.text(), tab.summary.unit_value.figure.text()) == ("No NAV", "–")
    assert "Valued so far: 1,000.00 EUR" in tab.summary.nav.note.text()
    assert "Incomplete, no NAV" in window.nav.caption.text()
    assert tab.positions.grid.footer.sums["value"] == "*1,000.00"
    assert dict(zip(tab.positions.table["id"], tab.positions.model.tones, strict=True))["007"] == "error"


def test_funds_in_different_currencies_are_never_added(open_window):
    book = two_funds()
    window = open_window(book.with_sheets(book["Funds"].with_cells({(1, "currency"): "USD"})))
    # B: 4,000 EUR at 1.10, and 330 USD.
    assert window.nav.amount.text().split() == ["A:", "1,250.00", "EUR", "B:", "4,730.00", "USD"]
    assert window.tab.positions.grid.footer.sums["value"] == ""
    assert window.tab.allocation.bars.parts == []


def test_many_funds_are_listed_in_a_table(open_window):
    funds = [{"fund": f"F{at}"} for at in range(6)]
    accounts = [{**fund, "id": f"C{at}", "currency": "EUR", "amount": at + 1} for at, fund in enumerate(funds)]
    summary = open_window(Book.from_records(Funds=funds, Accounts=accounts)).tab.summary
    assert summary.table.isVisible()
    assert column_texts(summary.table, "nav") == ["1.00", "2.00", "3.00", "4.00", "5.00", "6.00"]


def test_a_bond_is_explained_with_its_formula_and_plot(qtbot, open_window, reference):
    tab = open_window(reference / "securities.xlsx").tab
    expected = json.loads((reference / "securities.value.json").read_text("utf-8"))["positions"]
    bond = next(one for one in expected if one["rule"] == "Annex 3(2)")
    shown = {tab.positions.table.fields[at].key for at in tab.positions.grid.shown_columns()}
    assert shown >= {"price", "accrued", "yield_pct", "spread_bp", "value", "rule"}
    click_position(qtbot, tab.positions, bond["id"])
    report = explained(qtbot, tab, bond["id"])
    assert tab.explanation.isVisible()
    assert "Annex 3(2)" in str(report)
    assert any(isinstance(block, Formula) for block in report.blocks)
    qtbot.waitUntil(lambda: tab.explanation.findChild(Plot).chart is not None, timeout=30_000)


def test_the_explanation_follows_an_edit(qtbot, open_window):
    window = open_window(two_funds())
    click_position(qtbot, window.tab.positions, "CASH-A")
    explained(qtbot, window.tab, "1,000.00")
    set_cash(window.document, 1777)
    assert "CASH-A" in str(explained(qtbot, window.tab, "1,777.00"))


def test_a_stale_share_is_listed_with_its_decay_plot(qtbot, open_window):
    # Thirty business days old: 20 of 100 steps from 25 down to 85 % of 25.
    tab = open_window(two_funds(share_price_date="2026-10-09")).tab
    assert tab.summary.cards[0].figure.text() == f"{1000 + 10 * (25 - 25 * 0.15 * 20 / 100):,.2f} EUR"
    qtbot.mouseClick(tab.left.choice.buttons["decaying"], Qt.LeftButton)
    assert column_texts(tab.decaying, "id") == ["007"]
    chart = next(block for block in explained(qtbot, tab, "Art. 4(4)(a)").blocks if isinstance(block, Chart))
    assert min(series.y.min() for series in chart.series) == pytest.approx(25 * 0.85)


def test_allocation_adds_up_and_leads_to_its_positions(qtbot, open_window):
    tab = open_window(two_funds()).tab
    qtbot.mouseClick(tab.allocation.by.buttons["currency"], Qt.LeftButton)
    bars = tab.allocation.bars
    assert [(part.name, part.amount) for part in bars.parts] == [("EUR", 1000 + 250 + 4000), ("USD", 300)]
    qtbot.mouseClick(bars, Qt.LeftButton, pos=bars.band(1).center())
    assert column_texts(tab.positions, "id") == ["USD-B"]


def test_small_parts_of_an_allocation_are_gathered():
    issuers = [f"I{at}" for at in range(1, 21)]
    found = parts(Table.of("", "", [(Field("issuer", ""), issuers), (money("value", ""), range(1, 21))]), "issuer")
    assert [part.amount for part in found] == [*range(20, 6, -1), 1 + 2 + 3 + 4 + 5 + 6]


def test_the_duration_card_matches_the_reference(qtbot, open_window, reference):
    window = open_window(reference / "securities.xlsx")
    fund = json.loads((reference / "securities.value.json").read_text("utf-8"))["funds"][0]
    window.document.set_fund(fund["fund"])
    tab = window.tab
    qtbot.waitUntil(lambda: "DV01" in tab.summary.duration.note.text(), timeout=30_000)
    assert float(tab.summary.duration.figure.text()) == pytest.approx(fund["modified_duration"], abs=0.00015)
    assert tab.key_rates.report is None


def test_contributions_and_key_rates_of_a_bill(qtbot, open_window):
    book = two_funds()
    bill = Book.from_records(
        MoneyMarket=[{"id": "BILL", "kind": "bill", "currency": "EUR", "maturity": "2027-02-18"}],
        Positions=[{"fund": "A", "id": "BILL", "quantity": 1e6}],
        Curves=[{"curve": "EUR", "date": "2026-11-20", "tenor": "3M", "kind": "deposit", "rate_pct": 4}],
    )
    window = open_window(book.with_sheets(*bill.sheets.values()))
    window.document.set_fund("A")
    tab = window.tab
    qtbot.mouseClick(tab.left.choice.buttons["risk"], Qt.LeftButton)
    qtbot.waitUntil(lambda: tab.key_rates.report is not None and len(tab.contributions.table) > 0, timeout=30_000)
    # Ninety days are a quarter of a year: the value is 1e6 / 1.01, and its duration 0.25 / 1.01.
    value, duration = 1e6 / 1.01, 0.25 / 1.01
    assert column_texts(tab.contributions, "contribution") == [f"{duration * value / (value + 1000):.4f}"]
    assert tab.key_rates.isVisible()
    chart = next(block for block in tab.key_rates.report.blocks if isinstance(block, Chart))
    assert chart.series[0].y.tolist() == pytest.approx([value * duration / 10_000])


def test_an_empty_book_leads_to_the_form_of_a_fund(qtbot, open_window):
    window = open_window()
    qtbot.mouseClick(window.tab.empty.buttons[1], Qt.LeftButton)
    assert window.tab is window.tabs["instruments"]


def test_an_empty_book_offers_the_first_step(qtbot, open_window, valued):
    window = open_window()
    assert window.tab.empty.isVisible()
    qtbot.mouseClick(window.tab.empty.buttons[2], Qt.LeftButton)
    valued(window.document)
    assert window.tab.positions.isVisible()
    assert window.windowTitle().startswith("Sample book")
