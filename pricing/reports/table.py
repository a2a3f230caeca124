"""The typed table that the screen, the terminal, JSON, CSV, xlsx and PDF all render."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pricing.arrays import Ints
from pricing.labels import Labels

FieldKind: TypeAlias = Literal["text", "number", "date", "flag"]
_DTYPES: dict[FieldKind, Any] = {"text": object, "number": float, "date": "M8[D]", "flag": object}


@dataclass(frozen=True)
class Field:
    """One column. `key` names it in JSON and CSV; `title` is in words, already translated, with its unit.

    `decimals` is how a number is shown (None: as many as it needs); `total` says that the column adds up;
    a `detail` column is left off paper and the terminal, and is hidden on screen until asked for.
    """

    key: str
    title: str
    kind: FieldKind = "text"
    decimals: int | None = None
    total: bool = False
    detail: bool = False


def money(key: str, title: str, total: bool = False, detail: bool = False) -> Field:
    return Field(key, title, "number", 2, total, detail)


def number(key: str, title: str, decimals: int | None = None, detail: bool = False) -> Field:
    return Field(key, title, "number", decimals, detail=detail)


def date(key: str, title: str, detail: bool = False) -> Field:
    return Field(key, title, "date", detail=detail)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns are arrays: float64 (NaN: missing), datetime64[D] (NaT), or objects (None) for text and flags."""

    key: str
    title: str
    fields: Sequence[Field]
    columns: Mapping[str, NDArray[Any]] = field(repr=False)
    note: str = ""

    @staticmethod
    def of(key: str, title: str, columns: Iterable[tuple[Field, Any]], note: str = "") -> "Table":
        """From (field, values) pairs; the values may be a list, an array or Labels."""
        pairs = [
            (one, values.texts if isinstance(values, Labels) else np.asarray(values, _DTYPES[one.kind]))
            for one, values in columns
        ]
        return Table(key, title, [one for one, _ in pairs], {one.key: values for one, values in pairs}, note)

    @staticmethod
    def from_rows(
        key: str, title: str, fields: Sequence[Field], rows: Sequence[Mapping[str, Any]], note: str = ""
    ) -> "Table":
        return Table.of(key, title, ((one, [row.get(one.key) for row in rows]) for one in fields), note)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, key: str) -> NDArray[Any]:
        return self.columns[key]

    def take(self, rows: Ints) -> "Table":
        return replace(self, columns={key: values[rows] for key, values in self.columns.items()})

    def cells(self, key: str) -> list[Any]:
        """One column as Python values; None where a figure is missing."""
        return [None if cell != cell else cell for cell in self.columns[key].tolist()]

    def records(self) -> Iterator[dict[str, Any]]:
        keys = [one.key for one in self.fields]
        return (dict(zip(keys, row, strict=True)) for row in zip(*map(self.cells, keys), strict=True))
