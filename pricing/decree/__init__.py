"""The valuation rules of Decree 246/2009, a module for each family of instruments."""
