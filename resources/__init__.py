"""Files that ship with Aliquot: the sample book, reference tables, icons and translations."""

from pathlib import Path


def path(*parts: str) -> Path:
    """Where a shipped file is, in a checkout, a wheel or the frozen application."""
    return Path(__file__).parent.joinpath(*parts)
