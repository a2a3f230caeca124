"""Why a figure is what it is, in words that can be checked against the decree."""
