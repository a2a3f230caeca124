"""Numbers as text: 1 234,56, 1.234,56, 1,234.56, (500), 3,5 %."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

_MONEY = r"(?:US\$|[€$£¥]|Kč|zł|Ft|EUR|USD|GBP|CHF|CZK|PLN|HUF|JPY|SEK|NOK|DKK|CAD|AUD|RON)"
_SPELLED = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_MONEY} ?)?(?P<inner>-?)(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)"
    rf"(?P<exponent>[eE][-+]?[0-9]{{1,3}})?(?P<after>-?) ?(?:(?P<unit>%|bps?|b\. ?b\.)(?: ?p\. ?a\.)?|{_MONEY})?"
)
_BRACKETS = re.compile(rf"(?:{_MONEY} ?)?\( ?([^-+]+?) ?\)( ?%| ?{_MONEY})?")
_WHOLE_CROWNS = re.compile(r"(?<=[0-9])[.,]-+")
_BY_MARK = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<part>[0-9]*))?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u2019\u02bc", "'")
)
_LONGEST = 80


class Number(NamedTuple):
    """What a text is worth if its decimal mark is a point, and if it is a comma. `unit` is %, bp or empty."""

    by_point: float | None
    by_comma: float | None
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return self.by_point is not None and self.by_comma is not None and self.by_point != self.by_comma

    @property
    def proven_mark(self) -> str | None:
        """The decimal mark, if only one makes a number of the text."""
        return "," if self.by_point is None else "." if self.by_comma is None else None


def read_number(text: str) -> Number | None:
    if len(text) > _LONGEST:
        return None
    text = text if text.isascii() else text.translate(_PLAIN_SIGNS)
    if bracketed := _BRACKETS.fullmatch(text):
        text = "-" + bracketed[1] + (bracketed[2] or "")
    match = _SPELLED.fullmatch(_WHOLE_CROWNS.sub("", text))
    if not match or len(signs := match["sign"] + match["inner"] + match["after"]) > 1:
        return None
    by_point, by_comma = (_value(signs, match["digits"], match["exponent"] or "", mark) for mark in ".,")
    if by_point is None and by_comma is None:
        return None
    return Number(by_point, by_comma, "%" if match["unit"] == "%" else "bp" if match["unit"] else "")


def shifted(number: float, places: int) -> float:
    """The decimal point moved right, as on paper: 0.035 becomes 3.5, where 0.035 * 100 is 3.5000000000000004."""
    # Excel keeps 15 digits; what lies beyond them is the noise of its own division by 100.
    return float(Decimal(f"{number:.15g}").scaleb(places)) if places else number


def _value(sign: str, digits: str, exponent: str, mark: str) -> float | None:
    match = _BY_MARK[mark].fullmatch(digits)
    if not match or not (match["whole"] or match["part"]) or (exponent and match["gap"]):
        return None
    whole = match["whole"].replace(match["gap"], "") if match["gap"] else match["whole"]
    value = float(f"{sign}{whole}.{match['part'] or 0}{exponent}")
    return value if math.isfinite(value) else None
