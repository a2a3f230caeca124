"""Columns that several sheets share, and shorthands for declaring the others."""

from typing import Any

from pricing.book.declaration import Column, Kind
from pricing.conventions.day_counts import DAY_COUNTS


def text(name: str, label: str, help: str = "", **more: Any) -> Column:
    return Column(name, Kind.TEXT, label, help, **more)


def choice(name: str, label: str, choices: str, help: str = "", **more: Any) -> Column:
    return Column(name, Kind.CHOICE, label, help, choices=tuple(choices.split()), **more)


def flag(name: str, label: str, help: str = "", **more: Any) -> Column:
    return Column(name, Kind.FLAG, label, help, choices=("yes", "no"), **more)


def date(name: str, label: str, help: str = "", **more: Any) -> Column:
    return Column(name, Kind.DATE, label, help, **more)


def number(name: str, label: str, help: str = "", **more: Any) -> Column:
    return Column(name, Kind.NUMBER, label, help, **more)


def amount(name: str, label: str, help: str = "", **more: Any) -> Column:
    return number(name, label, help, positive=True, **more)


def rate(name: str, label: str, help: str = "", **more: Any) -> Column:
    return number(name, label, help, minimum=-50, maximum=1000, **more)


def spread(name: str, label: str, help: str = "", **more: Any) -> Column:
    return number(name, label, help, minimum=-5000, maximum=100_000, **more)


def days(name: str, label: str, help: str = "", **more: Any) -> Column:
    return Column(name, Kind.WHOLE, label, help, **{"minimum": 0, "maximum": 60, **more})


def currency(name: str, label: str, help: str = "", **more: Any) -> Column:
    return Column(name, Kind.CURRENCY, label, help, **more)


def day_count(default: str) -> Column:
    help = "How days become a fraction of a year."
    return Column("day_count", Kind.CHOICE, "Day count", help, default=default, choices=DAY_COUNTS)


ID = text("id", "Id", "An ISIN, a ticker or your own code. It is text: 007 keeps its zeros.",
          required=True, group="Identity", aliases=("isin",))  # fmt: skip
NAME = text("name", "Name", "Shown in tables and reports.", group="Identity")
FUND = text("fund", "Fund", "The fund that it belongs to.", required=True, refers="fund", group="Identity")
ISSUER = text("issuer", "Issuer", "A code from Issuers.", refers="issuer", group="Identity")
CURRENCY = currency("currency", "Currency", "An ISO code. GBp, GBX, ZAc and ILA are hundredths.")
DATE = date("date", "Date")
START = date("start", "Start", required=True)
END = date("end", "End")
ISSUE_DATE = date("issue_date", "Issue date")
MATURITY = date("maturity", "Maturity", "The day on which the principal is repaid.")
QUANTITY = number("quantity", "Quantity", "Units, or the nominal amount of debt.", required=True)
PRICE = number("price", "Price", "Per unit; for debt, in percent of nominal.")
RATE = rate("rate_pct", "Rate", "A yearly rate in percent.")
FREQUENCY = Column("frequency", Kind.FREQUENCY, "Frequency", "Payments a year: 1, 2, 3, 4, 6 or 12.", default=1)
RATING = Column("rating", Kind.RATING, "Rating", "A long-term rating, such as AA- or Baa2.")
CALENDAR = text("calendar", "Calendar", "TARGET, a country code or an exchange's MIC. Blank: the book's.",
                refers="calendar", group="Market")  # fmt: skip
MARKET = text("market", "Principal market", "Prices from other markets do not count (Art. 4(2)).",
              group="Market")  # fmt: skip
ROLL = choice("roll", "Roll", "none following modified_following",
              "How a payment moves off a holiday.", default="none")  # fmt: skip
MODEL = choice("model", "Model", "decree market",
               "market pays simple interest at any maturity (Art. 9(5)). Blank: the book's setting.")  # fmt: skip
DURATION = number("duration", "Duration", "Modified duration of a bond fund or a bond future, in years.",
                  minimum=-100, maximum=100)  # fmt: skip
MULTIPLIER = amount("multiplier", "Multiplier", "Units of the underlying in one contract.", default=1)
AGREEMENT = text("agreement", "Agreement", "A margin agreement from Agreements.", refers="agreement")
COUNTERPARTY = text("counterparty", "Counterparty", "A code from Issuers.", refers="issuer")

_FLOATS: dict[str, Any] = {"group": "Floating rate", "applies": ("index", ())}
INDEX = text("index", "Index", "The reference rate, such as EURIBOR6M.", refers="index", group="Floating rate")
FIXING_LAG = days("fixing_lag", "Fixing lag", "Business days from the fixing to the period's start.",
                  default=2, **_FLOATS)  # fmt: skip
FLOATING = (
    INDEX,
    spread("margin_bp", "Margin", "Added to the index.", **_FLOATS),
    rate("floor_pct", "Floor", "The lowest rate of a period, margin included.", **_FLOATS),
    FIXING_LAG,
    rate("current_rate_pct", "Current rate", "The running period's rate, margin included.", **_FLOATS),
    date("current_rate_date", "Current rate's date", "Any day of the period that the current rate is for.",
         **_FLOATS),
)  # fmt: skip
