"""Workbooks, CSV, publishers' files, PDF and the workspace."""
