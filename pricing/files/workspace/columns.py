"""One column as chunks, and back."""

import datetime as dt
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from pricing.arrays import Dates, Ints, at
from pricing.book.cells import BadCell, cell_text
from pricing.book.sheet import Stored
from pricing.files.workspace.chunks import Chunks
from pricing.labels import Labels

CHUNK_ROWS = 8192
Entry: TypeAlias = dict[str, Any]
_MOMENTS: dict[str, Any] = {"datetime": dt.datetime, "date": dt.date, "time": dt.time}


def even_cuts(size: int) -> list[int]:
    return [*range(0, size, CHUNK_ROWS), size]


def by_date(dates: Dates) -> tuple[Ints, list[int]]:
    """An order of rows by date, and cuts in it that stay where they are when other days come or go."""
    days = np.where(np.isnat(dates), 0, dates.view(np.int64)).clip(0, 2**16 - 1).astype(np.uint16)
    order = np.argsort(days, kind="stable")
    starts = np.concatenate([[0], np.bincount(days, minlength=2**16).cumsum()])

    def cuts(first_day: int, span: int) -> list[int]:
        start, end = int(starts[first_day]), int(starts[first_day + span])
        if span == 1 or end - start <= CHUNK_ROWS:
            return list(range(start, end, CHUNK_ROWS))
        return cuts(first_day, span // 2) + cuts(first_day + span // 2, span // 2)

    return order, [*cuts(0, 2**16), len(days)]


def put_column(chunks: Chunks, column: Stored, cuts: Sequence[int]) -> Entry:
    if isinstance(column, Labels):
        labels = _without_unused_names(column)
        return {"type": "text", "names": put_list(chunks, labels.names), "data": put_wholes(chunks, labels.codes, cuts)}
    if column.dtype.kind == "M":
        return {"type": "date", "data": put_wholes(chunks, column.astype("M8[D]", copy=False).view(np.int64), cuts, 8)}
    if column.dtype.kind == "O":
        return {"type": "cells", "data": put_list(chunks, list(map(cell_to_json, column)), cuts)}
    numbers = column.astype("<f8", copy=False)
    return {"type": "number", "data": [chunks.put(numbers[start:end].tobytes()) for start, end in pairwise(cuts)]}


def get_column(chunks: Chunks, entry: Entry) -> Stored:
    if entry["type"] == "text":
        return Labels(get_wholes(chunks, entry["data"]), get_list(chunks, entry["names"]))
    if entry["type"] == "date":
        return get_wholes(chunks, entry["data"], 8).view("M8[D]")
    if entry["type"] == "cells":
        return np.fromiter(map(cell_from_json, get_list(chunks, entry["data"])), object)
    return np.frombuffer(b"".join(map(chunks.get, entry["data"])), "<f8").astype(float)


def put_wholes(chunks: Chunks, values: Ints, cuts: Sequence[int], width: int = 4) -> list[str]:
    """Each value is stored as its step from the one before: runs and series then compress to almost nothing."""
    wholes = values.astype(f"<i{width}", copy=False)
    steps = wholes.copy()
    steps[1:] -= wholes[:-1]
    firsts = list(cuts[:-1])
    steps[firsts] = wholes[firsts]
    return [chunks.put(steps[start:end].tobytes()) for start, end in pairwise(cuts)]


def get_wholes(chunks: Chunks, digests: Sequence[str], width: int = 4) -> Ints:
    parts = [np.frombuffer(chunks.get(one), f"<i{width}").cumsum(dtype=f"i{width}") for one in digests]
    return np.concatenate([np.empty(0, f"i{width}"), *parts])


def put_list(chunks: Chunks, items: Sequence[object], cuts: Sequence[int] | None = None) -> list[str]:
    return [chunks.put_json(list(items[start:end])) for start, end in pairwise(cuts or even_cuts(len(items)))]


def get_list(chunks: Chunks, digests: Sequence[str]) -> list[Any]:
    return [item for digest in digests for item in chunks.get_json(digest)]


def cell_to_json(cell: object) -> object:
    """What JSON has no word for becomes a list that starts with its type."""
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else ["number", repr(cell)]
    if cell is None or isinstance(cell, str | int):
        return cell
    if isinstance(cell, BadCell):
        return ["bad", cell.text, cell.message, cell.remedy]
    if isinstance(cell, dt.timedelta):
        return ["duration", cell.total_seconds()]
    if isinstance(cell, dt.date | dt.time):
        return [next(name for name, kind in _MOMENTS.items() if isinstance(cell, kind)), cell.isoformat()]
    return cell_text(cell)


def cell_from_json(stored: Any) -> Any:
    match stored:
        case ["number", text]:
            return float(text)
        case ["bad", text, message, remedy]:
            return BadCell(text, message, remedy)
        case ["duration", seconds]:
            return dt.timedelta(seconds=seconds)
        case [kind, text]:
            return _MOMENTS[kind].fromisoformat(text)
    return stored


def _without_unused_names(labels: Labels) -> Labels:
    """Text that the user deleted must not stay in the file."""
    used = np.zeros(len(labels.names) + 1, bool)
    used[labels.codes] = True
    kept = used[:-1]
    if kept.all():
        return labels
    names = [labels.names[code] for code in np.flatnonzero(kept).tolist()]
    return Labels(at((kept.cumsum() - 1).astype(np.int32), labels.codes), names)
