"""Files of exchange rates and prices that are recognised by their content, with no mapping."""

from pricing.files.reading.publishers.files import Published, published_in, read_published

__all__ = ["Published", "published_in", "read_published"]
