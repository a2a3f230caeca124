"""A Term is a column of numbers that can also write the formula of any one of its rows.

Values are computed at once on whole arrays. Formulas are written only for the rows that someone asks about.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pricing import arrays
from pricing.arrays import Bools, Floats, Ints
from pricing.book.sheet import Sheet
from pricing.workings.formula import Constant, Entry, Formula, Writer, apply

Operand: TypeAlias = "Term | float | NDArray[Any]"

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "neg": np.negative,
    "exp": np.exp,
    "ln": np.log,
    "sqrt": np.sqrt,
    "max": np.maximum,
    "min": np.minimum,
    "round": arrays.round_half_away,
    "N": lambda x: np.frompyfunc(math.erfc, 1, 1)(-x / math.sqrt(2)).astype(float) / 2,
}


class Term:
    __array_ufunc__ = None  # so that `array * term` comes to `__rmul__`

    def __init__(self, value: Any, formula: Writer) -> None:
        self.value: NDArray[Any] = value
        self.formula = formula

    def at(self, rows: Ints, blank: float | None = None) -> "Term":
        """Our rows, seen from another table. Row -1 gives `blank`, or no number."""
        formula, fill = self.formula, Constant(math.nan if blank is None else blank)
        return Term(arrays.at(self.value, rows, blank), lambda row: formula(int(rows[row])) if rows[row] >= 0 else fill)

    def repeated(self, counts: Ints, owner: Ints) -> "Term":
        """`at(owner)` for a table that has `counts` rows in a run for each of ours, and twice as quick."""
        formula = self.formula
        return Term(np.repeat(self.value, counts), lambda row: formula(int(owner[row])))

    def except_at(self, rows: Ints, others: "Term") -> "Term":
        """With a few of our rows, given in order, replaced by the rows of `others`."""
        value, ours, theirs = np.array(self.value), self.formula, others.formula
        value[rows] = others.value

        def formula(row: int) -> Formula:
            place = int(np.searchsorted(rows, row))
            return theirs(place) if place < len(rows) and rows[place] == row else ours(row)

        return Term(value, formula)

    def __add__(self, other: Operand) -> "Term":
        return call("+", self, other)

    def __radd__(self, other: Operand) -> "Term":
        return call("+", other, self)

    def __sub__(self, other: Operand) -> "Term":
        return call("-", self, other)

    def __rsub__(self, other: Operand) -> "Term":
        return call("-", other, self)

    def __mul__(self, other: Operand) -> "Term":
        return call("*", self, other)

    def __rmul__(self, other: Operand) -> "Term":
        return call("*", other, self)

    def __truediv__(self, other: Operand) -> "Term":
        return call("/", self, other)

    def __rtruediv__(self, other: Operand) -> "Term":
        return call("/", other, self)

    def __pow__(self, other: Operand) -> "Term":
        return call("^", self, other)

    def __neg__(self) -> "Term":
        return call("neg", self)


def term(value: Operand) -> Term:
    """A plain number or array, whose formula is the number itself."""
    if isinstance(value, Term):
        return value
    if isinstance(value, np.ndarray):
        array = value
        return Term(array, lambda row: Constant(array[row].item() if array.dtype.kind in "fiu" else array[row]))
    constant = Constant(value)
    return Term(value, lambda _: constant)


def call(operator: str, *operands: Operand) -> Term:
    terms = [term(operand) for operand in operands]
    # Only the writers are kept, so the operands' arrays can be freed.
    writers = [one.formula for one in terms]
    value = _FUNCTIONS[operator](*(one.value for one in terms))
    return Term(value, lambda row: apply(operator, *(write(row) for write in writers)))


def choose(*cases: tuple[Bools, Operand], default: Operand = math.nan) -> Term:
    """For each row the first case that holds. The formula is that case's alone."""
    held = [(holds, term(value)) for holds, value in cases if holds.any()]
    fallback = term(default)
    value = np.broadcast_to(fallback.value, len(cases[0][0]))
    for holds, one in reversed(held):
        value = np.where(holds, one.value, value)
    writers, otherwise = [(holds, one.formula) for holds, one in held], fallback.formula
    return Term(value, lambda row: next((write for holds, write in writers if holds[row]), otherwise)(row))


def entry(sheet: Sheet, column: str, rows: Ints | None = None, blank: float | None = None) -> Term:
    """A column of the book as entered, for the given rows. A blank cell is its default, else `blank`."""
    numbers = sheet.numbers(column) if rows is None else arrays.at(sheet.numbers(column), rows)
    values = numbers if blank is None else arrays.first_given(numbers, blank)

    def formula(row: int) -> Formula:
        source = row if rows is None else int(rows[row])
        entered = source >= 0 and isinstance(sheet.cell(source, column), float)
        return Entry(sheet, column, source) if entered else Constant(float(values[row]))

    return Term(values, formula)


def fraction(sheet: Sheet, column: str, rows: Ints | None = None, blank: float | None = None) -> Term:
    """A `_pct` or `_bp` column as a plain fraction."""
    entered, scale = entry(sheet, column, rows, blank), 10_000 if column.endswith("_bp") else 100
    read = entered.formula

    def formula(row: int) -> Formula:
        cell = read(row)
        return Constant(cell.value / scale) if isinstance(cell, Constant) else apply("/", cell, Constant(scale))

    return Term(entered.value / scale, formula)


def growth(rate: Floats, time: Floats, short: Bools | Ints) -> Floats:
    """1 + r·t in the short rows, given as a mask or as row numbers; (1 + r)^t in the others."""
    grown = np.log1p(rate)
    grown *= time
    np.exp(grown, out=grown)
    grown[short] = 1 + rate[short] * time[short]
    return grown


def grow(rate: Term, time: Term, short: Bools) -> Term:
    """The decree's two forms of interest: simple up to one year, compound beyond."""
    write_rate, write_time, one = rate.formula, time.formula, Constant(1)

    def formula(row: int) -> Formula:
        if short[row]:
            return apply("+", one, apply("*", write_rate(row), write_time(row)))
        return apply("^", apply("+", one, write_rate(row)), write_time(row))

    return Term(growth(rate.value, time.value, np.flatnonzero(short)), formula)
