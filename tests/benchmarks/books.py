"""Large, seeded books."""

import datetime as dt

import numpy as np

from pricing.book.book import Book
from pricing.book.sheet import Sheet
from pricing.book.sheets import SHEETS
from pricing.labels import Labels

DATE = dt.date(2026, 11, 20)
TODAY = np.datetime64(DATE)
DEPOSITS = {"1M": 2.05, "3M": 2.1, "6M": 2.17, "12M": 2.25}
SWAPS = {"2Y": 2.38, "3Y": 2.5, "5Y": 2.65, "7Y": 2.74, "10Y": 2.8, "15Y": 2.87, "20Y": 2.86, "30Y": 2.88}


def sheet(name, **columns):
    """Text is given as Labels or one string, the rest as arrays or one value."""
    size = max(len(column) for column in columns.values() if isinstance(column, Labels | np.ndarray))

    def full(column):
        if isinstance(column, Labels | np.ndarray):
            return column
        return Labels.repeat(column, size) if isinstance(column, str) else np.full(size, column)

    return Sheet(SHEETS[name], size, {key: full(column) for key, column in columns.items()})


def names(prefix, count):
    return Labels.of(f"{prefix}{number:06d}" for number in range(count))


def market(days=1):
    dates = np.busday_offset(TODAY, -np.arange(days)).tolist()
    quotes = [("deposit", DEPOSITS), ("swap", SWAPS)]
    return Book.from_records(
        Settings=[{"setting": "valuation_date", "value": DATE}],
        Funds=[{"fund": "FUND", "units": 1e9}],
        Curves=[
            {"curve": curve, "date": date, "tenor": tenor, "kind": kind, "rate_pct": rate + above + back / 1000}
            for curve, above in (("EUR", 0), ("USD", 1.5))
            for back, date in enumerate(dates)
            for kind, rates in quotes
            for tenor, rate in rates.items()
        ],
        FxRates=[{"date": date, "base": "EUR", "quote": "USD", "rate": 1.16} for date in dates],
    )


def bond_terms(count, random):
    """One to thirty years to run, with one or two coupons a year: 24 payments on average."""
    maturity = TODAY + random.integers(370, 30 * 365, count)
    month = maturity.astype("M8[M]")
    day = np.minimum(maturity - month, np.timedelta64(27, "D") - 1)
    issued = month - 12 * ((month - TODAY.astype("M8[M]")).astype(int) // 12 + 2)
    return {
        "id": names("B", count),
        "currency": "EUR",
        "issue_date": issued.astype("M8[D]") + day,
        "maturity": month.astype("M8[D]") + day,
        "coupon_pct": random.integers(1, 48, count) / 8,
        "frequency": random.integers(1, 3, count).astype(float),
    }


def fixed_bonds(count):
    """Every bond is valued by Annex 3."""
    random = np.random.default_rng(1)
    bonds = sheet("Bonds", **bond_terms(count, random), spread_bp=random.integers(0, 250, count).astype(float))
    return market().with_sheets(bonds, sheet("Positions", fund="FUND", id=names("B", count), quantity=1e6))


def swaps(count):
    """Yearly fixed against half-yearly floating, starting in a week, for 2 to 20 years."""
    random = np.random.default_rng(2)
    start = TODAY + 7
    end = (start.astype("M8[M]") + 12 * random.integers(2, 21, count)).astype("M8[D]") + 26
    legs = {
        f"{leg}_{key}": cell for leg in ("receive", "pay") for key, cell in (("currency", "EUR"), ("notional", 1e6))
    }
    terms = {"receive_rate_pct": random.integers(150, 350, count) / 100, "receive_day_count": "30E/360"}
    floating = {"pay_index": "EURIBOR6M", "pay_frequency": 2.0}
    return market().with_sheets(
        sheet("Swaps", fund="FUND", id=names("S", count), start=start, end=end, **legs, **terms, **floating)
    )


def mixed(count, days=250):
    """60 % bonds and 40 % shares with daily prices. A tenth of the positions need comparables; 2 % decay."""
    random = np.random.default_rng(3)
    debt, shares = count * 3 // 5, count * 2 // 5
    terms = bond_terms(debt, random)
    issuer = np.arange(debt) // 30
    terms["currency"] = Labels(issuer % 5 // 4, ["EUR", "USD"])
    # The shortest and the longest bond of each issuer stay priced, so the others have comparables.
    rank = np.argsort(np.lexsort((terms["maturity"], issuer))) % 30
    missed = np.r_[np.where(rank % 6 == 2, 1 + rank // 6, 0), np.where(np.arange(shares) % 20 == 0, 15, 0)]
    bonds = sheet("Bonds", **terms, issuer=Labels(issuer, names("I", issuer[-1] + 1).names))
    equities = sheet("Equities", id=names("E", shares), currency=Labels(np.arange(shares) % 2, ["EUR", "USD"]))
    ids = Labels.join([bonds.labels("id"), equities.labels("id")])

    back, owner = np.repeat(np.arange(days)[::-1], count), np.tile(np.arange(count), days)
    kept = back >= missed[owner]
    years = (terms["maturity"] - TODAY).astype(float) / 365
    level = np.r_[100 + (terms["coupon_pct"] - 3.5) * (1 - 1.035**-years) / 0.035, random.uniform(10, 200, shares)]
    price = np.round(level[owner] * (1 + random.normal(0, 0.002, len(owner))), 3)
    dates = np.busday_offset(TODAY, -np.arange(days))[back]
    prices = sheet("Prices", id=ids.take(owner[kept]), date=dates[kept], price=price[kept])
    positions = sheet("Positions", fund="FUND", id=ids, quantity=np.r_[np.full(debt, 1e5), np.full(shares, 1e3)])
    return market(min(days, 250)).with_sheets(bonds, equities, prices, positions)


def afresh(book):
    """The same book as just read: nothing derived from it is remembered."""

    def copy(column):
        return Labels(column.codes, list(column.names)) if isinstance(column, Labels) else column

    return Book(
        {
            name: Sheet(one.spec, one.size, {key: copy(column) for key, column in one.columns.items()})
            for name, one in book.sheets.items()
        }
    )
