"""The formulas behind a valuation's table of positions."""

from collections.abc import Iterator

import numpy as np

from pricing.arrays import Ints
from pricing.decree.bonds import Bonds
from pricing.decree.holdings import Holdings
from pricing.valuation import Valuation
from pricing.workings.formula import Constant, Formula
from pricing.workings.term import Term, entry

# A position's row on Valuation and in its workings; a discounted payment's row.
_CELLS_OF_POSITION, _CELLS_OF_PAYMENT = 20, 8


def expected_cells(valuation: Valuation, positions: Ints) -> int:
    """An estimate that takes no time, so that a book which is too large is refused at once."""
    appraisal, payments = valuation.appraisal, 0
    for part in appraisal.holdings:
        if isinstance(part.priced, Bonds):
            held = np.unique(part.instrument[np.isin(appraisal.numbers_of(part), positions) & ~part.failed])
            payments += int((np.diff(part.priced.flows.bounds) * part.priced.route.modelled)[held].sum())
    return len(positions) * _CELLS_OF_POSITION + payments * _CELLS_OF_PAYMENT


def position_formulas(valuation: Valuation, positions: Ints) -> dict[str, list[Formula | None]]:
    """By column of `position_table`, a formula for each of `positions` whose figure the workings give."""
    table, appraisal = valuation.position_table, valuation.appraisal
    slot = np.full(len(table), -1)
    slot[positions] = np.arange(len(positions))
    formulas: dict[str, list[Formula | None]] = {}
    for part in appraisal.holdings:
        numbers = appraisal.numbers_of(part)
        with np.errstate(all="ignore"):
            terms = dict(_terms(part))
        for key, term in terms.items():
            column = formulas.setdefault(key, [None] * len(positions))
            same = np.isclose(term.value, table[key][numbers], rtol=1e-12, atol=1e-9)
            for row in np.flatnonzero(same & ~part.failed & (slot[numbers] >= 0)).tolist():
                formula = term.formula(row)
                column[slot[numbers[row]]] = None if isinstance(formula, Constant) else formula
    return formulas


def _terms(part: Holdings) -> Iterator[tuple[str, Term]]:
    """Candidates: one stands only in the rows where it gives the table's own figure."""
    priced, instrument = part.priced, part.instrument
    yield "value", part.value
    yield "local_value", part.amount
    yield "fx_rate", part.conversions.rate
    if "quantity" in part.sheet.spec:
        yield "quantity", entry(part.sheet, "quantity", part.rows)
    if isinstance(priced, Bonds):
        accrued = priced.interest * priced.factor
        yield "price", ((priced.price - accrued) / priced.factor).at(instrument)
        yield "accrued", entry(part.sheet, "quantity", part.rows) * accrued.at(instrument) / 100
        if priced.premiums:
            yield "spread_bp", priced.premiums.spread.at(instrument) * 10_000
    else:
        yield "price", priced.price.at(instrument)
