"""Tables of a report that share a key, as one list."""

from collections.abc import Sequence
from dataclasses import replace

from pricing.reports.table import Table


def joined(parts: Sequence[Table]) -> Table:
    """The parts may be in different currencies, so nothing adds up, and a title on which they differ is the key."""
    if len(parts) == 1:
        return parts[0]
    every = [field for part in parts for field in part.fields]
    titles = {field.key: {other.title for other in every if other.key == field.key} for field in every}
    fields = {
        field.key: replace(field, title=field.key if len(titles[field.key]) > 1 else field.title, total=False)
        for field in every
    }
    rows = [row for part in parts for row in part.records()]
    return Table.from_rows(parts[0].key, parts[0].title, list(fields.values()), rows)
