"""Bringing files into the window: books, publishers' files, downloads, and tables in any layout."""

from desktop.importing.actions import download_rates, import_file, open_book
from pricing.files.reading import is_book

__all__ = ["download_rates", "import_file", "is_book", "open_book"]
