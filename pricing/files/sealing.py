"""Sealing a valuation into a workspace, and proving later that it is unaltered and still comes out the same."""

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from pricing.files import workspace
from pricing.files.workspace import Entry, Run
from pricing.language import mark, tr
from pricing.problems import AliquotError, Problem
from pricing.reports import words
from pricing.reports.report import Block, Paragraph, Report
from pricing.reports.table import Field, Table, date, number
from pricing.review.positions import Progress, unwatched
from pricing.valuation import Valuation, tables, value

MARKS = {"accepted": mark("Accepted"), "queried": mark("Queried")}
_SEALED = {"funds": ("fund", "currency", "nav", "unit_value"), "positions": ("fund", "id", "value", "rule")}
_FIGURES = {"nav": mark("NAV"), "unit_value": mark("Unit value"), "value": mark("Value"), "rule": mark("Rule")}


def check_sealable(valuation: Valuation, fund: str | None) -> None:
    funds = [row for row in valuation.fund_table.records() if fund in (None, row["fund"])]
    if not funds:
        raise AliquotError(tr("The book has no fund, so there is nothing to seal."))
    if incomplete := [row["fund"] for row in funds if not row["complete"]]:
        raise AliquotError(
            tr(
                "These funds have no NAV to seal: {names}. Fix their errors, or seal another fund alone.",
                names=", ".join(incomplete),
            )
        )


def seal(path: Path, valuation: Valuation, fund: str | None = None, note: str = "") -> Run:
    """Of one fund, or of all. The inputs are the whole book either way."""
    check_sealable(valuation, fund)
    return workspace.seal(path, valuation.book, valuation.date, fund, _results(valuation, fund), note)


def run_numbered(path: Path, wanted: int) -> Run:
    runs = workspace.runs(path)
    if found := [run for run in runs if run.number == wanted]:
        return found[0]
    raise AliquotError(
        tr("{file} has no run {number}. Sealed runs: {count}.", file=path, number=wanted, count=len(runs))
    )


def revalue(path: Path, run: Run) -> Valuation:
    """The run's own inputs on its own date, by today's program."""
    if run.date is None or workspace.audit(path).runs.get(run.number):
        raise AliquotError(tr("Run {number} was altered, so it cannot be used.", number=run.number))
    return value(workspace.run_book(path, run), run.date)


def verify(path: Path, on: dt.date | None = None, progress: Progress = unwatched) -> Report:
    """Every run, or those of one valuation date. The tables are `runs`, `differences` and `journal`."""
    audit = workspace.audit(path)
    runs = [run for run in workspace.runs(path) if on is None or run.date == on]
    problems = [Problem("error", "altered", text) for text in (*audit.run_list, *audit.journal)]
    intact, reproduced, differences = [], [], list[dict[str, Any]]()
    for done, run in enumerate(runs):
        progress(done, len(runs))
        faults, found = list(audit.runs[run.number]), None
        intact.append(not faults)
        try:
            if run.date is not None:
                sealed = workspace.run_results(path, run)
                found = list(_differences(sealed, _results(value(workspace.run_book(path, run), run.date), run.fund)))
        except (AliquotError, KeyError, TypeError) as error:
            # What the audit found is the reason, if it found anything.
            faults = faults or [tr("It could not be valued again: {cause}", cause=error)]
        reproduced.append(found == [])
        differences += [{"run": run.number, **one} for one in found or ()]
        if found:
            faults.append(tr("Figures that come out differently now: {count}.", count=len(found)))
        code = "altered" if not intact[-1] else "not_reproduced"
        problems += [
            Problem("error", code, tr("Run {number}: {fault}", number=run.number, fault=one)) for one in faults
        ]
    table = run_table(runs, intact, reproduced)
    blocks: list[Block] = [_verdict(len(runs), bool(problems)), table]
    if differences:
        blocks.append(Table.from_rows("differences", tr("Differences"), _difference_fields(), differences))
    entries = [entry for entry in workspace.journal(path) if on is None or entry.date == on]
    blocks += [journal_table(entries)] if entries else []
    return Report(tr("Verification of sealed runs"), path.name, blocks, problems=problems)


