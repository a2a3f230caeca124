"""From a user's file to a Book."""

from pricing.files.reading.books import read_book, read_table
from pricing.files.reading.refusals import Ambiguous, NotABook

__all__ = ["Ambiguous", "NotABook", "read_book", "read_table"]
