import numpy as np
import openpyxl
import pytest
from PySide6.QtGui import QGuiApplication, QTextDocumentFragment
from PySide6.QtWidgets import QLabel, QMessageBox

from desktop.widgets.plot import Plot
from desktop.widgets.report_view import ReportView
from desktop.widgets.table_view import TableView
from pricing.problems import Problem
from pricing.reports.report import Chart, Facts, Formula, Heading, Paragraph, Report, Series
from pricing.reports.table import Table, money

REPORT = Report(
    "Bill <i>1</i>",
    "Annex 4(1)",
    [
        Paragraph("No price on the date.", "skipped", "Art. 4(1)"),
        Heading("<h1>Calculation"),
        Formula("Price", "P = N / (1 + r · t)", "100 / (1 + 0.04 · 0.25)", "99.0099"),
        Facts([("Issuer", "<img src=x> & Co")]),
        Table.of("flows", "Cash flows", [(money("amount", "Amount", total=True), [1.5, 100.0])]),
        Chart("Flows", "Days", "EUR", [Series("Flow", np.array([1.0, 90.0]), np.array([1.5, 100.0]), "bars")]),
    ],
    problems=[Problem("warning", "old_curve", "The curve is old.")],
)


@pytest.fixture
def view(show):
    view = show(ReportView("Nothing yet"), 500, 700)
    view.set_report(REPORT)
    return view


def words(view):
    labels = (part.text() for part in view.parts if isinstance(part, QLabel))
    return " ".join(QTextDocumentFragment.fromHtml("".join(labels)).toPlainText().split())


def test_every_block_is_shown_and_markup_stays_text(qtbot, view):
    assert words(view) == (
        "▲ The curve is old. ✗ Art. 4(1) No price on the date. <h1>Calculation "
        "Price P = N / (1 + r · t) = 100 / (1 + 0.04 · 0.25) = 99.0099 Issuer <img src=x> & Co"
    )
    assert view.findChild(TableView).grid.footer.sums == {"amount": "101.50"}
    qtbot.waitUntil(lambda: view.findChild(Plot).chart is REPORT.blocks[-1], timeout=30_000)


def test_nothing_of_the_last_report_stays(view):
    view.set_report(Report("Other", blocks=[Paragraph("Only this.")]))
    assert words(view) == "Only this."
    assert not view.findChild(TableView).isVisible()
    assert not view.findChild(Plot).isVisible()
    view.set_report(None)
    assert view.placeholder.isVisible()


def test_enlarge_shows_the_same_report(view):
    assert words(view.enlarge().findChild(ReportView)) == words(view)


def test_copy_gives_plain_text(view):
    view.copy()
    assert "Price: P = N / (1 + r · t) = 100 / (1 + 0.04 · 0.25) = 99.0099" in QGuiApplication.clipboard().text()


def test_export_writes_a_workbook_and_a_pdf(view, save_as, tmp_path):
    for name in ("bill.xlsx", "bill.pdf"):
        save_as(tmp_path / name)
        view.export()
    sheets = openpyxl.load_workbook(tmp_path / "bill.xlsx")
    assert 1.5 in [cell for sheet in sheets for row in sheet.values for cell in row]
    assert (tmp_path / "bill.pdf").read_bytes().startswith(b"%PDF")


def test_an_added_extension_replaces_no_file_unasked(view, save_as, answer, tmp_path):
    (tmp_path / "mine.xlsx").write_text("mine")
    save_as(tmp_path / "mine")
    answer("Cancel")
    view.export()
    assert (tmp_path / "mine.xlsx").read_text("utf-8") == "mine"


def test_a_failed_export_says_why(view, save_as, tmp_path):
    save_as(tmp_path / "nowhere" / "bill.pdf")
    view.export()
    assert "there is no folder" in view.findChild(QMessageBox).text()
