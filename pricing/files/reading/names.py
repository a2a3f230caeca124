"""Which sheet or column a user's name stands for."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import cache, lru_cache

from pricing.book.declaration import Column, SheetSpec
from pricing.book.sheets import SHEETS
from pricing.book.sheets.aliases import COLUMN_ALIASES, SECOND_CHOICES, column_aliases, sheet_aliases
from pricing.book.spelling.words import fold

_UNIT_ENDINGS = {"%": ("pct", "inpct", "vpct", "pctpa", "pa", "percent"), "bp": ("bp", "bps", "inbp", "bb", "vbb")}
_RANKS = {fold(name): rank for rank, name in enumerate(SECOND_CHOICES, 1)}
_IN_CURRENCY = re.compile(r"(?:\s*[(\[](?:in |v )?[A-Z]{3}[)\]]| (?:in |v )?(?:EUR|CZK|USD|GBP|€))$")
_LONGEST_NAME = 80
# A number in front, as in "3. Účty", and the second extension of a file whose first one Windows hid.
_DECORATION = re.compile(r"^\d{1,2}[\W_]+|\.csv$", re.IGNORECASE)
_NEARLY, _SHORTEST_TYPO = 0.85, 5


def sheet_named(name: str) -> SheetSpec | None:
    return _sheets().get(fold(_DECORATION.sub("", name)))


def column_named(spec: SheetSpec, title: str, loosely: bool = False) -> str | None:
    """`loosely` also takes a title that ends in a currency, such as "Value (EUR)"."""
    if len(title) > _LONGEST_NAME:
        return None
    return _columns(spec).get(fold(_IN_CURRENCY.sub("", title) if loosely else title))


def column_like(spec: SheetSpec, title: str, among: Collection[str]) -> str | None:
    """The one of `among` that a title misspells, or names with another unit."""
    known, folded = _columns(spec), fold(title)
    if not _SHORTEST_TYPO <= len(folded) <= _LONGEST_NAME or folded in known:
        return None
    stems = (folded.removesuffix(ending) for endings in _UNIT_ENDINGS.values() for ending in endings)
    near = [stem for stem in stems if stem in known and spec[known[stem]].unit]
    # A typo leaves the length nearly alone; a further word, as in "Issuer LEI", does not.
    alike = (name for name in known if abs(len(name) - len(folded)) < 2)
    near = near or difflib.get_close_matches(folded, alike, 1, _NEARLY)
    return known[near[0]] if near and known[near[0]] in among else None


def is_column_name(title: str) -> bool:
    return len(title) <= _LONGEST_NAME and fold(title) in _every_column()


def match_columns(spec: SheetSpec, titles: Sequence[str], loosely: bool = False) -> dict[str, list[int]]:
    """For each column that is present, the places of the titles with the best claim to it."""
    claims: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, title in enumerate(titles):
        if title and (name := column_named(spec, title, loosely)):
            claims[name][0 if fold(title) == fold(name) else _RANKS.get(fold(title), 0)].append(at)
    found = {name: ranked[min(ranked)] for name, ranked in claims.items()}
    # "Kurz" is a price or an exchange rate. Beside another price it is the rate.
    prices = found.get("price", [])
    rate = [at for at in prices if fold(titles[at]) == "kurz"]
    if "fx_rate" in spec and "fx_rate" not in found and len(prices) > len(rate) == 1:
        found |= {"fx_rate": rate, "price": [at for at in prices if at not in rate]}
    return found


@cache
def _sheets() -> dict[str, SheetSpec]:
    return {fold(name): spec for spec in SHEETS.values() for name in (*sheet_aliases(spec), spec.label, spec.name)}


@lru_cache(maxsize=128)
def _columns(spec: SheetSpec) -> dict[str, str]:
    """A key outranks a label, and a label an alias. A label that two columns share names neither."""
    labels = Counter(column.label for column in spec.columns)
    known: dict[str, str] = {}
    for column in spec.columns:
        known |= _spellings(column, column_aliases(spec, column))
    for column in spec.columns:
        stem = column.name.rpartition("_")[0] if column.unit else column.name
        known |= _spellings(column, [stem, column.label] if labels[column.label] == 1 else [stem])
    return known | {fold(column.name): column.name for column in spec.columns}


def _spellings(column: Column, names: Sequence[str]) -> dict[str, str]:
    """A title may end in the column's own unit, never in another: "Spread (%)" is not spread_bp."""
    endings = ("", *_UNIT_ENDINGS.get("%" if column.name == "price" else column.unit, ()))
    return {fold(name) + ending: column.name for name in names for ending in endings}


@cache
def _every_column() -> frozenset[str]:
    keys = {column.name for spec in SHEETS.values() for column in spec.columns}
    return frozenset(map(fold, keys.union(*(names.split(", ") for names in COLUMN_ALIASES.values()))))
