"""The last line of a table on paper."""

import math

import numpy as np

from pricing.reports.table import Table


def totals(table: Table) -> dict[str, float]:
    """The sums of the columns that add up. A gap in a column, or a mix of funds, would make its sum mislead."""
    if len(table) < 2 or ("fund" in table.columns and len(set(table.cells("fund"))) > 1):
        return {}
    adding = (field.key for field in table.fields if field.total)
    return {key: math.fsum(table[key].tolist()) for key in adding if np.isfinite(table[key]).all()}
