"""An embedded font, since PDF's own lack Slovak and Czech letters."""

import unicodedata
from functools import cache
from pathlib import Path

import font_source_sans_pro
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
_STAND_INS = {"✗": "×", "↔": "←→", "\t": " ", "\r": "", "\n": "\n", "⋅": "·", "∗": "*"}


@cache
def register() -> frozenset[str]:
    """Make the faces known to reportlab; return the letters that both have."""
    folder = Path(font_source_sans_pro.font_directory)
    fonts = [TTFont(name, str(folder / f"{name}.ttf")) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    pdfmetrics.registerFontFamily(REGULAR, REGULAR, BOLD, REGULAR, BOLD)
    return frozenset(map(chr, set.intersection(*(set(font.face.charToGlyph) for font in fonts))))


def drawable(text: str) -> str:
    """`text` with a stand-in for each letter that the font lacks, which would otherwise vanish."""
    letters = register()
    if letters.issuperset(text):
        return text
    return "".join(one if one in letters else _stand_in(one, letters) for one in unicodedata.normalize("NFC", text))


def width_of(text: str, size: float, font: str = REGULAR) -> float:
    width: float = pdfmetrics.stringWidth(text, font, size)
    return width


def _stand_in(letter: str, letters: frozenset[str]) -> str:
    plain = "".join(part for part in unicodedata.normalize("NFKD", letter) if part in letters)
    return _STAND_INS.get(letter, plain or "?")
