"""Changing the book: the editable table that every sheet shares, and forms made from the declarations."""
