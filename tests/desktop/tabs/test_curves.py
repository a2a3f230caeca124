import datetime as dt

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from desktop.tabs.curves import CurvesTab
from desktop.tabs.curves.sets import CurveDay, NewSetDialog
from pricing.book.book import Book
from tests.desktop.editing.driving import back_to, dialog_of, keys, paste

DAY, EARLIER = dt.date(2026, 11, 20), dt.date(2026, 11, 19)


def quotes(curve, date, *rows):
    return [
        {"curve": curve, "date": date, "tenor": tenor, "kind": kind, "rate_pct": rate} for tenor, kind, rate in rows
    ]


def book(date=DAY):
    """A million is due in two years, on the 2Y pillar."""
    return Book.from_records(
        Settings=[{"setting": "valuation_date", "value": "2026-11-20"}],
        Funds=[{"fund": "A"}],
        Bonds=[
            {"id": "ZERO", "currency": "EUR", "maturity": "2028-11-20", "spread_bp": 0},
            {"id": "PEER", "issuer": "BANK", "currency": "EUR", "maturity": "2027-11-20", "coupon_pct": 4},
        ],
        Positions=[{"fund": "A", "id": "ZERO", "quantity": 1_000_000}],
        Prices=[{"id": "PEER", "date": DAY, "price": 100}],
        Curves=quotes("EUR", date, ("1Y", "deposit", 2.8), ("2Y", "zero", 3), ("3Y", "zero", 3.2))
        + quotes("USD", date, ("1Y", "zero", 4), ("3Y", "zero", 4)),
    )


def nav_at(rate):
    return pytest.approx(1_000_000 / (1 + rate) ** 2, abs=0.005)


@pytest.fixture
def settle(qtbot, valued):
    def wait(tab):
        valued(tab.document)
        qtbot.waitUntil(lambda: not tab.studying.busy and not tab.what_if.valuing.busy)
        return tab

    return wait


@pytest.fixture
def tab(open_tab, settle):
    return settle(open_tab(CurvesTab, book()))


def beside(tab, key):
    return tab.quotes.model.computed.cells(key)


def test_typing_a_quote_in_the_window_moves_the_nav(open_window, settle):
    window = open_window(book())
    document, tab = window.document, settle(window.show_tab("curves"))
    assert document.valuation.fund_table["nav"][0] == nav_at(0.03)
    tab.quotes.select(1, "rate_pct")
    keys("3.1")
    settle(tab)
    assert document.valuation.fund_table["nav"][0] == nav_at(0.031), "before Enter"
    assert tab.what_if.funds.table["nav"][0] == nav_at(0.031)
    assert beside(tab, "discount_factor")[1] == pytest.approx(1.031**-2)
    keys("5\n")
    assert settle(tab).what_if.funds.table["nav"][0] == nav_at(0.0315)
    assert (document.undo.count(), tab.quotes.current_row) == (1, 2)


def test_a_new_curve_takes_tenors_and_rates_from_excel_and_asks_their_kind(qtbot, tab, settle, slovak_locale):
    tab.new()
    dialog_of(qtbot, tab, NewSetDialog)
    keys("czk\n")
    back_to(qtbot, tab)
    paste("1Y\t3,00%\r\n2Y\t3,50%\r\n")
    settle(tab).banner.buttons[0].click()
    assert tab.document.book["Curves"].record(6) == quotes("CZK", DAY, ("2Y", "swap", 3.5))[0]
    zero = (1.035 / (1 - 0.035 / 1.03)) ** 0.5 - 1
    assert beside(settle(tab), "zero_pct") == pytest.approx([3, zero * 100])
    assert beside(tab, "forward_pct")[1] == pytest.approx(((1 + zero) ** 2 / 1.03 - 1) * 100)
    assert beside(tab, "error_bp") == pytest.approx([0, 0], abs=1e-6)


