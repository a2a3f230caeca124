"""The reviewer's own limits and scenarios, and the table that the other side sends."""

from pricing.book.declaration import Column, SheetSpec
from pricing.book.sheets import common as c


def _limit(name: str, label: str, default: float, help: str) -> Column:
    return c.number(name, label, help, default=default, minimum=0)


def _move(name: str, label: str, help: str) -> Column:
    lowest, highest = (-2000, 5000) if name.endswith("_bp") else (-99, 1000)
    return c.number(name, label, help, default=0, minimum=lowest, maximum=highest)


# fmt: off
LIMIT_VALUES = (
    _limit("unchanged_days", "Unchanged price (days)", 5, "So many equal prices in a row are suspicious."),
    _limit("stale_days", "Age of a share's price (days)", 3, "In business days; for shares and ETFs."),
    _limit("stale_unit_days", "Age of a fund unit's price (days)", 25, "In business days."),
    _limit("share_move_pct", "Move of a share or unit (%)", 10, "From the price before it."),
    _limit("debt_move_pct", "Move of a debt security (%)", 2, "From the price before it."),
    _limit("fx_move_pct", "Move of an FX rate (%)", 3, "From the rate before it."),
    _limit("model_gap_pct", "Model from market (%)", 3, "A modelled clean price from the last market price."),
    _limit("override_days", "End of an override (days)", 7, "Calendar days before and after its last day."),
    _limit("unit_move_pct", "Move of the unit value (%)", 1, "From the previous business day."),
    _limit("tolerance", "Tolerance in money", 0.05, "A break exceeds it, in the fund's currency."),
    _limit("tolerance_bp", "Tolerance in bp of NAV", 0, "A break exceeds this as well."),
)

LIMITS = SheetSpec(
    "Limits", "Limits", "The limits of the review's checks and of a reconciliation. One not listed has its default.",
    (
        c.choice("check", "Check", " ".join(one.name for one in LIMIT_VALUES), required=True),
        c.number("limit", "Limit", "In the unit that the check's name ends in.", required=True, minimum=0),
    ),
    key=("check",), unique=True,
)

SCENARIOS = SheetSpec(
    "Scenarios", "Scenarios", "Your own what-ifs. The rows of one scenario add up.",
    (
        c.text("scenario", "Scenario", "Its name.", required=True),
        c.CURRENCY.but(help="The row moves only this currency, its curves and its securities. Blank: all."),
        _move("rates_bp", "All rates", "Added to every zero rate."),
        _move("short_bp", "Short rates", "Added up to 2 years, and fading out by 10 years."),
        _move("long_bp", "Long rates", "Added from 10 years, and fading out by 2 years."),
        _move("premium_bp", "Premiums", "Added to every bond's risk premium."),
        _move("shares_pct", "Shares", "Moves shares, and the ETFs and fund units that have no duration."),
        _move("fx_pct", "FX", "The currency's gain. With no currency: that of all against the fund's."),
    ),
    key=("scenario", "currency"),
)

# Not a sheet of the book. It is named as in the workbook that `aliquot value` writes.
THEIRS = SheetSpec(
    "Valuation", "Their valuation", "The other side's values.",
    (
        c.ID,
        c.number("value", "Value", "In the fund's currency.", required=True,
                 aliases=("Market value", "MV", "Fair value", "Base value", "Base market value", "Market value base",
                          "Value in fund currency", "Hodnota", "Trhová hodnota", "Tržní hodnota", "Reálna hodnota",
                          "Reálná hodnota", "Ocenenie", "Ocenění", "Hodnota v mene fondu", "Hodnota v měně fondu")),
        c.FUND.but(required=False),
        c.QUANTITY.but(required=False),
        c.PRICE.but(label="Clean price"),
        c.number("accrued", "Accrued interest",
                 aliases=("AI", "AÚV", "Alikvotný úrokový výnos", "Alikvotní úrokový výnos")),
        c.number("fx_rate", "FX rate", "Either way round.",
                 aliases=("FX", "Exchange rate", "Kurz meny", "Kurz měny", "Výmenný kurz", "Směnný kurz",
                          "Devízový kurz")),
    ),
    key=("fund", "id"),
)
# fmt: on
