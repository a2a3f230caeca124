"""The terms in which a sheet is declared."""

from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Any

from pricing.language import tr


class Kind(Enum):
    TEXT = "text"
    CHOICE = "choice"
    FLAG = "yes or no"
    CURRENCY = "currency"
    RATING = "rating"
    TENOR = "tenor"
    DATE = "date"
    NUMBER = "number"
    WHOLE = "whole number"
    FREQUENCY = "frequency"

    @property
    def is_number(self) -> bool:
        return self in (Kind.NUMBER, Kind.WHOLE, Kind.FREQUENCY)


@dataclass(frozen=True)
class Column:
    """One column. `label`, `help` and `group` are English; `tr` translates them where they are shown.

    `refers` says what a text names: fund, issuer, security, instrument, agreement, index, calendar.
    `applies` limits the column to rows where another column has one of some values (none listed: any value).
    """

    name: str
    kind: Kind
    label: str
    help: str = ""
    required: bool = False
    default: float | str | None = None
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    positive: bool = False
    refers: str | None = None
    aliases: tuple[str, ...] = ()
    group: str = "Terms"
    applies: tuple[str, tuple[str, ...]] | None = None

    @property
    def unit(self) -> str:
        """A name's suffix is its unit."""
        return "%" if self.name.endswith("_pct") else "bp" if self.name.endswith("_bp") else ""

    @property
    def title(self) -> str:
        """The translated label, with its unit."""
        return f"{tr(self.label)} ({self.unit})" if self.unit else tr(self.label)

    def but(self, **changes: Any) -> "Column":
        return replace(self, **changes)

    @property
    def needed(self) -> "Column":
        return replace(self, required=True)


@dataclass(frozen=True)
class Order:
    """Two dates of a row that must come in this order; `strict` forbids the same day."""

    earlier: str
    later: str
    strict: bool = True


@dataclass(frozen=True, eq=False)
class SheetSpec:
    """One sheet. `key` names the columns that identify a row; `unique` forbids repeating them."""

    name: str
    label: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    unique: bool = False
    order: tuple[Order, ...] = ()
    aliases: tuple[str, ...] = field(default=())

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def __getitem__(self, name: str) -> Column:
        return self.by_name[name]

    def __contains__(self, name: str) -> bool:
        return name in self.by_name
