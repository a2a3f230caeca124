"""A report in the terminal. Nothing is ever cut: a table that is too wide continues in a second panel."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TextIO

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from pricing.cli.streams import printable
from pricing.language import tr
from pricing.problems import SEVERITIES, Problem
from pricing.reports import words
from pricing.reports.plain import TONE_SIGNS
from pricing.reports.report import Block, Facts, Formula, Heading, Paragraph, Report
from pricing.reports.table import Table

_STYLES = {"applied": "green", "skipped": "dim", "reading": "italic", "notice": "cyan"}
_STYLES |= {"warning": "yellow", "error": "red"}
_GAP = "  "
_NAMING_KEYS = ("fund", "id", "agreement", "group")


def show_report(report: Report) -> None:
    screen = _Screen(sys.stdout)
    screen.say((report.title, "bold"))
    if report.subtitle:
        screen.say((report.subtitle, "dim"))
    for before, block in zip([None, *report.blocks], report.blocks, strict=False):
        screen.show(block, before)


def show_problems(problems: Sequence[Problem]) -> None:
    """Errors come last, where the eye is when the output stops."""
    screen, order = _Screen(sys.stderr), list(SEVERITIES)
    for problem in sorted(problems, key=lambda one: -order.index(one.severity)):
        about = f"{problem.id}: " if problem.id and problem.id not in problem.message else ""
        severity = tr(SEVERITIES[problem.severity]).capitalize()
        screen.say((f"{severity}: ", f"bold {_STYLES[problem.severity]}"), (f"{about}{problem}", ""))


@dataclass(frozen=True)
class _Column:
    key: str
    heading: list[str]
    cells: list[str]
    width: int
    right: bool

    def pad(self, text: str) -> str:
        space = " " * (self.width - cell_len(text))
        return space + text if self.right else text + space


class _Screen:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._console = Console(file=stream, markup=False, emoji=False, highlight=False)
        # A pipe or a file has no edge.
        self._width = self._console.width if self._console.is_terminal else sys.maxsize

    def say(self, *parts: tuple[str, str], indent: int = 0) -> None:
        """One paragraph of (text, style) parts."""
        text = Text.assemble(*((printable(part, self._stream), style) for part, style in parts))
        if self._console.is_terminal and text:
            for line in text.wrap(self._console, max(self._width - indent, 1), overflow="fold"):
                line.rstrip()
                self._console.print(Text(" " * indent) + line, soft_wrap=True)
        else:
            print(" " * indent + text.plain if text else "", file=self._stream)

    def show(self, block: Block, before: Block | None) -> None:
        if isinstance(block, Paragraph | Facts | Formula) and not isinstance(before, Heading | type(block)):
            self.say()
        match block:
            case Heading(text):
                self.say()
                self.say((text, "bold underline"))
            case Paragraph(text, tone, lead):
                style = _STYLES.get(tone, "")
                self.say((TONE_SIGNS.get(tone, ""), style), (lead and f"{lead}: ", f"bold {style}"), (text, style))
            case Facts(items):
                width = max((len(label) for label, _ in items), default=0)
                for label, value in items:
                    self.say((label.ljust(width) + _GAP, "dim"), (value, ""))
            case Formula(label, symbols, numbers, result):
                self.say((label, "bold"))
                self.say((symbols, "cyan"), indent=2)
                self.say((numbers and f"= {numbers} ", ""), (result and f"= {result}", "bold"), indent=4)
            case Table():
                self._table(block)

    def _table(self, table: Table) -> None:
        self.say()
        self.say((table.title, "bold"))
        if not len(table):
            self.say((tr("No rows."), "dim"))
        for number, panel in enumerate(_panels(list(self._columns(table)), self._width)):
            if number:
                self.say()
            depth = max(len(column.heading) for column in panel)
            headings = [[""] * (depth - len(column.heading)) + column.heading for column in panel]
            rule = [[printable("─", self._stream) * column.width] for column in panel]
            for lines, style in ((headings, "bold"), (rule, "dim")):
                self._console.print(Text(_joined(panel, lines), style), soft_wrap=True)
            # Past rich, which takes a millisecond a line.
            print(_joined(panel, [column.cells for column in panel]), file=self._stream)
        if table.note:
            self.say((table.note, "dim"))

    def _columns(self, table: Table) -> Iterator[_Column]:
        for field in table.fields:
            if field.detail:
                continue
            cells = [printable(words.cell(field, value), self._stream) for value in table.cells(field.key)]
            if any(cells):
                title, width = printable(field.title, self._stream), max(map(cell_len, cells))
                heading = _in_two(title) if self._console.is_terminal and len(title) > width else [title]
                yield _Column(field.key, heading, cells, max(width, *map(cell_len, heading)), field.kind == "number")


def _in_two(title: str) -> list[str]:
    breaks = ([title[:at], title[at + 1 :]] for at, letter in enumerate(title) if letter == " ")
    return min([[title], *breaks], key=lambda lines: max(map(len, lines)))


def _joined(panel: Sequence[_Column], texts: Sequence[Sequence[str]]) -> str:
    padded = [map(column.pad, cells) for column, cells in zip(panel, texts, strict=True)]
    return "\n".join(_GAP.join(row).rstrip() for row in zip(*padded, strict=True))


def _panels(columns: list[_Column], width: int) -> Iterator[list[_Column]]:
    """Groups of columns that fit. Each starts with the columns that name a row."""
    naming = [column for column in columns[:2] if column.key in _NAMING_KEYS] or columns[:1]
    panel: list[_Column] = []
    for column in columns:
        too_wide = sum(one.width + len(_GAP) for one in panel) + column.width >= width
        if too_wide and len(panel) > len(naming):
            yield panel
            panel = list(naming)
        panel.append(column)
    if panel:
        yield panel
