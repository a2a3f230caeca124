"""What the order fixes: the rates of its Annex 1, its margins, and the instruments that it covers."""

import csv
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache

import resources
from pricing.book.spelling.words import unaccented

DAYS = 7
USUAL_BASIS = 360
CURRENCY_MARGIN_PCT = 1.0
METAL_MARGIN_PCT = 2.0

_METALS = {"SILVER", "PLATINUM", "PALLADIUM", "STRIBRO", "STRIEBRO", "PLATINA", "PALADIUM", "XAG", "XPT", "XPD"}
_METAL_CODES = {"XAU", "XAG", "XPT", "XPD"}
# With Annex 1's, these tell SGDTHB, a pair that lacks its rates, from COPPER, a commodity.
_OTHER_CURRENCIES = {
    "AED", "ARS", "BGN", "BHD", "BRL", "CLP", "CNH", "CNY", "COP", "EGP", "GEL", "IDR", "ILS", "INR", "ISK", "JOD",
    "KES", "KRW", "KWD", "KZT", "MAD", "MYR", "NGN", "OMR", "PEN", "PHP", "PKR", "QAR", "RSD", "SAR", "SGD", "THB",
    "TWD", "UAH", "VND",
}  # fmt: skip
_TWO_CODES = re.compile(r"([A-Z]{3})([ /._-]*)([A-Z]{3})")


@dataclass(frozen=True)
class ReferenceRate:
    name: str
    basis: int


@cache
def annex_1() -> Mapping[str, ReferenceRate]:
    """By currency, in the order's order."""
    with resources.path("swap_point_rates.csv").open(encoding="utf-8", newline="") as file:
        return {row["currency"]: ReferenceRate(row["rate_name"], int(row["basis"])) for row in csv.DictReader(file)}


@dataclass(frozen=True)
class Instrument:
    """A commodity has no `base`, and a `quote` only if its symbol names one. `margin_pct` is the order's, if any."""

    symbol: str
    base: str | None
    quote: str | None
    margin_pct: float | None


def instrument(text: str, with_rates: Collection[str] = ()) -> Instrument:
    """EURUSD, EUR/USD and eurusd are one pair. `with_rates` are the currencies that the book gives a rate."""
    name = text.strip().upper()
    if match := _TWO_CODES.fullmatch(name):
        base, separator, quote = match.groups()
        if base in _METAL_CODES and base not in with_rates:
            return Instrument(base + quote, None, quote, METAL_MARGIN_PCT if base in _METALS else None)
        known = [code in with_rates or code in _OTHER_CURRENCIES for code in (base, quote)]
        if "/" in separator or base in annex_1() or quote in annex_1() or all(known):
            return Instrument(base + quote, base, quote, CURRENCY_MARGIN_PCT)
    return Instrument(name, None, None, METAL_MARGIN_PCT if unaccented(name).upper() in _METALS else None)
