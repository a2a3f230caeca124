"""Problems as a report table."""

from collections.abc import Sequence

from pricing.language import tr
from pricing.problems import Problem
from pricing.reports.table import Field, Table, number


def problem_table(problems: Sequence[Problem]) -> Table:
    """`message` is complete in itself; the columns after it repeat its parts for programs."""
    return Table.of(
        "problems",
        tr("Problems"),
        [
            (Field("severity", tr("Severity")), [one.severity for one in problems]),
            (Field("id", tr("Id")), [one.id for one in problems]),
            (Field("message", tr("Problem")), [str(one) for one in problems]),
            (Field("code", tr("Code"), detail=True), [one.code for one in problems]),
            (Field("remedy", tr("Remedy"), detail=True), [one.remedy or None for one in problems]),
            (Field("file", tr("File"), detail=True), [one.place.file for one in problems]),
            (Field("sheet", tr("Sheet"), detail=True), [one.place.sheet for one in problems]),
            (number("row", tr("Row"), 0, detail=True), [one.place.row for one in problems]),
            (Field("column", tr("Column"), detail=True), [one.place.column for one in problems]),
        ],
    )
