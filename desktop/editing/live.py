"""An edit that is shown while it is still being made, and is one step of undo when it is done."""

from desktop.document import Document
from pricing.book.book import Book


class LiveEdit:
    """Each `show` replaces the one before it, until `finish` keeps it or `abandon` takes it back."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._before: Book | None = None
        self._shown: Book | None = None

    @property
    def active(self) -> bool:
        """False too once anything else has changed the book."""
        return self._shown is self._document.book

    @property
    def base(self) -> Book:
        """The book without this edit: what the next `show` should start from."""
        return self._before if self.active and self._before is not None else self._document.book

    def show(self, description: str, book: Book) -> None:
        base = self.base
        if book is base:
            self.abandon()
            return
        amends = self.active
        self._before, self._shown = base, book
        if amends:
            self._document.amend(book)
        else:
            self._document.edit(description, book)

    def finish(self) -> None:
        self._before = self._shown = None

    def abandon(self) -> None:
        if self.active:
            self._document.amend(self.base)
        self.finish()
