"""Checks, reconciliation, attribution, scenarios and sealed runs."""
