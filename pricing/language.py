"""Translation of everything that a user reads. English texts are the keys of the catalogues."""

import json
import locale
import os
import sys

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


def system_language() -> str:
    """The user's language if Aliquot speaks it, else English. LANGUAGE lists choices, as in "sk:cs:en"."""
    variables = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    wanted = next(filter(None, variables), "")
    if not wanted and sys.platform == "win32":
        import ctypes

        wanted = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    codes = (locale.normalize(name).partition("_")[0].lower() for name in wanted.replace("-", "_").split(":"))
    return next((code for code in codes if code in LANGUAGES), "en")


def current() -> str:
    return _language


def tr(text: str, /, **fields: object) -> str:
    """`text` in the current language, with its {fields} filled in."""
    translated = _catalogue.get(text) or text
    return translated.format(**fields) if fields else translated


def mark(text: str) -> str:
    """Put a constant into the catalogues; `tr` translates it where it is shown."""
    return text
