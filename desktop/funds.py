"""The headline figures of the funds in view, for the header and the Portfolio tab."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pricing.reports.table import Table


@dataclass(frozen=True)
class Headline:
    """`amount` is the NAV when `complete`, else only the sum of what was valued."""

    amount: float
    currency: str
    complete: bool


def of_fund(table: Table, fund: str | None) -> Table:
    """One fund's rows of any table; all of them for None."""
    return table if fund is None or "fund" not in table.columns else table.take(np.flatnonzero(table["fund"] == fund))


def without_totals(table: Table) -> Table:
    """For rows of funds that may differ in currency."""
    return replace(table, fields=[replace(one, total=False) for one in table.fields])


def fund_title(record: Mapping[str, Any]) -> str:
    return str(record["name"] or record["fund"] or "")


def headline(funds: Table) -> Headline | None:
    """The funds together; None when there are none, or their currencies differ."""
    currencies = set(funds["currency"].tolist())
    if len(currencies) != 1:
        return None
    complete = all(funds["complete"].tolist())
    return Headline(math.fsum(funds["nav" if complete else "valued"].tolist()), currencies.pop() or "", complete)
