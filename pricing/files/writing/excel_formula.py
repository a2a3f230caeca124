"""A workings formula in Excel's notation, with only functions that every version and LibreOffice have."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from pricing.workings.formula import Apply, Cell, Constant, Entry, Formula, Span
from pricing.workings.printing import bracket

Reference: TypeAlias = Callable[[Entry | Cell | Span], str]

_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_FUNCTIONS = {"exp": "EXP", "ln": "LN", "sqrt": "SQRT", "N": "NORMSDIST", "max": "MAX", "min": "MIN"}
# Excel reads -x^2 as (-x)^2, so a sign is always bracketed inside a larger formula.
_SIGNED, _ATOM = 0, 4


def excel_formula(formula: Formula, reference: Reference) -> str:
    return "=" + _print(formula, reference)[0]


def excel_number(value: Any) -> str:
    if isinstance(value, np.datetime64):
        day = value.astype("M8[D]").item()
        return f"DATE({day.year},{day.month},{day.day})" if day else "NA()"
    number = float(value)
    return repr(number + 0.0).removesuffix(".0").upper() if math.isfinite(number) else "NA()"


def _print(formula: Formula, reference: Reference) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    if isinstance(formula, Constant):
        text = excel_number(formula.value)
        return text, _SIGNED if text.startswith("-") else _ATOM
    if not isinstance(formula, Apply):
        return reference(formula), _ATOM
    operator, parts = formula.operator, [_print(operand, reference) for operand in formula.operands]
    if operator in _BINDING:
        binding = _BINDING[operator]
        # Brackets on the right keep the order of the operations, and with it the last digit.
        return bracket(parts[0], binding + (operator == "^")) + operator + bracket(parts[1], binding + 1), binding
    if operator == "neg":
        return "-" + bracket(parts[0], _ATOM), _SIGNED
    arguments = ",".join(text for text, _ in parts)
    return f"ROUND({arguments},2)" if operator == "round" else f"{_FUNCTIONS[operator]}({arguments})", _ATOM
