"""Adding a file that is not in our layout to a book: guess a mapping, extract rows, review, apply."""
