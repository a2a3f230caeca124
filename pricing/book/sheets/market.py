"""Market data, for any number of dates."""

from pricing.book.declaration import Column, Kind, SheetSpec
from pricing.book.sheets import common as c

# fmt: off
PRICES = SheetSpec(
    "Prices", "Prices", "Closing prices, and the announced prices of fund units.",
    (
        c.ID.but(refers="instrument", help="The id of a security or a derivative."),
        c.DATE.needed, c.PRICE.needed,
        c.choice("price_type", "Price type", "clean dirty nav", default="clean",
                 help="dirty includes accrued interest; nav is announced by a fund's manager."),
        c.text("market", "Market", "Where it was made. A price with no market always counts."),
        c.CURRENCY.but(help="Blank: the instrument's."),
        c.amount("factor", "Factor", "A bond's index ratio or pool factor."),
        c.number("turnover", "Turnover", "Ranks the candidates for the benchmark.", minimum=0),
    ),
    key=("id", "date", "price_type", "market"),
)

FX_RATES = SheetSpec(
    "FxRates", "FX rates", "Exchange rates, as published.",
    (
        c.DATE.needed,
        c.currency("base", "Base currency", required=True),
        c.currency("quote", "Quote currency", required=True),
        c.amount("rate", "FX rate", "Units of the quote currency for one of the base.", required=True),
        c.date("delivery_date", "Delivery date", "Makes it an outright forward rate."),
        c.text("source", "Source", "Who published it. For a euro fund the ECB comes first."),
    ),
    key=("date", "base", "quote", "delivery_date", "source"),
)

CURVES = SheetSpec(
    "Curves", "Curves", "Quotes from which the zero curves of Annex 15 are built.",
    (
        c.text("curve", "Curve", "A currency code, or the name of an index.", required=True),
        c.DATE.needed,
        Column("tenor", Kind.TENOR, "Tenor", "ON, 1D, 2W, 3M, 10Y and the like.", required=True),
        c.choice("kind", "Kind", "deposit swap zero", "A deposit reaches one year at most.", required=True),
        c.RATE.needed, c.FREQUENCY.but(help="A swap's fixed payments a year."),
    ),
    key=("curve", "date", "tenor", "kind"),
)

FIXINGS = SheetSpec(
    "Fixings", "Fixings", "Past values of reference rates.",
    (c.INDEX.needed, c.DATE.needed, c.RATE.needed),
    key=("index", "date"),
)

HOLIDAYS = SheetSpec(
    "Holidays", "Holidays", "Days added to a known calendar, or the days of a new one.",
    (c.text("calendar", "Calendar", "TARGET, a country code, an exchange's MIC or a new name.", required=True),
     c.DATE.needed),
    key=("calendar", "date"),
)
# fmt: on
