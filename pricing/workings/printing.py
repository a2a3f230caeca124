"""A formula in symbols, and the same with its numbers."""

import re
from collections.abc import Callable

import numpy as np

from pricing.language import tr
from pricing.reports import words
from pricing.workings.formula import Apply, Cell, Constant, Entry, Formula, Span
from pricing.workings.table import Figure

_BINDING = {"+": 1, "-": 1, "neg": 1, "*": 2, "/": 2, "^": 3}
_SIGNS = {"+": " + ", "-": " − ", "*": " · ", "/": " / ", "^": "^"}
_ATOM = 4
Leaf = Constant | Entry | Cell | Span


def original(cell: Cell) -> Cell:
    """The cell that a step merely repeats, if it does."""
    while not cell.figure.is_input and isinstance(source := cell.figure.definition(cell.row), Cell):
        if source.symbol:
            break
        cell = source
    return cell


def shown(figure: Figure, row: int) -> str:
    """A cell's value in its unit."""
    value = figure.value[row]
    if figure.unit == "date":
        return str(value)
    if figure.unit == "rate":
        return f"{words.figure(round(float(value) * 100, 8))}\N{NO-BREAK SPACE}%"
    return words.figure(float(value), 2 if figure.unit == "money" else None)


def in_symbols(formula: Formula) -> str:
    return _print(formula, _symbol)[0]


def in_numbers(formula: Formula) -> str:
    return _print(formula, _number)[0]


def _symbol(leaf: Leaf) -> str:
    if isinstance(leaf, Cell):
        return leaf.symbol or original(leaf).figure.symbol
    if isinstance(leaf, Span):
        symbol = leaf.figure.symbol
        return f"Σ {symbol}" if leaf.function == "sum" else tr("stdev({values})", values=symbol)
    return leaf.column if isinstance(leaf, Entry) else _number(leaf)


def _number(leaf: Leaf) -> str:
    if isinstance(leaf, Cell):
        return shown(leaf.figure, leaf.row)
    if isinstance(leaf, Entry):
        return words.figure(float(leaf.sheet.numbers(leaf.column)[leaf.row]))
    if isinstance(leaf, Constant):
        return str(leaf.value) if isinstance(leaf.value, np.datetime64) else words.figure(leaf.value)
    first, last = shown(leaf.figure, leaf.start), shown(leaf.figure, leaf.stop - 1)
    parts = [first, "…", last] if leaf.stop - leaf.start > 2 else [first, last][: leaf.stop - leaf.start]
    return " + ".join(parts) if leaf.function == "sum" else tr("stdev({values})", values="; ".join(parts))


def _print(formula: Formula, leaf: Callable[[Leaf], str]) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    if not isinstance(formula, Apply):
        text = leaf(formula)
        if text.startswith("-") or " + " in text:
            return re.sub(r"(^| )-", r"\1−", text), _BINDING["+"]
        return text, _BINDING["^"] if text.endswith("%") else _ATOM
    operator, parts = formula.operator, [_print(operand, leaf) for operand in formula.operands]
    if operator not in _BINDING:
        name = "√" if operator == "sqrt" else operator
        if operator == "sqrt" and parts[0][1] == _ATOM:
            return name + parts[0][0], _ATOM
        return f"{name}({'; '.join(text for text, _ in parts)})", _ATOM
    binding = _BINDING[operator]
    if operator == "neg":
        return "−" + bracket(parts[0], 2), binding
    right = binding + (operator != "*" and (operator != "+" or parts[1][0].startswith("−")))
    return bracket(parts[0], binding + (operator == "^")) + _SIGNS[operator] + bracket(parts[1], right), binding


def bracket(part: tuple[str, int], needed: int) -> str:
    return part[0] if part[1] >= needed else f"({part[0]})"
