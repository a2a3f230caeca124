"""A report: blocks in reading order. An explanation, a statement and a command's result are all reports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

from pricing.problems import Problem
from pricing.reports.table import Table

# "applied" and "skipped" tell the rules that were tried; "reading" is a choice that the source leaves open.
Tone: TypeAlias = Literal["plain", "applied", "skipped", "reading", "notice", "warning", "error"]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    """`lead` is set in bold before the text: a paragraph of the source, usually."""

    text: str
    tone: Tone = "plain"
    lead: str = ""


@dataclass(frozen=True)
class Facts:
    """Labels with their values, already in words."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Formula:
    """One step: `symbols` is "P = N / (1 + r · t)", `numbers` its right side filled in, `result` its value."""

    label: str
    symbols: str
    numbers: str
    result: str


@dataclass(frozen=True, eq=False)
class Series:
    """`x` holds numbers, dates, or for a chart of categories their names."""

    name: str
    x: NDArray[Any]
    y: NDArray[Any]
    style: Literal["line", "dashed", "points", "bars"] = "line"


@dataclass(frozen=True, eq=False)
class Chart:
    """`marks` are labelled vertical lines at x. A `waterfall` has one series: a total, changes, a total."""

    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    marks: Sequence[tuple[Any, str]] = ()
    waterfall: bool = False


Block: TypeAlias = Heading | Paragraph | Facts | Formula | Table | Chart


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """In JSON, `figures` are top-level keys and each table is a list under its key.

    CSV holds one table: the one named by `main`, else the first.
    """

    title: str
    subtitle: str = ""
    blocks: Sequence[Block] = ()
    figures: Mapping[str, object] = field(default_factory=dict)
    problems: Sequence[Problem] = ()
    main: str | None = None

    @property
    def tables(self) -> dict[str, Table]:
        return {block.key: block for block in self.blocks if isinstance(block, Table)}

    @property
    def has_errors(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    def __repr__(self) -> str:
        """The whole text, so that it reads well at a prompt as well as in `print`."""
        from pricing.reports.plain import plain_text

        return plain_text(self)
