"""The `.aliquot` file: a book with its sealed runs and review journal. docs/workspace.md has the format."""

from pricing.files.workspace.database import FORMAT, SUFFIX
from pricing.files.workspace.history import (
    Audit,
    Entry,
    Run,
    add_entry,
    audit,
    has_history,
    journal,
    run_book,
    run_results,
    runs,
    seal,
)
from pricing.files.workspace.locking import Holder, Lock, Locked
from pricing.files.workspace.recovery import Recovery
from pricing.files.workspace.saving import load, save

__all__ = [
    "FORMAT",
    "SUFFIX",
    "Audit",
    "Entry",
    "Holder",
    "Lock",
    "Locked",
    "Recovery",
    "Run",
    "add_entry",
    "audit",
    "has_history",
    "journal",
    "load",
    "run_book",
    "run_results",
    "runs",
    "save",
    "seal",
]
