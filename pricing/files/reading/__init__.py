"""From a user's file to a Book."""

from pricing.files.reading.books import is_book, read_book, read_table
from pricing.files.reading.refusals import Ambiguous, NotABook

__all__ = ["Ambiguous", "NotABook", "is_book", "read_book", "read_table"]
