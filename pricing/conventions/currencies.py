"""Currencies quoted in hundredths, and those that the euro replaced."""

import datetime as dt
import re

HUNDREDTHS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ILA": "ILS"}

_FOUNDERS = {
    "ATS": 13.7603, "BEF": 40.3399, "DEM": 1.95583, "ESP": 166.386, "FIM": 5.94573, "FRF": 6.55957,
    "IEP": 0.787564, "ITL": 1936.27, "LUF": 40.3399, "NLG": 2.20371, "PTE": 200.482,
}  # fmt: skip
# Units for one euro, and the year from which that rate is fixed.
_REPLACED = {code: (rate, 1999) for code, rate in _FOUNDERS.items()} | {
    "GRD": (340.750, 2001), "SIT": (239.640, 2007), "CYP": (0.585274, 2008), "MTL": (0.429300, 2008),
    "SKK": (30.1260, 2009), "EEK": (15.6466, 2011), "LVL": (0.702804, 2014), "LTL": (3.45280, 2015),
    "HRK": (7.53450, 2023), "BGN": (1.95583, 2026),
}  # fmt: skip
_PAIR = re.compile(r"([A-Za-z]{3}) ?/ ?([A-Za-z]{3})")


def major(currency: str) -> str:
    """GBP for GBp; any other currency is itself."""
    return HUNDREDTHS.get(currency, currency)


def fixed_euro_rate(currency: str, date: dt.date) -> float | None:
    rate, year = _REPLACED.get(currency, (None, 0))
    return rate if date.year >= year else None


def looks_like_currency(text: str) -> bool:
    return text in HUNDREDTHS or (len(text) == 3 and text.isascii() and text.isalpha() and text.isupper())


def pair(text: str) -> tuple[str, str] | None:
    """(USD, EUR) for USD/EUR."""
    match = _PAIR.fullmatch(text)
    return (match[1].upper(), match[2].upper()) if match else None
