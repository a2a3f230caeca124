"""What the window remembers between runs, in an ini file in the user's folder."""

import json
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

from pricing.files.folders import user_folder

T = TypeVar("T")


def recall(key: str, default: T) -> T:
    """What was remembered under `key`; the default when there is nothing of its type."""
    try:
        value = json.loads(str(_store().value(key, "")))
    except (ValueError, OSError):
        return default
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    """`value` is anything that JSON can hold. A home folder that cannot be written costs only the memory."""
    try:
        _store().setValue(key, json.dumps(value))
    except OSError:
        return


def _store() -> QSettings:
    return QSettings(str(user_folder() / "settings.ini"), QSettings.Format.IniFormat)
