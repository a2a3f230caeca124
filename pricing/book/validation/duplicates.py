"""Rows that repeat a key."""

from collections.abc import Sequence

import numpy as np

from pricing.arrays import Ints, given
from pricing.book.memo import Memo
from pricing.book.sheet import Sheet
from pricing.book.validation.check import Check
from pricing.labels import Labels
from pricing.language import mark

# Sheets on which a key may repeat, as long as these figures agree.
_MUST_AGREE = {"Prices": "price factor", "FxRates": "rate", "Curves": "rate_pct frequency", "Fixings": "rate_pct"}


def check_duplicates(check: Check, memo: Memo) -> None:
    sheet, key = check.sheet, check.sheet.spec.key
    if not (sheet.spec.unique or sheet.name in _MUST_AGREE):
        return
    later, first = memo.get(("repeats", sheet.name), _key_columns(sheet), lambda: _all_repeats(sheet, memo))
    if sheet.spec.unique:
        message = mark("Row {other} has the same {key}: {value}.")
        _flag(check, later, first, key[0], message, mark("Remove one of the rows, or tell them apart."))
    for column in _MUST_AGREE.get(sheet.name, "").split() if len(later) else ():
        ours, theirs = sheet.numbers(column)[later], sheet.numbers(column)[first]
        differ = (ours != theirs) & (given(ours) | given(theirs))
        message = mark("{column} is {value} here, but row {other} gives a different one for the same {key}.")
        _flag(check, later[differ], first[differ], column, message, mark("Remove the row that is wrong."))


def group_keys(sheet: Sheet, columns: Sequence[str]) -> Ints:
    """A number for each row, the same for rows that agree in these columns of text or dates."""
    keys, room = np.zeros(len(sheet), np.int64), 1
    for name in columns:
        if name not in sheet.columns:
            continue
        if isinstance(sheet.columns[name], Labels):
            codes = sheet.labels(name).codes + 1
        else:
            days, dated = sheet.dates(name).view(np.int64), sheet.has(name)
            codes = np.where(dated, days - days.min(where=dated, initial=2**31) + 1, 0)
        size = int(codes.max(initial=0)) + 1
        if room * size >= 2**62:
            keys, room = np.unique(keys, return_inverse=True)[1], len(sheet)
        keys, room = keys * size + codes, room * size
    return keys


def _key_columns(sheet: Sheet) -> tuple[object, ...]:
    return len(sheet), *(sheet.columns.get(name) for name in sheet.spec.key)


def _all_repeats(sheet: Sheet, memo: Memo) -> tuple[Ints, Ints]:
    """After rows were appended to a dated sheet, only the rows within their dates are looked at again."""
    before = sheet.grown_from if "date" in sheet.spec.key else None
    known = before and memo.peek(("repeats", sheet.name), _key_columns(before))
    if not before or not known:
        return _repeats(sheet)
    days = sheet.dates("date").view(np.int64)
    new_days = days[len(before) :]
    rows = np.flatnonzero(
        (days >= new_days.min(initial=2**31)) & (days <= new_days.max(initial=np.iinfo(np.int64).min))
    )
    later, first = (rows[found] for found in _repeats(sheet.take(rows)))
    added = later >= len(before)
    return np.r_[known[0], later[added]], np.r_[known[1], first[added]]


def _repeats(sheet: Sheet) -> tuple[Ints, Ints]:
    """The rows that repeat an earlier row's key, and those earlier rows."""
    keys = group_keys(sheet, sheet.spec.key)
    places = keys if keys.max(initial=0) < 16 * len(keys) else np.unique(keys, return_inverse=True)[1]
    seen = np.zeros(places.max(initial=0) + 1, bool)
    seen[places] = True
    if np.count_nonzero(seen) == len(keys):
        return keys[:0], keys[:0]
    suspect = np.bincount(places)[places] > 1
    for name in sheet.spec.key:
        suspect &= sheet.has(name) | (not sheet.spec[name].required)
    rows = np.flatnonzero(suspect)
    _, first, group = np.unique(keys[rows], return_index=True, return_inverse=True)
    repeats = rows[first[group]] != rows
    return rows[repeats], rows[first[group]][repeats]


def _flag(check: Check, later: Ints, first: Ints, column: str, message: str, remedy: str) -> None:
    if len(later):
        sheet, twin = check.sheet, np.full(len(check.sheet), -1)
        twin[later], twin[first] = first, later
        key = ", ".join(name for name in sheet.spec.key if name in sheet.columns)

        def more(row: int) -> dict[str, object]:
            return {"other": sheet.place(twin[row]).row, "key": key}

        check.flag(twin >= 0, column, "duplicate", message, remedy, more=more)
