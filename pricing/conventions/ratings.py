"""Long-term credit ratings on one scale: notch 0 is AAA."""

_SP = ["AAA", "AA+", "AA", "AA-", "A+", "A", "A-", "BBB+", "BBB", "BBB-", "BB+", "BB", "BB-", "B+", "B", "B-",
       "CCC+", "CCC", "CCC-", "CC", "C", "D"]  # fmt: skip
_MOODYS = ["Aaa", "Aa1", "Aa2", "Aa3", "A1", "A2", "A3", "Baa1", "Baa2", "Baa3", "Ba1", "Ba2", "Ba3", "B1", "B2",
           "B3", "Caa1", "Caa2", "Caa3", "Ca"]  # fmt: skip
_GRADES = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "CC", "C", "D"]

NOT_RATED = "NR"
NOTCHES = {name: notch for scale in (_SP, _MOODYS) for notch, name in enumerate(scale)}
NOTCHES |= {"SD": NOTCHES["D"], "RD": NOTCHES["D"]}


def grade(rating: str) -> int:
    """Letter grades below AAA: AA+, AA- and Aa2 are all 1."""
    return _GRADES.index(_SP[NOTCHES[rating]].rstrip("+-"))
