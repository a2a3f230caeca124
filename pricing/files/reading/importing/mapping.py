"""How a foreign table's columns fill a book's sheets."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field

from pricing.book.declaration import Column, Kind
from pricing.book.sheets import SHEETS
from pricing.files.reading.conventions import Hints
from pricing.language import mark

# Constants that are worked out at each import.
VALUATION_DATE = "valuation_date"
BY_TENOR = "by_tenor"

UNITS = {
    "fraction": mark("Fraction: 0.035 is 3.5 %"),
    "percent": mark("Percent"),
    "bp": mark("Basis points"),
    "hundredths": mark("Hundredths"),
    "thousands": mark("Thousands"),
    "millions": mark("Millions"),
    "years": mark("Years"),
    "months": mark("Months"),
}
TENOR_UNITS = {"years": "Y", "months": "M"}
# What the titles of a table with one column a series can be.
ACROSS = {"Curves": "tenor", "Prices": "id", "FxRates": "quote", "Fixings": "index"}


@dataclass(frozen=True)
class ImportMapping:
    """`columns` gives each title its field: a column's key for every target that has it, or "Prices.currency" for one.

    Several titles may feed one figure. It is then their mean, as of a bid and an ask; or, if `across`, each title
    is a tenor, an id, a currency or an index, and makes rows of its own.
    `header` and `last_row` count from 1, and a header of 0 is none. `only` keeps the rows with that text under that
    title. `replace` removes the rows of the file's funds that it does not list. `keep_terms` leaves known securities
    alone. `titles` are all of the file's, by which it is known again.
    """

    targets: tuple[str, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    sheet: str = ""
    header: int = 1
    last_row: int | None = None
    across: bool = False
    only: tuple[str, str] | None = None
    replace: bool = False
    keep_terms: bool = False
    decimal: str | None = None
    day_first: bool | None = None
    titles: tuple[str, ...] = ()

    def settled_by(self, hints: Hints) -> "ImportMapping":
        day_first = self.day_first if hints.day_first is None else hints.day_first
        return dataclasses.replace(self, decimal=hints.decimal or self.decimal, day_first=day_first)

    def titles_for(self, target: str, name: str) -> list[str]:
        own = [title for title, one in self.columns.items() if one == f"{target}.{name}"]
        return own or [title for title, one in self.columns.items() if one == name]

    def constant_for(self, target: str, name: str) -> str:
        return self.constants.get(f"{target}.{name}") or self.constants.get(name, "")

    def is_from_titles(self, target: str, name: str) -> bool:
        return self.across and ACROSS.get(target) == name

    def is_read(self, target: str, name: str) -> bool:
        """Whether the file itself gives this column."""
        return bool(self.titles_for(target, name)) or self.is_from_titles(target, name)


def fields_of(targets: Sequence[str]) -> dict[str, Column]:
    """Every field that a title or a constant may fill."""
    fields: dict[str, Column] = {}
    for target in targets:
        for column in SHEETS[target].columns:
            fields.setdefault(column.name, column)
    return fields | {f"{target}.{one.name}": one for target in targets for one in SHEETS[target].columns}


def units_of(column: Column) -> dict[str, int]:
    """The units in which a file may give a column, with the places by which each moves the decimal point."""
    if column.kind is Kind.TENOR:
        return dict.fromkeys(TENOR_UNITS, 0)
    if column.unit == "%":
        return {"fraction": 2, "bp": -2}
    if column.unit == "bp":
        return {"fraction": 4, "percent": 2}
    if column.kind is not Kind.NUMBER:
        return {}
    if column.name == "price":
        return {"fraction": 2, "hundredths": -2}
    return {"hundredths": -2, "thousands": 3, "millions": 6}
