"""Inputs of swap points, margin, FX positions and the benchmark yield."""

from pricing.book.declaration import Column, Kind, Order, SheetSpec
from pricing.book.sheets import common as c

# fmt: off
_AGREEMENT = c.AGREEMENT.needed
_GROUP = c.text("group", "Group", "repo, loan, derivative, all, or a trade's id.", required=True)
_SECURITY = c.text("security", "Security", "The id of a security.", required=True, refers="security")
_QUANTITY = c.QUANTITY.but(positive=True)
_DISTRIBUTION = c.number("distribution", "Unpaid distribution", "Positive when it is owed to us.")
_OPEN = (
    c.START, c.END.but(help="Blank: open."),
    c.flag("failed", "Failed", "Keeps the trade open past its end."),
    c.number("margin_ratio_pct", "Margin ratio", "As agreed. Blank: from the opening values.", minimum=0),
    c.amount("start_value", "Value at the start", "The securities' market value when the trade was made."),
)


def _limit(name: str, label: str, help: str) -> Column:
    return c.number(name, label, help, default=0, minimum=0, group="Limits")


CFD_QUOTES = SheetSpec(
    "CfdQuotes", "CFD quotes", "The instruments of the swap-point table.",
    (
        c.text("symbol", "Symbol", "A pair such as EURUSD, or a commodity such as SILVER.", required=True),
        c.amount("bid", "Bid", required=True), c.amount("ask", "Ask", required=True),
        c.amount("multiplier", "Multiplier", "Points in one unit of the price.", required=True),
        c.CURRENCY.but(default="USD", help="In which a commodity is quoted."),
        c.number("margin_pct", "Margin", "In percentage points. Blank: the order's.", minimum=0, maximum=100),
        c.amount("lot_size", "Lot size", "Units in one lot."),
    ),
    key=("symbol",), unique=True,
)

CFD_RATES = SheetSpec(
    "CfdRates", "CFD rates", "The interest rate of each currency.",
    (
        c.CURRENCY.needed, c.RATE.needed,
        c.text("rate_name", "Reference rate", "Blank: the one in the order's Annex 1."),
        Column("basis", Kind.WHOLE, "Days", "Days in a year. Blank: as in Annex 1.", minimum=360, maximum=366),
    ),
    key=("currency",), unique=True,
)

AGREEMENTS = SheetSpec(
    "Agreements", "Agreements", "Margin agreements.",
    (
        _AGREEMENT.but(refers=None, help="A short code, by which other sheets name it.", group="Identity"),
        c.FUND, c.COUNTERPARTY, c.CURRENCY.but(required=True, help="The agreement's base currency."),
        c.choice("grouping", "Grouping", "type all trade", "Which trades are margined together.", default="type"),
        _limit("our_threshold", "Our threshold", "Applies when we receive."),
        _limit("their_threshold", "Their threshold", "Applies when they receive."),
        _limit("minimum_transfer", "Minimum transfer", "A transfer must exceed it."),
        _limit("our_independent_amount", "Our independent amount", "In our favour."),
        _limit("their_independent_amount", "Their independent amount", "In their favour."),
        c.rate("cash_rate_pct", "Rate on cash", "Earned by cash collateral.", group="Collateral"),
        c.text("interbank_index", "Interbank index", "Without a rate, cash earns this less 0.10 points.",
               refers="index", group="Collateral"),
        c.text("eligible", "Eligible collateral", "Currencies and ids, separated by commas.", group="Collateral"),
        c.text("our_country", "Our country", "A two-letter code.", group="Collateral"),
        c.text("their_country", "Their country", "A two-letter code.", group="Collateral"),
        c.CALENDAR.but(default="CZ", help="Business days for the deadline.", group="Terms"),
    ),
    key=("agreement",), unique=True,
)

REPOS = SheetSpec(
    "Repos", "Repos", "Repurchase transactions. Their cash is part of the fund's NAV.",
    (
        c.ID, _AGREEMENT, c.choice("side", "Side", "buyer seller", "The buyer lends the cash.", required=True),
        _SECURITY, _QUANTITY, c.CURRENCY.needed,
        c.amount("purchase_price", "Purchase price", "The cash paid at the start.", required=True),
        c.RATE.needed, c.day_count("ACT/360"), *_OPEN, _DISTRIBUTION,
    ),
    key=("id",), unique=True, order=(Order("start", "end"),),
)

SECURITY_LOANS = SheetSpec(
    "SecurityLoans", "Security loans", "Securities lent and borrowed.",
    (
        c.ID, _AGREEMENT, c.choice("side", "Side", "lender borrower", required=True), _SECURITY, _QUANTITY, *_OPEN,
        c.number("start_collateral", "Collateral at the start", "After its valuation percentage.", minimum=0),
        c.flag("unsecured", "Unsecured", "The parties ruled out collateral."),
        _DISTRIBUTION.but(help="In the security's currency; positive when it is owed to us."),
    ),
    key=("id",), unique=True, order=(Order("start", "end"),),
)

COLLATERAL = SheetSpec(
    "Collateral", "Collateral", "Cash and securities held or posted. The cash is part of the fund's NAV.",
    (
        c.ID, _AGREEMENT, _GROUP, c.choice("direction", "Direction", "held posted", required=True),
        c.text("asset", "Asset", "A currency or the id of a security.", required=True, refers="security"),
        _QUANTITY, c.DATE.but(required=True, help="When it was transferred."),
        c.number("valuation_pct", "Valuation percentage", default=100, minimum=0, maximum=100), _DISTRIBUTION,
    ),
    key=("id",), unique=True,
)

MARGIN_CALLS = SheetSpec(
    "MarginCalls", "Margin calls", "Calls under way, and the other party's own figure.",
    (
        _AGREEMENT, _GROUP, c.DATE.but(required=True, help="The valuation date that the row is for."),
        c.number("pending", "Pending", "Called and not yet delivered; positive when it comes to us."),
        c.number("their_exposure", "Their exposure", "Their adjusted figure, signed from their side."),
    ),
    key=("agreement", "group", "date"), unique=True,
)

FX_ITEMS = SheetSpec(
    "FxItems", "FX items", "Currency positions that no valuation sees.",
    (
        c.FUND, c.ID,
        c.choice("category", "Category",
                 "participation net_investment_hedge forecast_transaction firm_commitment own_equity",
                 "own_equity is listed and left out.", required=True),
        c.CURRENCY.needed, c.number("amount", "Amount", "Negative when short.", required=True),
    ),
    key=("fund", "id"), unique=True,
)

BENCHMARKS = SheetSpec(
    "Benchmarks", "Benchmark bonds", "The bonds selected for the long-term interest rate.",
    (
        c.ID.but(refers="security", help="The id of a bond."),
        c.date("from", "From", "The first day on which it is selected.", required=True),
        c.date("to", "To", "The last such day. Blank: until further notice."),
        c.days("settlement_days", "Settlement days", "Business days from a price to its settlement.", default=2),
    ),
    key=("id", "from"), unique=True, order=(Order("from", "to", strict=False),),
)
# fmt: on
