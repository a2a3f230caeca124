"""The ways in which people and programs spell numbers, dates and the words of a book."""
