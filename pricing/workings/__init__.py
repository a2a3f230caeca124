"""Arithmetic on arrays that remembers its formulas."""
