"""The manual's page on the workbook, made from the declaration: python -m pricing.book.reference docs/workbook.md"""

import sys
from pathlib import Path

from pricing.book.cells import cell_text
from pricing.book.declaration import Column, Kind, SheetSpec
from pricing.book.sheets import SETTINGS, SHEETS
from pricing.book.sheets.aliases import column_aliases, sheet_aliases
from pricing.book.spelling.words import CHOICES

_INTRODUCTION = """\
# The workbook

A book is a workbook with the sheets below, a folder with one CSV file a sheet (`Bonds.csv`), or a saved workspace.
[Importing](importing.md) lists the file formats and the spellings of numbers and dates.

- Every sheet is optional. **Bold** columns are required. Columns may come in any order.
- Case, accents and spacing of names do not matter. A column also answers to its title in the window.
- Unknown sheets and columns are kept, and reported once.
- A name's suffix is its unit: `_pct` is percent, and `_bp` basis points. 3.5, "3,5 %" and a cell shown as 3.5% are
  the same.
- Debt is held in nominal amount and priced in percent of nominal.
- An id is unique among instruments.

`python -m pricing.book.reference docs/workbook.md` writes this page from the declaration in `pricing/book/sheets/`.
"""
_HEAD = "| {first} | Holds | Default | Meaning | Also called |\n|---|---|---|---|---|"


def page() -> str:
    contents = [f"| [{name}](#{name.lower()}) | {spec.help} |" for name, spec in SHEETS.items()]
    spellings = [f"| `{choice}` | {others} |" for choice, others in CHOICES.items()]
    parts = [
        _INTRODUCTION.rstrip(),
        "\n".join(["| Sheet | Holds |", "|---|---|", *contents]),
        *map(_section, SHEETS.values()),
        "## Other spellings of choices",
        "\n".join(["| Choice | Also |", "|---|---|", *spellings]),
    ]
    return "\n\n".join(parts) + "\n"


def _section(spec: SheetSpec) -> str:
    facts = [spec.help]
    if aliases := sheet_aliases(spec):
        facts.append(f"Also called {', '.join(aliases)}.")
    if spec.unique:
        facts.append(f"No two rows have the same {' and '.join(f'`{name}`' for name in spec.key)}.")
    parts = [f"## {spec.name}", " ".join(facts), _table(spec, "Column", spec.columns)]
    if spec.name == "Settings":
        parts.append(_table(spec, "Setting", tuple(SETTINGS.values())))
    return "\n\n".join(parts)


def _table(spec: SheetSpec, first: str, columns: tuple[Column, ...]) -> str:
    lines = [_HEAD.format(first=first)]
    for column in columns:
        aliases = {name.lower(): name for name in column_aliases(spec, column)}
        cells = (
            f"**`{column.name}`**" if column.required else f"`{column.name}`",
            _holds(column),
            cell_text(column.default),
            f"{column.label}. {column.help}".strip(),
            ", ".join(aliases.values()),
        )
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def _holds(column: Column) -> str:
    if column.kind is Kind.CHOICE:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    low = "above 0" if column.positive else "" if column.minimum is None else f"from {cell_text(column.minimum)}"
    high = "" if column.maximum is None else f"up to {cell_text(column.maximum)}"
    return " ".join(filter(None, (column.kind.value, low, high)))


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8", newline="\n")
