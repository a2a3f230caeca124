"""Where Aliquot keeps what belongs to the user and not to a book."""

import os
from pathlib import Path

import platformdirs


def user_folder(*parts: str) -> Path:
    """A folder for settings, mappings, recovery files or logs. ALIQUOT_HOME moves them all."""
    home = os.environ.get("ALIQUOT_HOME") or platformdirs.user_data_dir("Aliquot", appauthor=False)
    folder = Path(home, *parts)
    folder.mkdir(parents=True, exist_ok=True)
    return folder
