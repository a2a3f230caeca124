"""CFD swap points by BOSSA's order 17/2017/CZ."""
