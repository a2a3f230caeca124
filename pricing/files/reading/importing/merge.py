"""New rows into a sheet: a row with a known key updates its twin, and any other is added."""

from dataclasses import dataclass, replace

import numpy as np

from pricing.arrays import Bools, Ints
from pricing.book.sheet import Sheet
from pricing.book.validation.duplicates import group_keys
from pricing.labels import Labels

# Sheets on which two equal rows are two lots or two flows.
_REPEATABLE = ("Positions", "Accounts", "CashFlows")


@dataclass(frozen=True, eq=False)
class Merge:
    """For each row of `new`: its `twin` in `old` (-1: none), and the row of `result` at which it `lands`.

    `changes` marks by column the rows of `new` that overwrite a cell. `removed` are rows of `old`.
    """

    old: Sheet
    new: Sheet
    result: Sheet
    twin: Ints
    lands: Ints
    changes: dict[str, Bools]
    removed: Ints

    @property
    def added(self) -> Ints:
        return np.flatnonzero(self.twin < 0)

    @property
    def changed(self) -> Ints:
        return np.flatnonzero(np.any([np.zeros(len(self.new), bool), *self.changes.values()], axis=0))

    @property
    def unchanged(self) -> int:
        return len(self.new) - len(self.added) - len(self.changed)


def merge(old: Sheet, new: Sheet, replace_funds: bool = False, spared: Sheet | None = None) -> Merge:
    """A blank never overwrites. The rows of a key that `new` lists give way to its rows, however many they are.

    `replace_funds` also removes the other rows of the funds in `new`, but for the ids in `spared`.
    """
    new = new if new.name in _REPEATABLE else _without_repeats(new)
    both, size = old.joined(new), len(old)
    keys = np.unique(group_keys(both, both.spec.key), return_inverse=True)[1]
    # The n-th row of a key in one sheet is the twin of the n-th in the other.
    old_keys, new_keys = (part + len(both) * _rank(part) for part in (keys[:size], keys[size:]))
    _, in_old, in_new = np.intersect1d(old_keys, new_keys, assume_unique=True, return_indices=True)
    twin = np.full(len(new), -1)
    twin[in_new] = in_old

    updated, changes = both, {}
    for name in new.columns:
        changes[name] = np.zeros(len(new), bool)
        changes[name][in_new] = new.has(name)[in_new] & ~_same(both, name, in_old, size + in_new)
        if len(rows := np.flatnonzero(changes[name])):
            taken = np.arange(len(both))
            taken[twin[rows]] = size + rows
            bad = {(row, one): cell for (row, one), cell in updated.bad.items() if one != name or taken[row] == row}
            updated = replace(updated.with_column(name, both.stored(name).take(taken)), bad=bad)

    gone = np.isin(keys[:size], keys[size:])
    if replace_funds and "fund" in old.spec and "id" in old.spec:
        gone |= old.labels("fund").rows_in(new.labels("fund")) >= 0
    if spared is not None and "id" in old.spec:
        gone &= old.labels("id").rows_in(spared.labels("id")) < 0
    gone[in_old] = False
    stays = np.concatenate([~gone, twin < 0])
    lands = (np.cumsum(stays) - 1)[np.where(twin < 0, size + np.arange(len(new)), twin)]
    is_same = updated is both and not gone.any() and not (twin < 0).any()
    result = old if is_same else updated.take(np.flatnonzero(stays))
    return Merge(old, new, result, twin, lands, changes, np.flatnonzero(gone))


def _rank(keys: Ints) -> Ints:
    """How many earlier rows have each row's key."""
    order = np.argsort(keys, kind="stable")
    rank = np.empty(len(keys), np.int64)
    rank[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return rank


def _same(sheet: Sheet, name: str, rows: Ints, others: Ints) -> Bools:
    column = sheet.stored(name)
    values = column.codes if isinstance(column, Labels) else column
    same: Bools = (values[rows] == values[others]) | ~(sheet.has(name)[rows] | sheet.has(name)[others])
    return same


def _without_repeats(sheet: Sheet) -> Sheet:
    """Two lots of one bond bring its terms and its price twice."""
    _, firsts, group = np.unique(group_keys(sheet, sheet.spec.key), return_index=True, return_inverse=True)
    rows, first = np.arange(len(sheet)), firsts[group]
    repeats = np.all([rows != first, *(_same(sheet, name, rows, first) for name in sheet.columns)], axis=0)
    return sheet.take(np.flatnonzero(~repeats)) if repeats.any() else sheet
