"""A report with every kind of block, and with text that tries to be something else."""

import datetime as dt

import numpy as np

from pricing.problems import Place, Problem
from pricing.reports.report import Chart, Facts, Formula, Heading, Paragraph, Report, Series
from pricing.reports.table import Field, Table, date, money

SLOVAK = "Štátny dlhopis ľščťžýáíéôäňďĺŕ ěřů"
NAMES = ["=1+1", "<b>&amp;[red]x[/red]", "<r>x</r>", SLOVAK]
DAYS = np.datetime64("2026-11-20") + np.arange(4) * 180
POSITIONS = Table.of(
    "positions",
    "Positions",
    [
        (Field("id", "Id"), ["007", "B", "C", "D"]),
        (Field("name", "Name"), NAMES),
        (money("value", "Value in the fund's currency", total=True), [123456789012.25, -5.0, 1.5, 2.0]),
        (money("accrued", "Accrued interest", total=True), [1.0, np.nan, 0.1 + 0.2, 987654321.0]),
        (date("priced", "Price date"), ["2026-11-20", None, None, None]),
        (Field("ok", "Complete", "flag", detail=True), [True, False, None, True]),
    ],
)
CHARTS = [
    Chart("Flows", "Date", "EUR", [Series("Flow", DAYS, np.array([3, 3, np.nan, 103.0]), "bars")]),
    Chart("Decay", "Date", "Price", [Series("=2+2", DAYS, np.full(4, 9.0))], [(DAYS[1], "Today")]),
    Chart("Why", "", "EUR", [Series("NAV", np.array(["Old", "fx", "New"]), np.array([9.0, -12, -3]))], waterfall=True),
    Chart("Nothing", "", "", [Series("None", np.zeros(0), np.zeros(0))]),
]
REPORT = Report(
    "Valuation",
    "On 2026-11-20",
    [
        Heading("Why"),
        Paragraph("σ → {=1}", "applied", "Art. 4"),
        Facts([("NAV", "=3+3")]),
        Formula("Price", "P = N / (1 + r · t)", "100 / 1.25", "80"),
        POSITIONS,
        *CHARTS,
    ],
    {"valuation_date": dt.date(2026, 11, 20), "nested": {"gap": np.float64("nan"), "count": np.int64(2)}},
    [Problem("error", "no_price", "No price.", "Add one.", Place("Prices", 1, "price", 3, "a.xlsx"), "B")],
)
