"""The formula of one cell: a small tree over numbers, book cells and other workings cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from pricing.book.sheet import Sheet

if TYPE_CHECKING:
    from pricing.workings.table import Figure


@dataclass(frozen=True)
class Constant:
    """A number or a datetime64 day. As a cell's whole formula it is an input, and may be text."""

    value: Any


@dataclass(frozen=True)
class Entry:
    """A number in the book, as it was entered: 3.5 for a `_pct` column."""

    sheet: Sheet
    column: str
    row: int


@dataclass(frozen=True)
class Cell:
    """A workings cell. `symbol` renames it within one formula, as Annex 15 calls its pillars r⁻ and r⁺."""

    figure: "Figure"
    row: int
    symbol: str | None = None


@dataclass(frozen=True)
class Span:
    """`function`, "sum" or "stdev" (of a sample), over rows start to stop - 1 of a figure; never empty."""

    function: str
    figure: "Figure"
    start: int
    stop: int


@dataclass(frozen=True)
class Apply:
    """`operator` is + - * / ^, or a function: neg, exp, ln, sqrt, N (normal), max, min, round (to cents)."""

    operator: str
    operands: tuple["Formula", ...]


Formula: TypeAlias = Constant | Entry | Cell | Span | Apply
Writer: TypeAlias = Callable[[int], Formula]

_NEUTRAL = {"+": 0, "-": 0, "*": 1, "/": 1}


def apply(operator: str, *operands: Formula) -> Formula:
    """Leaves out "+ 0" and "× 1", so that a formula shows only what applies to its row."""
    if operator in _NEUTRAL:
        left, right = operands
        if _is(right, _NEUTRAL[operator]):
            return left
        if _is(left, _NEUTRAL[operator]) and operator != "/":
            return Apply("neg", (right,)) if operator == "-" else right
    return Apply(operator, operands)


def references(formula: Formula) -> Iterator[Cell | Span | Entry]:
    if isinstance(formula, Apply):
        for operand in formula.operands:
            yield from references(operand)
    elif not isinstance(formula, Constant):
        yield formula


def _is(formula: Formula, number: int) -> bool:
    return isinstance(formula, Constant) and isinstance(formula.value, int | float) and formula.value == number