def test_the_previous_day_is_copied_once_and_can_be_deleted(open_tab, settle):
    tab = settle(open_tab(CurvesTab, book(EARLIER)))
    assert "no quotes for 2026-11-20" in tab.banner.message.text()
    tab.copy_previous()
    assert (tab.chosen, tab.document.book["Curves"].cells("date")[5:]) == (CurveDay("EUR", DAY), [DAY] * 3)
    tab.copy_previous()
    assert len(tab.document.book["Curves"]) == 8
    tab.copy_previous(every_curve=True)
    tab.delete()
    assert tab.document.book["Curves"].cells("curve")[5:] == ["USD"] * 2
    assert tab.chosen == CurveDay("EUR", EARLIER)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("2Y\tzero\t3.05", "duplicate"),
        ("731D\tzero\t3.05", "quote_repeated"),
        ("30Y\tswap\t900", "quote_unsolved"),
        ("5Y\tzero\t0.033", "fraction"),
        ("18M\tzero\t5", "kink"),
        ("soon\tzero\t3", "bad_cell"),
    ],
)
def test_a_doubtful_quote_is_flagged_on_its_row(tab, settle, row, code):
    tab.quotes.select(None)
    paste(row)
    assert code in [problem.code for problem in settle(tab).quotes.model.problems(3)]
    assert tab.plot.chart is not None


def test_another_currency_and_an_issuers_bonds_are_overlaid(tab, settle):
    for box in (tab.overlay, tab.issuer):
        QTest.keyClick(box, Qt.Key.Key_Down)
    assert beside(settle(tab), "difference_bp") == pytest.approx([-120, -100, -80])
    series = {one.name: one.y.tolist() for one in tab.plot.chart.series}
    assert series["USD 2026-11-20"] == [4, 4]
    assert series["BANK"] == pytest.approx([4])
    assert "PEER" in tab.plot.readout_at(1, 4) and "120.0 bp" in tab.plot.readout_at(1, 4)
    assert "Difference: -100.00 bp" in tab.plot.readout_at(731 / 365.25, 3.6)
    tab.views.choose("difference")
    assert tab.plot.chart.series[0].y == pytest.approx([-120, -100, -80])
    tab.views.choose("discount")
    assert tab.plot.chart.series[0].y == pytest.approx([1, 1 / 1.028, 1.03**-2, 1.032**-3])


def test_the_calculator_interpolates_in_days(tab):
    tab.calculator.maturity.setText("2028-05-20")
    rate = 2.8 + (3 - 2.8) * (547 - 365) / (731 - 365)
    assert float(tab.calculator.rate.text().strip("→ %\xa0")) == pytest.approx(rate, abs=1e-7)
    assert "between 1Y and 2Y" in str(tab.calculator.view.report)
    for text in ("2020-01-01", "never"):
        tab.calculator.maturity.setText(text)
        assert tab.calculator.rate.text() == ""


def test_a_shift_is_shown_then_discarded_or_kept(tab, settle):
    tab.what_if.shift.setValue(10)
    change = round(1e6 / 1.031**2, 2) - round(1e6 / 1.03**2, 2)
    assert settle(tab).what_if.funds.table["change"][0] == pytest.approx(change, abs=1e-6)
    tab.what_if.discard_button.click()
    assert settle(tab).what_if.funds.table.cells("change") == [None] and tab.document.undo.count() == 0
    tab.what_if.every_curve.setChecked(True)
    tab.what_if.shift.setValue(10)
    tab.what_if.keep_button.click()
    assert tab.document.book["Curves"].cells("rate_pct") == [2.9, 3.1, 3.3, 4.1, 4.1]
    assert settle(tab).what_if.book is None


def test_dragging_a_quote_is_a_what_if(tab, settle):
    plot = tab.plot
    plot.grab()

    def point(rate):
        return plot.canvas.mapFromScene(plot.item.vb.mapViewToScene(QPointF(731 / 365.25, rate)))

    start, end = point(3), point(3.15)
    QTest.mousePress(plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(plot.canvas.viewport(), end)
    QTest.mouseRelease(plot.canvas.viewport(), Qt.MouseButton.LeftButton, pos=end)
    moved = beside(settle(tab), "what_if")
    assert moved == pytest.approx([2.8, 3.15, 3.2], abs=0.01)
    assert tab.what_if.funds.table["what_if"][0] == nav_at(moved[1] / 100)
    assert tab.document.undo.count() == 0
