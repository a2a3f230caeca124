"""Accounts, claims and derivatives: rows that belong to one fund."""

from pricing.book.declaration import Column, Order, SheetSpec
from pricing.book.sheets import common as c

# fmt: off
_HEAD = (c.FUND, c.ID, c.NAME)
_LIFE = (
    c.date("trade_date", "Trade date", "Before it, the contract is not in the portfolio.", group="Booking"),
    c.date("settled", "Settled", "From this day its money is in an account's balance.", group="Booking"),
)
_DEALT = (
    *_LIFE,
    c.COUNTERPARTY.but(group="Booking"),
    c.AGREEMENT.but(group="Booking"),
    c.number("bid_value", "Bid value", "A dealer's close-out bid, for margin.", group="Booking"),
    c.number("ask_value", "Ask value", "A dealer's close-out offer, for margin.", group="Booking"),
)
_NOTIONAL = c.amount("notional", "Notional", required=True)
_EXPIRY = c.date("expiry", "Expiry", required=True)
_UNDERLYING = c.text("underlying", "Underlying", "The id of a security.", refers="security")
_AMOUNT = c.number("amount", "Amount", required=True)


def _contract(name: str, label: str, help: str, columns: tuple[Column, ...], *order: Order,
              unique: bool = True) -> SheetSpec:
    return SheetSpec(name, label, help, (*_HEAD, *columns), key=("id",) if unique else ("fund", "id", "date"),
                     unique=unique, order=(*order, Order("trade_date", "settled", strict=False)))


def _leg(prefix: str, group: str) -> tuple[Column, ...]:
    columns = (c.CURRENCY.needed, _NOTIONAL, c.RATE.but(label="Fixed rate", help="Give this or an index."),
               c.FREQUENCY, c.day_count("ACT/360"), *c.FLOATING)
    return tuple(column.but(name=prefix + column.name, group=group, aliases=(),
                            applies=(prefix + "index", ()) if column.applies else None) for column in columns)


ACCOUNTS = _contract(
    "Accounts", "Accounts", "Current and deposit accounts, one row a flow.",
    (
        c.CURRENCY.needed, _AMOUNT.but(help="A balance or a flow; negative when paid out."),
        c.DATE.but(help="Interest runs from this day. A rate needs it."),
        c.RATE.but(default=0), c.day_count("ACT/360"),
        c.number("tax_pct", "Withholding tax", "Taken from positive interest.", default=0, minimum=0, maximum=100),
        c.MATURITY.but(help="Interest stops here."),
        c.ISSUER.but(label="Bank"), *_LIFE,
    ),
    Order("date", "maturity", strict=False), unique=False,
)

CLAIMS = _contract(
    "Claims", "Claims", "Receivables, liabilities, and money that no account's balance holds yet.",
    (
        c.choice("kind", "Kind", "receivable liability contribution penalty income", required=True),
        c.CURRENCY.needed, _AMOUNT.but(minimum=0, help="Positive, for a liability too."),
        c.DATE.but(help="Before it, the claim is not in the portfolio."),
        c.date("due", "Due", "An overdue receivable is written down (Art. 12(2))."),
        c.ISSUER.but(label="Debtor"), *_LIFE,
    ),
)

FRAS = _contract(
    "FRAs", "FRAs", "Forward rate agreements.",
    (
        c.CURRENCY.needed, _NOTIONAL,
        c.choice("side", "Side", "pay receive", "Whether the fund pays or receives the agreed rate.", required=True),
        c.RATE.but(required=True, label="Agreed rate"), c.START, c.END.needed,
        c.choice("settles", "Settles at", "start end", default="start"),
        c.day_count("ACT/360"), c.INDEX, c.FIXING_LAG,
        c.rate("market_rate_pct", "Market rate", "Today's quoted rate for the period.", group="Floating rate"),
        c.MODEL, *_DEALT,
    ),
    Order("start", "end"),
)

FX_DEALS = _contract(
    "FxDeals", "FX deals", "Unsettled spot deals, FX forwards and FX swaps.",
    (
        c.currency("buy_currency", "Currency bought", required=True),
        c.amount("buy_amount", "Amount bought", required=True),
        c.currency("sell_currency", "Currency sold", required=True),
        c.amount("sell_amount", "Amount sold", required=True),
        c.DATE.but(required=True, label="Delivery date"), c.day_count("ACT/360"),
        c.date("far_date", "Far date", "Makes it a swap: the currencies go back on this day.", group="Swap"),
        c.amount("far_buy_amount", "Amount given back", "In the currency bought. Blank: the amount bought.",
                 group="Swap", applies=("far_date", ())),
        c.amount("far_sell_amount", "Amount got back", "In the currency sold.", group="Swap",
                 applies=("far_date", ())),
        *_DEALT,
    ),
    Order("date", "far_date"),
)

FORWARDS = _contract(
    "Forwards", "Forwards", "Forward purchases and sales of securities.",
    (
        _UNDERLYING.needed, c.choice("side", "Side", "buy sell", required=True), c.QUANTITY.but(positive=True),
        c.PRICE.but(required=True, positive=True, help="Per unit; for debt, percent of nominal with interest."),
        c.DATE.but(required=True, label="Delivery date"), c.day_count("ACT/360"), *_DEALT,
    ),
)

SWAPS = _contract(
    "Swaps", "Swaps", "Interest rate, basis and cross-currency swaps.",
    (
        c.START, c.END.needed, c.ROLL,
        c.choice("exchange", "Notionals exchanged", "both end none", "For two currencies only.", default="both"),
        c.MODEL, *_leg("receive_", "Receiving leg"), *_leg("pay_", "Paying leg"), *_DEALT,
    ),
    Order("start", "end"),
)

OPTIONS = _contract(
    "Options", "Options", "European options.",
    (
        _UNDERLYING.but(required=True, help="A security, or a pair such as USD/EUR: euros for one dollar."),
        c.choice("type", "Type", "call put", required=True),
        c.QUANTITY.but(help="Contracts; negative when written."), c.MULTIPLIER,
        c.amount("strike", "Strike", required=True), _EXPIRY,
        c.amount("volatility_pct", "Volatility", "Yearly. Blank: from the underlying's prices.", maximum=1000,
                 group="Market"),
        c.RATE.but(help="Continuous. Blank: from the curve.", group="Market"),
        c.rate("dividend_yield_pct", "Dividend yield", "Continuous.", group="Market"), *_DEALT,
    ),
)

FUTURES = _contract(
    "Futures", "Futures", "Exchange-traded futures.",
    (
        c.CURRENCY.needed, c.QUANTITY.but(help="Contracts; negative when sold."),
        c.MULTIPLIER.but(help="Money for one point of the price."),
        c.number("reference_price", "Reference price", "At which it was traded or last settled.", required=True),
        _EXPIRY, _UNDERLYING.but(help="A security, for days on which the future has no price."),
        c.day_count("ACT/360"), c.DURATION, *_DEALT,
    ),
)

CASH_FLOWS = _contract(
    "CashFlows", "Other cash flows", "Any instrument given as dated flows (Art. 10(1)), one row a flow.",
    (
        c.CURRENCY.needed, c.DATE.needed, _AMOUNT.but(help="Negative when the fund pays."),
        c.day_count("ACT/365"), c.spread("spread_bp", "Risk premium", "Added to the curve.", default=0), *_DEALT,
    ),
    unique=False,
)
# fmt: on
