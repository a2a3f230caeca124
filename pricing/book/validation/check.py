"""Records what is wrong with the cells of one sheet."""

from collections.abc import Callable

import numpy as np

from pricing.arrays import Bools
from pricing.book.cells import cell_text
from pricing.book.sheet import Sheet
from pricing.language import tr
from pricing.problems import Findings, Problem, Severity


class Check:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.findings = Findings(len(sheet))
        self._unread: dict[str, Bools] = {}
        for row, column in sheet.bad:
            if column not in self._unread:
                self._unread[column] = np.zeros(len(sheet), bool)
            self._unread[column][row] = True

    def unread(self, column: str) -> Bools:
        return self._unread[column] if column in self._unread else np.zeros(len(self.sheet), bool)

    def blank(self, column: str) -> Bools:
        return ~self.sheet.has(column) & ~self.unread(column)

    def flag(
        self,
        where: Bools,
        column: str,
        code: str,
        message: str,
        remedy: str,
        severity: Severity = "error",
        more: Callable[[int], dict[str, object]] | None = None,
    ) -> None:
        """`message` and `remedy` are marked English, and may use {column}, {value} and the fields of `more`."""
        sheet = self.sheet

        def words(row: int) -> tuple[str, str]:
            fields = {"column": column, "value": cell_text(sheet.cell(row, column)), **(more(row) if more else {})}
            return tr(message, **fields), tr(remedy, **fields)

        self.add(where, column, code, words, severity)

    def add(
        self,
        where: Bools,
        column: str,
        code: str,
        words: Callable[[int], tuple[str, str]],
        severity: Severity = "error",
    ) -> None:
        sheet = self.sheet

        def describe(row: int) -> Problem:
            id = cell_text(sheet.cell(row, "id")) if "id" in sheet.spec else ""
            return Problem(severity, code, *words(row), sheet.place(row, column), id or None)

        (self.findings.error if severity == "error" else self.findings.remark)(where, describe)
