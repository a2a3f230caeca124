"""Translation of everything that a user reads. English texts are the keys of the catalogues."""

import json

import resources

LANGUAGES = {"en": "English", "sk": "Slovenčina", "cs": "Čeština"}

# The one piece of process-wide state in `pricing`. It changes words, never a figure.
_catalogue: dict[str, str] = {}
_language = "en"


def use(language: str) -> None:
    """Speak `language` from now on; English when it is not one of LANGUAGES."""
    global _catalogue, _language
    file = resources.path("translations", f"{language}.json")
    known = language in LANGUAGES and file.exists()
    _catalogue = json.loads(file.read_text(encoding="utf-8")) if known else {}
    _language = language if known else "en"


def current() -> str:
    return _language


def tr(text: str, /, **fields: object) -> str:
    """`text` in the current language, with its {fields} filled in."""
    translated = _catalogue.get(text) or text
    return translated.format(**fields) if fields else translated


def mark(text: str) -> str:
    """Put a constant into the catalogues; `tr` translates it where it is shown."""
    return text
