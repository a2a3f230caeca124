"""Margin by the Czech Banking Association's Margin Maintenance Annex, 2006."""
