"""What a family of instruments adds to an explanation."""

from dataclasses import dataclass, field

from pricing.reports.report import Block


@dataclass
class Story:
    """`rules` were tried in order; `facts` join the headline; `before` and `after` stand around the calculation.

    `lead` is a chart that tells the whole story, and so stands above the rules.
    """

    lead: list[Block] = field(default_factory=list)
    rules: list[Block] = field(default_factory=list)
    facts: list[tuple[str, str]] = field(default_factory=list)
    sources: list[tuple[str, str]] = field(default_factory=list)
    charts: list[Block] = field(default_factory=list)
    before: list[Block] = field(default_factory=list)
    after: list[Block] = field(default_factory=list)
