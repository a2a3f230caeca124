"""The Aliquot window. It holds no finance: every figure comes from `pricing`."""
