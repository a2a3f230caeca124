"""What the editable table does to the book. Each method is one step of undo."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from desktop.document import Document
from desktop.editing import pasting, rows, spelling
from desktop.editing.live import LiveEdit
from desktop.editing.sheet_model import SheetModel
from pricing.arrays import Ints
from pricing.book.cells import BadCell, Cell
from pricing.book.sheet import Sheet
from pricing.language import tr
from pricing.problems import AliquotError


class SheetEdits:
    """`show` gets the rows to display after each edit, in their order: editing never sorts or filters them anew."""

    def __init__(self, document: Document, model: SheetModel, show: Callable[[Ints], None]) -> None:
        self.fixed: Mapping[str, Cell] = {}
        self.running = False
        self._document, self._model, self._show = document, model, show
        self._live = LiveEdit(document)
        self._rows_before = model.rows

    def enter(self, line: int, position: int, text: str, done: bool = True) -> None:
        """One cell as typed. Until it is `done`, a text that cannot be read yet changes nothing."""
        model, name = self._model, self._model.names[position]
        cell = self._read(name, text)
        if not done and (cell is None or isinstance(cell, BadCell)):
            return
        if not self._live.active:
            self._rows_before = model.rows
        shown, sheet = self._rows_before, self._live.base[model.sheet.name]
        if line < len(shown):
            changed = sheet.cell(int(shown[line]), name) != cell
            sheet = sheet.with_cells({(int(shown[line]), name): cell}) if changed else sheet
        elif cell is not None:
            sheet, shown = sheet.with_rows([{**self._new_row(), name: cell}]), np.append(shown, len(sheet))
            if done:
                model.draft = {}
        self._apply(tr("Edit {sheet}", sheet=self._label), sheet, shown, done)

    def abandon(self) -> None:
        if self._live.active:
            self._apply("", self._live.base[self._model.sheet.name], self._rows_before)

    def insert(self, line: int, count: int = 1) -> None:
        sheet, shown = self._model.sheet, self._model.rows
        at = int(shown[line]) if line < len(shown) else len(sheet)
        grown = sheet.with_rows([self._new_row()] * count, at)
        self._model.draft = {}
        shown = np.insert(shown + count * (shown >= at), line, at + np.arange(count))
        self._apply(tr("Insert rows in {sheet}", sheet=self._label), grown, shown)

    def delete(self, lines: Ints) -> None:
        sheet, shown = self._model.sheet, self._model.rows
        lines = lines[lines < len(shown)]
        if len(lines):
            gone, kept = np.sort(shown[lines]), np.delete(shown, lines)
            description = tr("Delete rows of {sheet}", sheet=self._label)
            self._apply(description, sheet.without_rows(gone), kept - np.searchsorted(gone, kept))

    def fill(self, description: str, blocks: Sequence[tuple[Ints, int, Cell]]) -> None:
        """Each block is some lines of one column, and the cell that they all get."""
        sheet = self._model.sheet
        for lines, position, cell in blocks:
            if len(lines):
                sheet = rows.filled(sheet, self._model.rows[lines], self._model.names[position], cell)
        self._apply(description, sheet, self._model.rows)

    def fill_down(self, blocks: Sequence[tuple[Ints, int]]) -> None:
        """From the first line of each block; a single line is filled from the one above it."""
        sources = [(lines, at, int(lines[0]) - (len(lines) == 1)) for lines, at in blocks]
        filled = [(lines, at, self._model.cell(line, at)) for lines, at, line in sources if line >= 0]
        self.fill(tr("Fill down in {sheet}", sheet=self._label), filled)

    def paste(self, text: str, line: int, position: int, blocks: Sequence[tuple[Ints, int]]) -> str:
        """From that cell on, adding rows as needed; one cell fills all of `blocks`. Returns what happened, in words."""
        model, description = self._model, tr("Paste into {sheet}", sheet=self._label)
        grid = pasting.read_grid(text)
        if not grid:
            raise AliquotError(tr("The clipboard holds no text to paste."))
        if len(grid) == len(grid[0]) == 1 and blocks:
            self.fill(description, [(lines, at, self._read(model.names[at], grid[0][0])) for lines, at in blocks])
            return ""
        header = pasting.header_of(model.sheet, grid[0]) if len(grid) > 1 else None
        body = grid[1:] if header else grid
        names: Sequence[str | None] = header or pasting.aligned(model.sheet, model.names[position:], body)
        width = max(map(len, body))
        used = [at for at in range(width) if any(at < len(row) and row[at].strip() for row in body)]
        left_out = [at for at in used if at >= len(names) or names[at] is None]
        targets = {name: at for at, name in enumerate(names[:width]) if name}
        if not targets:
            raise AliquotError(tr("Calculated columns cannot be pasted into."))

        over = model.rows[line : line + len(body)].tolist()
        body = body[: len(over)] + [row for row in body[len(over) :] if any(map(str.strip, row))]
        cells = {
            name: self._read_all(name, [row[at] if at < len(row) else "" for row in body])
            for name, at in targets.items()
        }
        edits = {(row, name): column[at] for name, column in cells.items() for at, row in enumerate(over)}
        sheet, added = model.sheet.with_cells(edits), len(body) - len(over)
        if added:
            inherited = self._new_row()
            new = {name: [cell] * added for name, cell in inherited.items()}
            for name, column in cells.items():
                new[name] = [inherited.get(name) if cell is None else cell for cell in column[len(over) :]]
            sheet, model.draft = sheet.joined(replace(Sheet.from_cells(sheet.spec, new), size=added)), {}
        self._apply(description, sheet, np.append(model.rows, len(model.sheet) + np.arange(added)))

        said = [tr("Rows pasted: {count}, of them new: {added}.", count=len(body), added=added)]
        if unread := sum(isinstance(cell, BadCell) for column in cells.values() for cell in column):
            said.append(tr("Cells that could not be read, and are marked: {count}.", count=unread))
        if left_out and header:
            headings = ", ".join(grid[0][at] if at < len(grid[0]) else "?" for at in left_out)
            said.append(tr("Left out, as the sheet has no such column: {columns}.", columns=headings))
        elif left_out:
            said.append(tr("Columns left out, as they fall beyond the last one: {count}.", count=len(left_out)))
        return " ".join(said)

    @property
    def _label(self) -> str:
        return tr(self._model.sheet.spec.label)

    def _new_row(self) -> dict[str, Cell]:
        return {**self.fixed, **self._model.draft}

    def _read(self, name: str, text: str) -> Cell:
        spec = self._model.sheet.spec
        return spelling.typed(spec[name], text) if name in spec else text or None

    def _read_all(self, name: str, texts: list[str]) -> list[Cell]:
        read = {text: self._read(name, text) for text in set(texts)}
        return [read[text] for text in texts]

    def _apply(self, description: str, sheet: Sheet, shown: Ints, done: bool = True) -> None:
        base = self._live.base
        self.running = True
        try:
            self._live.show(description, base if sheet is base[sheet.name] else base.with_sheets(sheet))
        finally:
            self.running = False
        if done:
            self._live.finish()
        self._show(shown)
