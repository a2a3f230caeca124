"""The valuation report: what `aliquot value` prints, and the PDF that goes with a NAV."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pricing.language import tr
from pricing.problems import AliquotError
from pricing.reports import words
from pricing.reports.report import Block, Paragraph, Report
from pricing.reports.table import Table
from pricing.valuation.problems import problems_of

if TYPE_CHECKING:
    from pricing.valuation import Valuation

# On paper and in the terminal; JSON and CSV have every column.
_SHOWN = ("fund", "id", "name", "currency", "quantity", "price", "accrued", "value", "rule")


def check_fund(valuation: "Valuation", fund: str | None) -> None:
    names = valuation.appraisal.funds.names.distinct()
    if fund is not None and fund not in names:
        raise AliquotError(
            tr("The book has no fund {fund}. Its funds are: {names}.", fund=fund, names=", ".join(names))
        )


def valuation_report(valuation: "Valuation", fund: str | None) -> Report:
    check_fund(valuation, fund)
    risk, funds, positions = valuation.risk.fund_table, valuation.fund_table, valuation.position_table
    funds = Table(
        funds.key,
        funds.title,
        [*funds.fields, risk.fields[1]],
        {**funds.columns, "modified_duration": risk["modified_duration"]},
    )
    problems = valuation.problem_list
    if fund is not None:
        funds, positions = (table.take(np.flatnonzero(table["fund"] == fund)) for table in (funds, positions))
        problems = problems_of(valuation.appraisal, fund)
    # Values add up to something only within one complete fund.
    adds_up = len(funds) == 1 and bool(funds["complete"][0])
    fields = [
        replace(one, detail=one.key not in _SHOWN or _empty(positions, one.key), total=one.total and adds_up)
        for one in positions.fields
    ]
    place = {name: number for number, name in enumerate(funds["fund"])}
    by_fund = np.argsort([place.get(name, -1) for name in positions["fund"]], kind="stable")
    positions = replace(positions, fields=fields).take(by_fund)
    funds = replace(
        funds,
        fields=[
            replace(one, detail=one.detail or (one.key == "name" and _empty(funds, "name"))) for one in funds.fields
        ],
    )

    blocks: list[Block] = [funds]
    for row in funds.records():
        if not row["complete"]:
            text = tr(
                "The fund is incomplete, so it has no NAV. The sum of what was valued is {sum}.",
                sum=words.cash(row["valued"], row["currency"]),
            )
            blocks.append(Paragraph(text, "error", row["fund"]))
    held = set(positions["id"])
    problems = [*problems, *(problem for problem in valuation.risk.problem_list if problem.id in held)]
    subtitle = tr("{date}, by Decree 246/2009 of the National Bank of Slovakia", date=valuation.date)
    return Report(
        tr("Valuation"), subtitle, [*blocks, positions], {"valuation_date": valuation.date}, problems, "positions"
    )


def _empty(table: Table, key: str) -> bool:
    return all(cell is None for cell in table.cells(key))
