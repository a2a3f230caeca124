"""A valuation's problems, each told once, the worst first."""

from dataclasses import replace

import numpy as np

from pricing.book.cells import cell_text
from pricing.book.sheets import VALUED
from pricing.decree.appraisal import Appraisal
from pricing.decree.contracts import agreement_rows
from pricing.decree.financing import unpaid_distributions
from pricing.language import tr
from pricing.problems import SEVERITIES, Problem


def problems_of(appraisal: Appraisal, fund: str | None = None) -> list[Problem]:
    """Every position with no value has an error under its own id. With `fund`, other funds' rows are left out."""
    found: list[Problem] = []
    for part in appraisal.holdings:
        for row, problem in part.findings.each(None if fund is None else part.fund.among(fund)):
            id = part.ids[row]
            if problem.severity == "error" and id and problem.id != id:
                message = tr("{id} has no value.", id=id)
                found.append(replace(problem, id=id, message=f"{message} {problem.message}"))
            else:
                found.append(problem)
    found += _distributions(appraisal, fund)
    of_book = appraisal.market.validation.problems(VALUED)
    if fund is not None:
        complete = appraisal.funds.complete[appraisal.funds.names.among(fund)].all()
        # A complete fund was not touched by any bad row; an incomplete one may have been by any but another fund's.
        of_book = [
            one for one in of_book if _concerns(appraisal, one, fund) and not (complete and one.severity == "error")
        ]
    if not np.any(appraisal.funds.names.given) and not of_book:
        message = tr("The book has no funds and no positions, so there is nothing to value.")
        of_book = [
            Problem(
                "warning", "empty", message, tr("Add a fund and what it holds."), appraisal.market.book["Funds"].place()
            )
        ]
    order = list(SEVERITIES)
    return sorted(dict.fromkeys([*of_book, *found]), key=lambda problem: order.index(problem.severity))


def _distributions(appraisal: Appraisal, fund: str | None) -> list[Problem]:
    book, found = appraisal.market.book, list[Problem]()
    for sheet in (book["Repos"], book["SecurityLoans"], book["Collateral"]):
        funds = book["Agreements"].labels("fund").take(agreement_rows(appraisal.market, sheet))
        found += [one for _, one in unpaid_distributions(sheet).each(None if fund is None else funds.among(fund))]
    return found


def _concerns(appraisal: Appraisal, problem: Problem, fund: str) -> bool:
    book, place = appraisal.market.book, problem.place
    if place.sheet is None or place.index is None or "fund" not in book[place.sheet].spec:
        return True
    named = cell_text(book[place.sheet].cell(place.index, "fund"))
    return named == fund or not book["Funds"].labels("fund").among(named).any()
