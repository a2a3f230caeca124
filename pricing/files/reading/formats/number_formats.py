"""The two things that a number format changes about a cell's meaning: a percentage, and leading zeros."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeAlias

from pricing.book.cells import Percent

Shown: TypeAlias = Callable[[float], object]
_BUILT_IN = {9: "0%", 10: "0.00%"}
# Quoted text, an escaped sign, a spacer, a filler, and a colour, condition or locale in brackets.
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')


def meaningful_styles(format_of_style: Sequence[int], codes: Mapping[int, str]) -> dict[int, Shown]:
    """For each style whose format matters, what makes a raw cell of its number."""
    meanings = {number: _meaning(code) for number, code in {**_BUILT_IN, **codes}.items()}
    return {style: shown for style, number in enumerate(format_of_style) if (shown := meanings.get(number))}


def _meaning(code: str) -> Shown | None:
    sections = _LITERAL.sub("", code).split(";")
    if any("%" in section for section in sections):
        return partial(_percent, ["%" in section for section in sections])
    return partial(_padded, len(sections[0])) if re.fullmatch("00+", code.split(";")[0]) else None


def _percent(sections: list[bool], number: float) -> object:
    """Negative numbers have the format's second section, if there is one."""
    return Percent(number) if sections[number < 0 and len(sections) > 1] else number


def _padded(width: int, number: float) -> object:
    return f"{int(number):0{width}d}" if number >= 0 and float(number).is_integer() else number
