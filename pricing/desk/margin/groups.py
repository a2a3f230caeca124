"""Which lines are margined together (1(1))."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pricing.book.sheet import Sheet
from pricing.book.sheets import DERIVATIVES
from pricing.decree.contracts import agreement_rows
from pricing.desk.margin.lines import Lines
from pricing.language import tr
from pricing.market.market import Market
from pricing.problems import Problem

TYPES = {"Repos": "repo", "SecurityLoans": "loan", **dict.fromkeys(DERIVATIVES, "derivative")}
_SHEETS = (*TYPES, "Collateral")
_ORDER = {name: place for place, name in enumerate(dict.fromkeys(TYPES.values()))}


class Line(NamedTuple):
    part: Lines
    row: int

    @property
    def id(self) -> str:
        return self.part.sheet.labels("id")[self.row]

    @property
    def value(self) -> float:
        return float(self.part.value.value[self.row])

    @property
    def they_owe(self) -> bool:
        return bool(self.part.they_owe[self.row])

    @property
    def is_collateral(self) -> bool:
        return self.part.kind in ("cash", "securities")


@dataclass(eq=False)
class Group:
    """`terms` is its row on Agreements and `notified` its row on MarginCalls; -1 where it has none."""

    agreement: str
    name: str
    terms: int
    lines: list[Line] = field(default_factory=list)
    notified: int = -1
    problems: list[Problem] = field(default_factory=list)

    @property
    def failed(self) -> bool:
        return self.terms < 0 or any(problem.severity == "error" for problem in self.problems)

    @property
    def finished(self) -> bool:
        """No open trade and no unpaid distribution is left (2(7))."""
        return not any(line.part.is_open[line.row] for line in self.lines)


def groups_of(market: Market, parts: list[Lines]) -> list[Group]:
    """In the order of Agreements."""
    sorter = _Sorter(market)
    for part in parts:
        sorter.add_lines(part)
    sorter.add_calls()
    return sorter.finish()


class _Sorter:
    def __init__(self, market: Market) -> None:
        self._market, self._agreements = market, market.book["Agreements"]
        self._groups: dict[tuple[str, str], Group] = {}
        # Problems of rows that could belong to any group of an agreement.
        self._strays: dict[str, list[Problem]] = defaultdict(list)
        self._trades = {
            key: kind
            for name, kind in TYPES.items()
            for key in zip(*(market.book[name].labels(one).texts for one in ("agreement", "id")), strict=True)
        }

    def add_lines(self, part: Lines) -> None:
        sheet, terms, found = part.sheet, agreement_rows(self._market, part.sheet), defaultdict(list)
        for row, problem in part.findings.each(part.counted):
            found[row].append(problem)
        for row in np.flatnonzero(part.counted & sheet.has("agreement")).tolist():
            group = self._group_of(sheet, row, int(terms[row]))
            group.lines.append(Line(part, row))
            group.problems += found.get(row, ())

    def add_calls(self) -> None:
        sheet, invalid = self._market.book["MarginCalls"], self._market.invalid["MarginCalls"]
        terms, today = agreement_rows(self._market, sheet), sheet.dates("date") == self._market.date
        for row in np.flatnonzero((today | ~sheet.has("date")) & sheet.has("agreement")).tolist():
            group = self._group_of(sheet, row, int(terms[row]))
            group.problems += invalid.of(row)
            if group.notified >= 0 and not group.failed:
                message = tr("Row {other} is for the same group and day.", other=sheet.place(group.notified).row)
                remedy = tr("Put both into one row.")
                group.problems.append(Problem("error", "two_calls", message, remedy, sheet.place(row, "group")))
            group.notified = row

    def finish(self) -> list[Group]:
        invalid = self._market.invalid["Agreements"]
        for group in self._groups.values():
            group.lines.sort(key=lambda line: (_SHEETS.index(line.part.sheet.name), line.row))
            own = invalid.of(group.terms) if group.terms >= 0 else self._unlisted(group)
            group.problems = list(dict.fromkeys([*own, *self._strays[group.agreement], *group.problems]))
        last = len(self._agreements)
        return sorted(
            self._groups.values(), key=lambda one: (one.terms if one.terms >= 0 else last, _ORDER.get(one.name, 3))
        )

    def _unlisted(self, group: Group) -> list[Problem]:
        """A valuation only warns of a derivative's unknown agreement, but margin cannot do without it."""
        if any(problem.severity == "error" for problem in group.problems):
            return []
        message = tr("{agreement} is not on Agreements, so its derivatives get no call.", agreement=group.agreement)
        line, remedy = group.lines[0], tr("Add it, or correct it.")
        return [
            Problem("error", "no_agreement", message, remedy, line.part.sheet.place(line.row, "agreement"), line.id)
        ]

    def _group_of(self, sheet: Sheet, row: int, terms: int) -> Group:
        agreement = sheet.labels("agreement")[row]
        grouping = self._agreements.labels("grouping")[terms] if terms >= 0 else "type"
        if grouping == "all":
            name = "all"
        elif sheet.name in TYPES:
            name = TYPES[sheet.name] if grouping == "type" else sheet.labels("id")[row]
        else:
            name = self._named(sheet, row, agreement, grouping)
        return self._groups.setdefault((agreement, name), Group(agreement, name, terms))

    def _named(self, sheet: Sheet, row: int, agreement: str, grouping: str) -> str:
        """The group that a row of Collateral or MarginCalls names."""
        text, place = sheet.labels("group")[row], sheet.place(row, "group")
        kind, traded = text.lower().removesuffix("s"), self._trades.get((agreement, text))
        if grouping == "type" and kind in _ORDER:
            return kind
        if traded and (grouping == "trade" or sheet.name == "Collateral"):
            return text if grouping == "trade" else traded
        fields = {"group": text, "agreement": agreement}
        if grouping == "trade" and text and kind not in (*_ORDER, "all"):
            message = tr("{agreement} has no trade {group}, so that group counts as finished.", **fields)
            self._strays[agreement].append(Problem("warning", "unknown_group", message, tr("Check the id."), place))
            return text
        message = tr("{agreement} has no group “{group}”, and this row could belong to any of its groups.", **fields)
        remedy = tr("Enter repo, loan or derivative.") if grouping == "type" else tr("Enter the id of a trade.")
        self._strays[agreement].append(Problem("error", "unknown_group", message, remedy, place))
        return text
