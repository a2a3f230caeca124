"""Reading a range of cells from the clipboard, as Excel puts it there."""

import csv
import io
import re
from collections.abc import Sequence

from desktop.editing.spelling import typed
from desktop.widgets.table.arrangement import fold
from pricing.book.sheet import Sheet
from pricing.language import tr
from pricing.problems import AliquotError

# Such a text is copied with an apostrophe before it, so that no spreadsheet runs it as a formula.
_FORMULA = ("=", "+", "-", "@")


def read_grid(text: str) -> list[list[str]]:
    """Cells are set apart by tabs, or by semicolons when each of several lines has as many."""
    lines = text.rstrip("\r\n").splitlines()
    counts = {line.count(";") for line in lines}
    semicolons = "\t" not in text and len(lines) > 1 and len(counts) == 1 and 0 not in counts
    source = io.StringIO(text.rstrip("\r\n"), newline="")
    try:
        grid = list(csv.reader(source, delimiter=";" if semicolons else "\t", strict=True))
    except csv.Error:
        # A stray quotation mark is text, and must not swallow the lines after it.
        grid = [line.split(";" if semicolons else "\t") for line in lines]
    if any(len(cell) > 32_767 for row in grid for cell in row):
        raise AliquotError(tr("Nothing was pasted: a cell can hold 32,767 characters at most."))
    return [[_unescaped(cell) for cell in row] or [""] for row in grid]


def header_of(sheet: Sheet, row: Sequence[str]) -> list[str | None] | None:
    """The column that each cell names, if the row is a header: half of it names columns, and none is a figure."""
    known = {_bare(name): name for name in sheet.unknown_columns}
    for column in sheet.spec.columns:
        spellings = (*column.aliases, column.label, tr(column.label), column.title)
        known = dict.fromkeys(map(_bare, spellings), column.name) | known
    known |= {_bare(column.name): column.name for column in sheet.spec.columns}
    names = [known.get(_bare(cell)) for cell in row]
    texts = [cell.strip() for cell in row if cell.strip()]
    found = sum(name is not None for name in names)
    if not found or 2 * found < len(texts) or any(text.lstrip("+-")[:1].isdigit() for text in texts):
        return None
    return [name if name not in names[:place] else None for place, name in enumerate(names)]


def aligned(sheet: Sheet, names: Sequence[str], body: Sequence[Sequence[str]]) -> list[str]:
    """The columns that a range without a header fills. Figures pass over a choice: tenors and rates need no kinds."""
    kept: list[str] = []
    for name, following in zip(names, [*names[1:], ""], strict=False):
        column, after = sheet.spec.by_name.get(name), sheet.spec.by_name.get(following)
        texts = [row[len(kept)] for row in body[:50] if len(kept) < len(row) and row[len(kept)].strip()]
        passable = kept and texts and column and column.choices and after and after.kind.is_number
        if not (passable and after and all(isinstance(typed(after, text), float) for text in texts)):
            kept.append(name)
    return kept


def _bare(text: str) -> str:
    return re.sub(r"[\W_]+", "", fold(text))


def _unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].lstrip().startswith(_FORMULA) else cell
