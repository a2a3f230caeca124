"""The formulas behind a valuation's table of positions."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pricing.arrays import Ints
from pricing.book.sheet import Sheet
from pricing.conventions import day_counts
from pricing.decree.bonds import Bonds
from pricing.decree.contracts import Contracts, Model
from pricing.decree.holdings import Holdings
from pricing.decree.money_market import Paper
from pricing.valuation import Valuation
from pricing.workings import time
from pricing.workings.formula import Apply, Cell, Constant, Formula, Span, references
from pricing.workings.term import Term, choose, entry, fraction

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
            terms = list(_terms(part, np.datetime64(valuation.date)))
        for key, term in terms:
            column = formulas.setdefault(key, [None] * len(positions))
            same = np.isclose(term.value, table[key][numbers], rtol=1e-12, atol=1e-9)
            for row in np.flatnonzero(same & ~part.failed & (slot[numbers] >= 0)).tolist():
                formula = term.formula(row)
                column[slot[numbers[row]]] = None if isinstance(formula, Constant) else formula
    return formulas


def _terms(part: Holdings, date: np.datetime64) -> Iterator[tuple[str, Term]]:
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
    if isinstance(priced, Paper):
        interest = _certificate_interest(priced.sheet, date) * priced.factor
        yield "price", ((priced.price - 100 * interest) / priced.factor).at(instrument)
        yield "accrued", entry(part.sheet, "quantity", part.rows) * interest.at(instrument)
    elif isinstance(priced, Contracts) and part.sheet.name == "Accounts":
        yield "accrued", _account_interest(priced.model).at(instrument)
    elif isinstance(priced, Contracts) and priced.model.liability is not None and "interest" in priced.model.figures:
        earned = priced.model.figures["interest"]
        yield "accrued", choose((priced.model.liability, -earned), default=earned).at(instrument)


def _certificate_interest(sheet: Sheet, date: np.datetime64) -> Term:
    """On one unit of nominal."""
    code, today = day_counts.codes(sheet.labels("day_count")), np.full(len(sheet), date)
    return fraction(sheet, "rate_pct") * time.con(code, np.minimum(sheet.dates("issue_date"), today), today)


def _account_interest(model: Model) -> Term:
    """The balance with interest, less the sum of the same flows' amounts."""

    def formula(row: int) -> Formula:
        balance = model.value.formula(row)
        assert isinstance(balance, Cell)
        flows = balance.figure.definition(row)
        if not isinstance(flows, Span):
            return Constant(0)
        leaves = references(flows.figure.definition(flows.start))
        amount = next(leaf.figure for leaf in leaves if isinstance(leaf, Cell) and leaf.figure.unit == "money")
        return Apply("-", (balance, replace(flows, figure=amount)))

    return Term(model.accrued, formula)
