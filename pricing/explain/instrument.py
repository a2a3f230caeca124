"""The explanation of one position, or of an instrument that no fund holds."""

from collections.abc import Mapping, Sequence

import numpy as np

from pricing.decree.appraisal import Appraisal
from pricing.decree.bonds import Bonds
from pricing.decree.contracts import Contracts
from pricing.decree.equities import Equities
from pricing.decree.money_market import Paper
from pricing.decree.priced import Priced
from pricing.explain import trail
from pricing.explain.classes import asset_class
from pricing.explain.contracts import explain_contract
from pricing.explain.debt import explain_bond, explain_paper
from pricing.explain.equities import explain_equity
from pricing.explain.steps import steps_behind
from pricing.explain.story import Story
from pricing.language import tr
from pricing.problems import Problem
from pricing.reports import words
from pricing.reports.report import Block, Facts, Heading, Report
from pricing.workings.table import Figure


def explain_position(appraisal: Appraisal, position: int, more: Sequence[Block] = ()) -> Report:
    part, row = appraisal.position(position)
    priced, instrument, fund, valued = part.priced, int(part.instrument[row]), part.fund[row], not part.failed[row]
    conversion, problems = part.conversions[row], part.findings.of(row)
    value = float(part.value.value[row]) if valued else None
    facts = [(tr("Value"), tr("none: see the errors") if value is None else words.cash(value, conversion.target))]
    figures = {"fund": fund, "id": part.ids[row], "value": value, "rule": priced.rule[instrument] if valued else None}
    if instrument < 0:
        return Report(part.ids[row], fund, [Facts(facts)], figures, problems)
    if part.sheet.name == "Positions":
        facts.append((tr("Quantity"), words.figure(part.sheet.numbers("quantity")[part.rows[row]])))
    if valued and np.isfinite(part.accrued[row]):
        facts.append((tr("Accrued interest"), words.cash(part.accrued[row], priced.currency[instrument])))
    root = (part.value, row) if valued else None
    return _report(
        appraisal, priced, instrument, fund, facts, trail.rate_sources(conversion), root, figures, problems, more
    )


def explain_unheld(appraisal: Appraisal, priced: Priced, row: int) -> Report:
    price, currency = float(priced.price.value[row]), priced.currency[row]
    valued = not priced.findings.failed[row] and np.isfinite(price)
    if not valued:
        fact = tr("Value"), tr("none: see the errors")
    elif isinstance(priced, Contracts):
        fact = tr("Value"), words.cash(price, currency)
    else:
        fact = tr(priced.price.label), f"{words.figure(price)} {currency}"
    figures = {"fund": None, "id": priced.ids[row], "value": None, "rule": priced.rule[row] if valued else None}
    root = (priced.price, row) if valued else None
    return _report(
        appraisal, priced, row, tr("in no fund's portfolio"), [fact], [], root, figures, priced.findings.of(row)
    )


def _report(
    appraisal: Appraisal,
    priced: Priced,
    row: int,
    fund: str,
    facts: list[tuple[str, str]],
    sources: list[tuple[str, str]],
    root: tuple[Figure, int] | None,
    figures: Mapping[str, object],
    problems: Sequence[Problem],
    more: Sequence[Block] = (),
) -> Report:
    market, sheet, source = appraisal.market, priced.sheet, priced.rows[row : row + 1]
    story = Story()
    if not market.invalid[sheet.name].failed[source[0]]:
        with np.errstate(all="ignore"):
            story = _story(appraisal, priced, row)
        story.rules[:0] = trail.what_comes_first(market, priced, row)
    if root:
        facts.insert(1, (tr("Rule"), priced.rule[row]))
    sources = list(dict.fromkeys([*story.sources, *sources]))
    blocks: list[Block] = [Facts([*facts, *story.facts]), *(story.lead if root else ())]
    blocks += [Heading(tr("Which rule applies")), *story.rules] if story.rules else []
    blocks += story.charts if root or priced.is_debt else []
    blocks += [Heading(tr("Sources")), Facts(sources)] if sources else []
    blocks += [*story.before, *(steps_behind(*root) if root else ()), *story.after, *more]
    id, name = priced.ids[row], sheet.labels("name")[source[0]] if "name" in sheet.spec else ""
    subtitle = " · ".join(part for part in (name and id, asset_class(sheet, source)[0], fund, str(market.date)) if part)
    return Report(name or id, subtitle, blocks, {"valuation_date": market.date.item(), **figures}, problems)


def _story(appraisal: Appraisal, priced: Priced, row: int) -> Story:
    match priced:
        case Bonds():
            return explain_bond(appraisal.market, priced, row)
        case Paper():
            return explain_paper(appraisal.market, priced, row)
        case Equities():
            return explain_equity(appraisal.market, priced, row)
    assert isinstance(priced, Contracts)
    return explain_contract(appraisal.securities, priced, row)
