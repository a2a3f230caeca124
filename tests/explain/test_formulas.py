"""What an explanation prints is the arithmetic that gave the value."""

import math
import operator
import re
import statistics

import numpy as np
import pytest

import pricing
from pricing.reports.report import Formula
from pricing.workings.formula import Apply, Cell, Constant, Entry, Span, references

BOOKS = ["securities", "derivatives", "desk"]
NORMAL = statistics.NormalDist().cdf
OPERATORS = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": operator.pow,
    "neg": operator.neg, "exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "N": NORMAL, "max": max, "min": min,
    "round": lambda amount: amount,
}  # fmt: skip
SIGNS = {",": "", ";": ",", "−": "-", "·": "*", "^": "**", "√": "sqrt"}


@pytest.fixture(scope="module", params=BOOKS)
def result(request, reference):
    return pricing.value(pricing.read_book(reference / f"{request.param}.xlsx"))


def evaluate(formula):
    match formula:
        case Constant(value):
            return value
        case Entry(sheet, column, row):
            return sheet.cell(row, column)
        case Cell(figure, row):
            return figure.value[row]
        case Span(function, figure, start, stop):
            return {"sum": math.fsum, "stdev": statistics.stdev}[function](figure.value[start:stop].tolist())
        case Apply(name, operands):
            value = OPERATORS[name](*map(evaluate, operands))
            return value.astype(int) if isinstance(value, np.timedelta64) else value


def test_every_cell_behind_a_value_is_what_its_formula_gives(result):
    waiting = [(part.value, row) for part in result.appraisal.holdings for row in range(len(part.rows))]
    rounded, seen = set(waiting), set()
    while waiting:
        figure, row = cell = waiting.pop()
        if cell in seen:
            continue
        seen.add(cell)
        formula, margin = figure.definition(row), 0.00501 if cell in rounded else 1e-12
        assert evaluate(formula) == pytest.approx(figure.value[row], rel=1e-11, abs=margin), figure.label
        for source in references(formula):
            if not isinstance(source, Entry):
                rows = [source.row] if isinstance(source, Cell) else range(source.start, source.stop)
                waiting += [(source.figure, one) for one in rows]
    assert len(seen) > 5 * len(rounded)


def by_hand(text):
    """As a reader with a calculator would."""
    text = re.sub(r"√([\d.]+)", r"√(\1)", text)
    text = re.sub(r"([\d.]+)\s%", r"(\1/100)", text.translate(str.maketrans(SIGNS)))
    return eval(text, OPERATORS.copy())


def test_the_printed_numbers_give_the_printed_result(result):
    explanations = (result.explain_position(row) for row in range(len(result.position_table)))
    steps = [block for report in explanations for block in report.blocks if isinstance(block, Formula)]
    steps = [step for step in steps if step.numbers and not re.search("…|stdev", step.numbers)]
    assert len(steps) > len(result.position_table)
    for step in steps:
        # Money is printed to the cent, and may then be multiplied by an exchange rate.
        margin = 0.2 if re.search(r"\.\d\d$", step.result) else 1e-8
        assert by_hand(step.numbers) == pytest.approx(by_hand(step.result), rel=1e-7, abs=margin), step


def test_an_explanation_ends_in_the_positions_value_and_names_its_rule(result):
    for row, position in enumerate(result.position_table.records()):
        report = result.explain_position(row)
        assert (report.figures["value"], report.figures["rule"]) == (position["value"], position["rule"])
        assert f"✓ {position['rule']}:" in str(report)
        assert not re.search(r"\b(nan|NaT|None)\b|[{}]", str(report)), position["id"]
