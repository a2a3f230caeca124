"""Mappings kept for tomorrow's file, as JSON files in the user's folder."""

import json
import re
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path

from pricing.book.sheets import SHEETS
from pricing.files.atomic import refusing, replacing
from pricing.files.folders import user_folder
from pricing.files.reading.importing.mapping import VALUATION_DATE, ImportMapping
from pricing.files.reading.importing.source import Source
from pricing.files.reading.table import HEADER_WITHIN
from pricing.language import tr
from pricing.problems import AliquotError

_TYPES = {"columns": dict, "units": dict, "constants": dict, "sheet": str, "header": int, "last_row": int | None}


def remember(name: str, mapping: ImportMapping) -> None:
    """A constant date becomes the valuation date: tomorrow's prices must not be dated today."""
    constants = {
        key: VALUATION_DATE if key.rpartition(".")[2] == "date" else text for key, text in mapping.constants.items()
    }
    text = json.dumps(asdict(replace(mapping, constants=constants)), ensure_ascii=False, indent=2)
    with refusing(Path(name)), replacing(_file(name)) as draft:
        draft.write_text(text, encoding="utf-8")


def remembered_names() -> list[str]:
    """The latest first."""
    try:
        files = sorted(user_folder("mappings").glob("*.json"), key=lambda file: -file.stat().st_mtime_ns)
    except OSError:
        return []
    return [file.stem for file in files]


def unused_name(file: str) -> str:
    """A name from a file's, without the date that changes every day."""
    stem = " ".join(re.sub(r"[\W\d_]+", " ", Path(file).stem).split())[:70] or "mapping"
    names = (stem if copy == 1 else f"{stem} {copy}" for copy in count(1))
    taken = set(map(str.lower, remembered_names()))
    return next(name for name in names if name.lower() not in taken)


def load_mapping(name: str) -> ImportMapping:
    """By the name under which it was remembered, or from a JSON file."""
    file = Path(name) if name.lower().endswith(".json") else _file(name)
    if not file.is_file():
        names = ", ".join(remembered_names()) or "–"
        raise AliquotError(tr("There is no mapping {name}. The remembered ones are: {names}.", name=name, names=names))
    try:
        mapping = ImportMapping(**json.loads(file.read_text(encoding="utf-8-sig")))
        title, value = mapping.only or ("", "")
        texts = [title, value, *mapping.columns.values(), *mapping.units.values(), *mapping.constants.values()]
        is_sound = all(isinstance(getattr(mapping, key), kind) for key, kind in _TYPES.items())
        if is_sound and set(map(type, texts)) == {str} and mapping.targets and set(mapping.targets) <= SHEETS.keys():
            only = (title, value) if title else None
            return replace(mapping, targets=tuple(mapping.targets), titles=tuple(mapping.titles), only=only)
    except (OSError, ValueError, TypeError, AttributeError):
        pass
    raise AliquotError(tr("{file} is not a valid mapping. Delete it and import the file again.", file=file))


def fitted(mapping: ImportMapping, source: Source) -> ImportMapping | None:
    """The mapping with the sheet and the row on which today's file has its titles; None if it has them nowhere."""
    wanted = {title for title in mapping.titles if not re.fullmatch(r"Column [A-Z]+|.* \(\d+\)", title)}
    for grid in sorted(source.grids, key=lambda grid: grid.name != mapping.sheet):
        for row in sorted(range(min(len(grid.rows), HEADER_WITHIN)), key=lambda row: row + 1 != mapping.header):
            if wanted and wanted <= {" ".join(title.split()) for title in grid.texts(row)}:
                last = mapping.last_row and mapping.last_row + row + 1 - mapping.header
                return replace(mapping, sheet=grid.name, header=row + 1, last_row=last)
    return None


def applied(mapping: ImportMapping, source: Source) -> ImportMapping:
    """A mapping that the user named. The file need only have the columns that it uses."""
    placed = fitted(mapping, source) or fitted(replace(mapping, titles=tuple(mapping.columns)), source)
    return placed or (replace(mapping, sheet=source.grids[0].name) if len(source.grids) == 1 else mapping)


def recall(source: Source) -> dict[str, ImportMapping]:
    """The remembered mappings that fit a file, by name, the latest first."""
    found = {}
    for name in remembered_names():
        try:
            mapping = fitted(load_mapping(name), source)
        except AliquotError:
            continue  # Naming it reports the damage; it must not stop other imports.
        if mapping:
            found[name] = mapping
    return found


def _file(name: str) -> Path:
    return user_folder("mappings") / (re.sub(r"[^\w .-]", "_", name).strip(" .")[:80] + ".json")
