"""The inputs, tables and formulas behind one workings cell, read from the calculation itself."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from pricing.language import tr
from pricing.reports.report import Block, Facts, Formula, Heading, Paragraph
from pricing.reports.table import Field, Table
from pricing.workings import formula as trees
from pricing.workings.formula import Apply, Cell, Entry, Span, references
from pricing.workings.printing import in_numbers, in_symbols, original, shown
from pricing.workings.table import Figure

# The rows of a long table that are searched for a kind of step not yet shown.
_SEARCHED = 40
_DECIMALS = {"money": 2, "count": 0, "rate": 6, "number": 6}


def steps_behind(figure: Figure, row: int) -> list[Block]:
    """Inputs first, then every step in order. Each sum shows its table, and works one row of each kind through."""
    root = Cell(figure, row)
    walk = _Walk(root)
    walk.visit(root)
    inputs: list[Block] = [Heading(tr("Inputs")), Facts(walk.inputs)] if walk.inputs else []
    return [*inputs, *([Heading(tr("Calculation"))] if walk.blocks else []), *walk.blocks]


def worked(cell: Cell) -> Formula:
    figure, definition = cell.figure, cell.figure.definition(cell.row)
    symbols, numbers, result = in_symbols(definition), in_numbers(definition), shown(figure, cell.row)
    return Formula(tr(figure.label), f"{figure.symbol} = {symbols}", "" if numbers == result else numbers, result)


def _fact(cell: Cell) -> tuple[str, str]:
    figure, definition = cell.figure, cell.figure.definition(cell.row)
    rescaled = isinstance(definition, Apply) and isinstance(definition.operands[0], Entry) and figure.unit == "rate"
    derivation = f"{in_numbers(definition)} = " if isinstance(definition, Apply) and not rescaled else ""
    return f"{tr(figure.label)}, {figure.symbol}", derivation + shown(figure, cell.row)


def _needs(cell: Cell) -> list[Cell | Span]:
    """What a step refers to. Renamed cells are a curve's pillars, which the formula's numbers already show."""
    if cell.figure.is_input:
        return []
    found = references(cell.figure.definition(cell.row))
    return [one for one in found if isinstance(one, Span) or (isinstance(one, Cell) and not one.symbol)]


def _is_fact(cell: Cell) -> bool:
    found = references(cell.figure.definition(cell.row))
    return cell.figure.is_input or all(isinstance(one, Entry) for one in found)


def _shape(formula: trees.Formula) -> Hashable:
    if isinstance(formula, Apply):
        return formula.operator, *map(_shape, formula.operands)
    return original(formula).figure if isinstance(formula, Cell) and not formula.symbol else None


class _Walk:
    def __init__(self, root: Cell) -> None:
        self.inputs: list[tuple[str, str]] = []
        self.blocks: list[Block] = []
        self._seen: set[Cell] = set()
        self._shapes: set[Hashable] = set()
        self._after_table = False
        # These tables are reached without passing through a sum, so they have one row that matters.
        self._single = {cell.figure.heading for cell in self._reach(root, set())}

    def visit(self, cell: Cell) -> None:
        cell = original(cell)
        if cell in self._seen:
            return
        self._seen.add(cell)
        if _is_fact(cell):
            self.inputs.append(_fact(cell))
            return
        for need in _needs(cell):
            if isinstance(need, Cell):
                self.visit(need)
            elif need.function == "sum":
                self._visit_sum(need)
        if self._after_table:
            self.blocks.append(Heading(tr("Added up")))
            self._after_table = False
        self.blocks.append(worked(cell))

    def _reach(self, cell: Cell, found: set[Cell]) -> set[Cell]:
        found.add(cell)
        for need in _needs(cell):
            if isinstance(need, Cell) and need not in found:
                self._reach(need, found)
        return found

    def _visit_sum(self, span: Span) -> None:
        heading, rows = span.figure.heading, range(span.start, span.stop)
        examples: list[Block] = []
        figures: set[Figure] = set()
        for row in dict.fromkeys([*rows[:_SEARCHED], rows[-1]]):
            reached = self._reach(Cell(span.figure, row), set())
            figures |= {cell.figure for cell in reached if cell.figure.heading is heading}
            steps: list[Cell] = []
            self._new_steps(Cell(span.figure, row), span, steps)
            if steps:
                examples.append(Paragraph("", lead=tr("Row {number}, worked through", number=row - span.start + 1)))
                examples += [worked(cell) for cell in steps]
        table = _table(span, sorted(figures, key=lambda figure: figure.order))
        if any(isinstance(block, Table) and block.key == table.key for block in self.blocks):
            # The two sides of a contract may each have a run of one table; JSON needs a key for each.
            table = replace(table, key=f"{table.key}_paid")
        self.blocks += [table, *examples]
        self._after_table = True

    def _new_steps(self, cell: Cell, span: Span, steps: list[Cell]) -> None:
        cell = original(cell)
        heading = cell.figure.heading
        if heading is not span.figure.heading and heading in self._single:
            self.visit(cell)
        elif not _is_fact(cell):
            for need in _needs(cell):
                if isinstance(need, Cell):
                    self._new_steps(need, span, steps)
            shape = cell.figure.label, _shape(cell.figure.definition(cell.row))
            if shape not in self._shapes:
                self._shapes.add(shape)
                steps.append(cell)


def _table(span: Span, figures: list[Figure]) -> Table:
    heading, rows = span.figure.heading, range(span.start, span.stop)
    columns: list[tuple[Field, object]] = []
    for label, cell in heading.captions.items():
        cells = [cell(row) for row in rows]
        if label != "Id" and any(str(one) for one in cells):
            is_date = isinstance(cells[0], np.datetime64)
            columns.append((Field(_key(label), tr(label), "date" if is_date else "text"), cells))
    for figure in figures:
        values, in_percent = figure.value[span.start : span.stop], figure.unit == "rate"
        title = f"{tr(figure.label)}, {figure.symbol}" + (" (%)" if in_percent else "")
        field = Field(
            _key(figure.label) + "_pct" * in_percent, title, "number", _DECIMALS[figure.unit], figure is span.figure
        )
        columns.append((field, values * 100 if in_percent else values))
    return Table.of(_key(heading.title), tr(heading.title), columns)


def _key(label: str) -> str:
    return label.lower().replace(" ", "_")
