"""The ECB's long-term interest rate: the yield of a benchmark bond, or of a basket."""
