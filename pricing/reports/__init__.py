"""Typed tables and documents, with no file format in them."""
