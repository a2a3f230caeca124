"""Dates as text: 2026-12-31, 31. 12. 2026, 31/12/26, 23 November 2026, and Excel's serial numbers."""

import datetime as dt
import re
from typing import NamedTuple

from pricing.book.spelling.words import unaccented

# English, Slovak and Czech, with the genitives that dates use.
_MONTH_NAMES = (
    "january jan januar januara leden ledna",
    "february feb februar februara unor unora",
    "march mar marec marca brezen brezna",
    "april apr aprila duben dubna",
    "may maj maja kveten kvetna",
    "june jun juna cerven cervna",
    "july jul jula cervenec cervence",
    "august aug augusta srpen srpna",
    "september sep sept septembra zari",
    "october oct okt oktober oktobra rijen rijna",
    "november nov novembra listopad listopadu",
    "december dec decembra prosinec prosince",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_TIME = re.compile(r"(?:t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?(?: ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?))?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_IN_ONE_ORDER = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})[-/.] ?(?P<month>\d\d?|[a-z]+)[-/.] ?(?P<day>\d\d?)\.?",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}[-/. ]*(?:of )?(?P<month>[a-z]+)[-/., ]*{_YEAR}",
        rf"(?P<month>[a-z]+)[-/. ]*{_DAY}[-/., ]+{_YEAR}",
    )
]
_IN_EITHER_ORDER = re.compile(rf"(?P<first>\d\d?) ?(?P<mark>[-/.]) ?(?P<second>\d\d?) ?(?P=mark) ?{_YEAR}")
_SERIAL = re.compile(r"\d{5,6}(?:[.,]\d+)?")
# Below this a number is more likely a year, a count or a price than a day of 1927.
_FIRST_SERIAL, _LAST_SERIAL = 10_000, 110_000
# Bonds mature fifty years ahead, so Excel's own turn of the century at 30 would not do.
_CENTURY_TURNS_AT = 80


class Date(NamedTuple):
    """The date if the day comes first, and if the month does. Nobody writes a `dotted` date month first."""

    day_first: dt.date | None
    month_first: dt.date | None
    dotted: bool = False

    @property
    def is_ambiguous(self) -> bool:
        return bool(self.day_first and self.month_first and self.day_first != self.month_first and not self.dotted)

    @property
    def proven_day_first(self) -> bool | None:
        """The order, if only one makes a date of the text."""
        return True if self.month_first is None else False if self.day_first is None else None


def read_date(text: str, from_1904: bool = False) -> Date | None:
    text = _WEEKDAY.sub("", _TIME.sub("", " ".join(unaccented(text).lower().split())))
    if _SERIAL.fullmatch(text):
        serial = int(float(text.replace(",", ".")))
        date = serial_date(serial, from_1904) if _FIRST_SERIAL <= serial <= _LAST_SERIAL else None
        return Date(date, date) if date else None
    if match := _IN_EITHER_ORDER.fullmatch(text):
        day_first = _date(match["year"], match["second"], match["first"])
        dotted = match["mark"] == "."
        month_first = _date(match["year"], match["first"], match["second"])
        return Date(day_first, month_first, dotted) if day_first or month_first else None
    for pattern in _IN_ONE_ORDER:
        if match := pattern.fullmatch(text):
            date = _date(match["year"], match["month"], match["day"])
            return Date(date, date) if date else None
    return None


def serial_date(serial: int, from_1904: bool) -> dt.date:
    return (dt.date(1904, 1, 1) if from_1904 else dt.date(1899, 12, 30)) + dt.timedelta(serial)


def _date(year: str, month: str, day: str) -> dt.date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_TURNS_AT else 1900
    try:
        return dt.date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None
