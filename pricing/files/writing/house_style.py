"""The colours and signs that workbooks and PDFs share."""

from pricing.reports.report import Tone

INK = "#1F3A5F"
GREY = "#5F6B7A"
RULE = "#D5DAE1"
BAND = "#F3F5F8"
GAIN = "#1E7B4B"
LOSS = "#B3261E"
CAUTION = "#8A5A00"
SERIES = ("#1F6FB2", "#D9822B", GAIN, "#8E5BB5", LOSS, "#3AA6A6", GREY)

# Colour is never the only signal.
TONES: dict[Tone, tuple[str, str]] = {
    "plain": ("", "#000000"),
    "applied": ("✓ ", GAIN),
    "skipped": ("× ", GREY),
    "reading": ("", GREY),
    "notice": ("", SERIES[0]),
    "warning": ("! ", CAUTION),
    "error": ("! ", LOSS),
}


def series_colour(number: int) -> str:
    return SERIES[number % len(SERIES)]
