"""Valuation of pension funds by Decree 246/2009 of the National Bank of Slovakia.

    book = pricing.read_book("funds.xlsx")
    result = pricing.value(book, "2026-11-20")
    print(result.funds, result.explain("SK4120001234"))

The names in `__all__` are the public interface; the subpackages are not.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pricing.book.book import Book
    from pricing.files.reading import read_book
    from pricing.problems import AliquotError
    from pricing.valuation import Valuation, value

__all__ = ["AliquotError", "Book", "Valuation", "read_book", "value"]

# Imported on first use, so that the window can paint before numpy has loaded.
_HOMES = {
    "AliquotError": "problems",
    "Book": "book.book",
    "Valuation": "valuation",
    "read_book": "files.reading",
    "value": "valuation",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'pricing' has no attribute {name!r}")
    return getattr(importlib.import_module(f"pricing.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
