"""Brings the translation catalogues in line with the source: `python packaging/translations.py [sk] [cs]`.

New texts get an empty translation, which shows as English; texts that are gone are dropped.
"""

import ast
import json
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CATALOGUES = ROOT / "resources" / "translations"
LANGUAGES = ("sk", "cs")


def source_texts() -> list[str]:
    """Every text that a user can read, file by file, so that a translator sees related texts together."""
    texts = [*_declared()]
    for file in sorted(file for package in ("pricing", "desktop") for file in (ROOT / package).rglob("*.py")):
        calls = [node for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            if getattr(call.func, "id", getattr(call.func, "attr", "")) in ("tr", "mark") and call.args:
                texts += _literals(call.args[0])
    return [text for text in dict.fromkeys(texts) if text]


def _literals(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return [*_literals(node.body), *_literals(node.orelse)]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def _declared() -> Iterator[str]:
    from pricing.book.declaration import Kind
    from pricing.book.sheets import SETTINGS, SHEETS
    from pricing.book.sheets.review import LIMIT_VALUES, THEIRS

    yield from (kind.value for kind in Kind)
    sheets = (*SHEETS.values(), THEIRS)
    for sheet in sheets:
        yield from (sheet.label, sheet.help)
    for column in (*SETTINGS.values(), *LIMIT_VALUES, *(column for sheet in sheets for column in sheet.columns)):
        yield from (column.label, column.help, column.group)


def main() -> None:
    sys.path.insert(0, str(ROOT))
    texts = source_texts()
    CATALOGUES.mkdir(exist_ok=True)
    for language in sys.argv[1:] or LANGUAGES:
        file = CATALOGUES / f"{language}.json"
        known = json.loads(file.read_text(encoding="utf-8")) if file.exists() else {}
        catalogue = {text: known.get(text, "") for text in texts}
        file.write_text(json.dumps(catalogue, ensure_ascii=False, indent=0) + "\n", encoding="utf-8", newline="\n")
        print(f"{file.name}: {len(texts)} texts, {sum(not text for text in catalogue.values())} not translated")


if __name__ == "__main__":
    main()
