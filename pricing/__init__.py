"""Valuation of pension funds by Decree 246/2009 of the National Bank of Slovakia."""
