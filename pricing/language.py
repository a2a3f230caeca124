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
_marks = (",", ".")
# As in gettext: it sets a context before a text that needs two translations.
_CONTEXT = "\x04"


def use(language: str, marks: tuple[str, str] | None = None) -> None:
    """Speak `language` from now on; English when it is not one of LANGUAGES.

    `marks` set off thousands and decimals in running text; by default they are the language's own.
    """
    global _catalogue, _language, _marks
    file = resources.path("translations", f"{language}.json")
    known = language in LANGUAGES and file.exists()
    _catalogue = json.loads(file.read_text(encoding="utf-8")) if known else {}
    _language = language if known else "en"
    _marks = marks or ((",", ".") if _language == "en" else ("\N{NO-BREAK SPACE}", ","))


def system_language(of_desktop: str = "") -> str:
    """The user's language if Aliquot speaks it, else English. LANGUAGE lists choices, as in "sk:cs:en".

    `of_desktop` is the locale of a program started by a click, which on macOS has none of these variables.
    """
    variables = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    wanted = next(filter(None, variables), "")
    if not wanted and sys.platform == "win32":
        import ctypes

        wanted = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    wanted = wanted or of_desktop
    codes = (locale.normalize(name).partition("_")[0].lower() for name in wanted.replace("-", "_").split(":"))
    return next((code for code in codes if code in LANGUAGES), "en")


def current() -> str:
    return _language


def number_marks() -> tuple[str, str]:
    return _marks


def tr(text: str, /, **fields: object) -> str:
    """`text` in the current language, with its {fields} filled in."""
    translated = _catalogue.get(text) or text.rpartition(_CONTEXT)[2]
    return translated.format(**fields) if fields else translated


def mark(text: str) -> str:
    """Put a constant into the catalogues; `tr` translates it where it is shown."""
    return text