def run_table(
    runs: Sequence[Run], intact: Sequence[bool] | None = None, reproduced: Sequence[bool] | None = None
) -> Table:
    unchecked = [None] * len(runs)
    columns = [
        (number("run", tr("Run"), 0), [run.number for run in runs]),
        (date("date", tr("Valuation date")), [run.date for run in runs]),
        (Field("fund", tr("Fund")), [run.fund for run in runs]),
        (Field("intact", tr("Intact"), "flag"), intact or unchecked),
        (Field("reproduced", tr("Reproduced"), "flag"), reproduced or unchecked),
        (Field("time", tr("Sealed at")), [_moment(run.time) for run in runs]),
        (Field("user", tr("Sealed by")), [run.user for run in runs]),
        (Field("program", tr("Version")), [run.program for run in runs]),
        (Field("note", tr("Note")), [run.note or None for run in runs]),
        (Field("digest", "SHA-256"), [run.digest for run in runs]),
    ]
    note = tr("A run with no fund covers all funds. A hash shows change; it is not a signature.")
    return Table.of("runs", tr("Sealed runs"), columns, note)


def journal_table(entries: Sequence[Entry]) -> Table:
    columns = [
        (date("date", tr("Valuation date")), [one.date for one in entries]),
        (Field("fund", tr("Fund")), [one.fund for one in entries]),
        (Field("id", tr("Id")), [one.instrument for one in entries]),
        (Field("status", tr("Mark code"), detail=True), [one.status for one in entries]),
        (Field("mark", tr("Mark")), [tr(MARKS.get(one.status, one.status)) for one in entries]),
        (Field("comment", tr("Comment")), [one.comment or None for one in entries]),
        (Field("user", tr("Marked by")), [one.user for one in entries]),
        (Field("time", tr("Marked at")), [_moment(one.time) for one in entries]),
        (Field("run", tr("Run"), detail=True), [None if one.run is None else str(one.run) for one in entries]),
    ]
    return Table.of("journal", tr("Journal"), columns)


def _moment(time: str) -> str:
    return str(time).replace("T", " ")


def _verdict(count: int, failed: bool) -> Paragraph:
    if failed:
        return Paragraph(tr("The verification failed."), "error")
    if not count:
        return Paragraph(tr("There is no sealed run to verify."), "notice")
    return Paragraph(tr("Every run is intact and gives the same figures again. Runs: {count}.", count=count), "applied")


def _results(valuation: Valuation, fund: str | None) -> dict[str, dict[str, list[Any]]]:
    """By column, which is small once compressed."""
    found = {}
    for table in (valuation.fund_table, tables.value_table(valuation.appraisal)):
        part = table.take(np.flatnonzero(table["fund"] == fund)) if fund else table
        found[table.key] = {key: part.cells(key) for key in _SEALED[table.key]}
    return found


def _differences(sealed: Any, now: dict[str, dict[str, list[Any]]]) -> Iterator[dict[str, Any]]:
    """The lots of one fund and id are compared in their order."""
    for name, columns in _SEALED.items():
        if sealed[name] == now[name]:
            continue
        sides: list[dict[tuple[str, str | None], list[dict[str, Any]]]] = [{}, {}]
        for side, table in zip(sides, (sealed[name], now[name]), strict=True):
            for cells in zip(*(table[key] for key in columns), strict=False):
                row = dict(zip(columns, cells, strict=True))
                side.setdefault((row["fund"], row.get("id")), []).append(row)
        for fund, id in {**sides[0], **sides[1]}:
            for old, new in zip_longest(*(side.get((fund, id), ()) for side in sides), fillvalue=dict[str, Any]()):
                for key in (key for key in _FIGURES if old.get(key) != new.get(key)):
                    texts = (_text(key, old.get(key)), _text(key, new.get(key)))
                    yield {"fund": fund, "id": id, "figure": tr(_FIGURES[key]), "sealed": texts[0], "now": texts[1]}


def _text(key: str, cell: object) -> str:
    if isinstance(cell, float):
        return words.figure(cell, 6 if key == "unit_value" else 2)
    return words.MISSING if cell is None else str(cell)


def _difference_fields() -> list[Field]:
    titles = {"fund": tr("Fund"), "id": tr("Id"), "figure": tr("Figure"), "sealed": tr("As sealed"), "now": tr("Now")}
    return [number("run", tr("Run"), 0), *(Field(key, title) for key, title in titles.items())]
