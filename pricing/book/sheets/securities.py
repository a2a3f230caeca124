"""Settings, funds, issuers, securities and overrides."""

from pricing.book.declaration import Order, SheetSpec
from pricing.book.sheets import common as c

# fmt: off
SETTING_VALUES = (
    c.date("valuation_date", "Valuation date", "Used when no date is given. Blank: today."),
    c.CALENDAR.but(default="TARGET", help="Business days of whatever has no calendar of its own."),
    c.RATING.but(name="required_rating", label="Required rating", default="BBB-",
                 help="The lowest rating at which a stale share decays by Art. 4(4)(a)."),
    c.choice("decay_step", "Decay step", "to_floor one_percent", default="to_floor",
             help="to_floor reaches the floor in 100 equal steps; one_percent takes 1 % of the price a day."),
    c.days("volatility_days", "Volatility days", minimum=3, maximum=100_000,
           help="How many of the latest prices give the historical volatility. Blank: all."),
    c.MODEL.but(default="decree", help="The model of swaps and FRAs that name none."),
)

SETTINGS = SheetSpec(
    "Settings", "Settings", "Choices that hold for the whole book.",
    (c.text("setting", "Setting", required=True), c.text("value", "Value")),
    key=("setting",), unique=True,
)

FUNDS = SheetSpec(
    "Funds", "Funds", "The funds, or any other portfolios, to value.",
    (
        c.FUND.but(refers=None, help="A short code, by which other sheets name the fund."),
        c.NAME,
        c.CURRENCY.but(default="EUR", help="The currency of the NAV."),
        c.amount("units", "Units", "Pension units in issue. Without them there is no unit value."),
        c.amount("own_funds", "Own funds", "Capital, for the FX capital charge."),
    ),
    key=("fund",), unique=True,
)

POSITIONS = SheetSpec(
    "Positions", "Positions", "Holdings of Bonds, MoneyMarket and Equities. One id may have several lots.",
    (
        c.FUND,
        c.ID.but(refers="security", help="The id of a security."),
        c.QUANTITY,
        c.date("acquired", "Acquired", "A lot bought in the ex-coupon days does not get that coupon."),
        c.date("redemption_date", "Redemption requested", "When the payout of fund units was applied for."),
        c.number("book_value", "Book value", "In the security's currency. Used for FX positions only."),
    ),
    key=("fund", "id"),
)

ISSUERS = SheetSpec(
    "Issuers", "Issuers", "Issuers, banks, debtors and counterparties.",
    (
        c.ISSUER.but(required=True, refers=None, help="A short code, by which other sheets name it."),
        c.NAME,
        c.text("parent", "Parent company", "Its bonds are comparables by Annex 16(4).", refers="issuer"),
        c.RATING,
        c.text("country", "Country", "A two-letter code."),
        c.text("sector", "Sector", "government for a central government; otherwise free text."),
        c.choice("status", "Status", "bankrupt restructuring liquidation no_assets",
                 "Any status makes it insolvent (Art. 14).", group="Insolvency"),
        c.date("status_date", "Status date", "When the company learned of it.", group="Insolvency",
               applies=("status", ())),
    ),
    key=("issuer",), unique=True,
)

BONDS = SheetSpec(
    "Bonds", "Bonds", "Debt securities. With an index, a bond floats.",
    (
        c.ID, c.NAME, c.ISSUER, c.CURRENCY.needed,
        c.ISSUE_DATE.but(help="Interest starts here. Blank: the current period is a regular one."),
        c.MATURITY.needed,
        c.number("coupon_pct", "Coupon", "The fixed yearly rate.", default=0, minimum=-50, maximum=1000),
        c.FREQUENCY, c.day_count("ACT/ACT"),
        c.date("first_coupon", "First coupon", "For a long first period.", group="Schedule"),
        c.date("last_coupon", "Last coupon", "The last before maturity, for an odd last period.",
               group="Schedule"),
        c.flag("month_end", "Month end", "Whether coupons fall on month ends. Blank: as the last date does.",
               group="Schedule"),
        c.ROLL.but(group="Schedule"),
        c.CALENDAR,
        c.days("ex_coupon_days", "Ex-coupon days", "Business days before a coupon from which it is left out.",
               group="Schedule"),
        c.amount("redemption_pct", "Redemption", "Repaid at maturity, in percent of nominal.", default=100),
        *c.FLOATING,
        c.spread("spread_bp", "Risk premium", "The bond's own premium (Annex 16(1)).", group="Market"),
        c.text("seniority", "Seniority", "Comparables have the same.", default="senior", group="Market"),
        c.MARKET,
    ),
    key=("id",), unique=True,
    order=(Order("issue_date", "maturity"), Order("issue_date", "first_coupon"),
           Order("first_coupon", "maturity", strict=False), Order("first_coupon", "last_coupon", strict=False),
           Order("issue_date", "last_coupon"), Order("last_coupon", "maturity")),
)

MONEY_MARKET = SheetSpec(
    "MoneyMarket", "Money market", "Treasury bills and certificates of deposit. Other paper is a bond.",
    (
        c.ID, c.NAME, c.ISSUER,
        c.choice("kind", "Kind", "bill certificate", required=True),
        c.CURRENCY.needed,
        c.ISSUE_DATE.but(help="A certificate needs it."),
        c.MATURITY.needed,
        c.RATE.but(help="A certificate's yearly interest.", applies=("kind", ("certificate",))),
        c.day_count("ACT/360"), c.MARKET,
    ),
    key=("id",), unique=True, order=(Order("issue_date", "maturity"),),
)

_TRADED = ("kind", ("share", "etf"))
EQUITIES = SheetSpec(
    "Equities", "Shares and fund units", "Shares, ETFs and units of other funds.",
    (
        c.ID, c.NAME, c.ISSUER,
        c.choice("kind", "Kind", "share etf fund_unit listed_fund property_fund", default="share"),
        c.CURRENCY.needed,
        c.RATING.but(help="Sets the floor of a stale price. Blank: the issuer's.", applies=("kind", ("share",))),
        c.CALENDAR, c.MARKET,
        c.ISSUE_DATE.but(group="New issue", applies=_TRADED),
        c.amount("issue_price", "Issue price", "Stands in until there is a market price.", group="New issue",
                 applies=_TRADED),
        c.date("halted_on", "Payouts halted on", "See Art. 7(3).", applies=("kind", ("fund_unit",))),
        c.DURATION.but(applies=("kind", ("etf", "fund_unit", "listed_fund", "property_fund"))),
    ),
    key=("id",), unique=True,
)

OVERRIDES = SheetSpec(
    "Overrides", "Overrides", "Prices, premiums and cuts agreed with the depository.",
    (
        c.ID.but(refers="instrument", help="The id of a security or a contract."),
        c.date("from", "From", "The first day in force.", required=True),
        c.date("to", "To", "The last day in force. Blank: until further notice."),
        c.PRICE.but(help="Per unit for a security; the whole value, in its currency, for a contract."),
        c.spread("spread_bp", "Risk premium", "For a bond with no comparables (Annex 16(5))."),
        c.number("cut_pct", "Cut", "Lowers a share that has no price on the day (Art. 4(4)(c)).",
                 minimum=0, maximum=100),
        c.text("basis", "Basis", "The paragraph: Art. 14(2) for a guarantee, Art. 4(6). Blank: Art. 10(2)."),
        c.text("reason", "Reason", "Why it was agreed.", required=True),
        c.text("agreed_by", "Agreed by", "Who agreed to it."),
    ),
    key=("id", "from"), order=(Order("from", "to", strict=False),),
)
# fmt: on
