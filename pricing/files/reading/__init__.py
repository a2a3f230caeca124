"""From a user's file to a Book."""

from pricing.files.reading.books import read_book

__all__ = ["read_book"]
