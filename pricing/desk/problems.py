"""The problems of a desk calculation: those of its sheets and those that it found."""

from collections.abc import Iterable

from pricing.market.market import Market
from pricing.problems import SEVERITIES, Problem


def gathered(market: Market, sheets: Iterable[str], found: Iterable[Problem]) -> list[Problem]:
    """Each told once, the worst first."""
    order = list(SEVERITIES)
    problems = dict.fromkeys([*market.validation.problems(sheets), *found])
    return sorted(problems, key=lambda problem: order.index(problem.severity))
