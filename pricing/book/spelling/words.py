"""The usual English, Slovak and Czech spellings of choices, day counts, frequencies, ratings and tenors."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import TypeVar

from pricing.conventions import currencies, dates, ratings

T = TypeVar("T")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


def fold(text: str) -> str:
    """A name without its case, accents, spaces and punctuation: "Kupón (%)" is "kuponpct"."""
    return _NOT_ALPHANUMERIC.sub("", unaccented(text).lower().replace("%", "pct"))


def _by_spelling(spellings: Mapping[T, str]) -> dict[str, T]:
    return {fold(text): meaning for meaning, texts in spellings.items() for text in texts.split(",")}


# fmt: off
CHOICES = {
    "yes": "y, true, 1, x, áno, a, pravda", "no": "n, false, 0, nie, ne, nepravda",
    "ACT/360": "A/360, French, money market",
    "ACT/365": "A/365, A/365F, ACT/365F, ACT/365 Fixed, ACT/365 Fix, English",
    "ACT/ACT": "A/A, ACT/ACT ICMA, ACT/ACT ISMA, ACT/ACT Bond, ICMA, ISMA-99, ICMA ACT/ACT, ISMA ACT/ACT",
    "ACT/ACT ISDA": "A/A ISDA, ACT/ACT Historical, ISDA ACT/ACT",
    "30/360": "30/360 Bond Basis, Bond Basis, 30/360 ISDA, 30A/360, 360/360, ISDA 30/360",
    "30/360 US": "30U/360, US 30/360, 30/360 NASD, 30/360 SIA, 30US/360, 30/360 US NASD",
    "30E/360": "30/360 E, 30/360 European, 30/360 EU, 30/360 ICMA, 30/360 ISMA, ISMA 30/360, Eurobond Basis, "
               "30E/360 Eurobond Basis, 30E/360 ICMA, 30S/360",
    "none": "unadjusted, no adjustment, no, žiadna, žiadny, žádná, žádný",
    "following": "f, foll, nasledujúci, následující",
    "modified_following": "mf, mod following, modfol, modified, modifikovaný nasledujúci, modifikovaný následující",
    "share": "shares, stock, equity, common stock, akcia, akcie", "etf": "exchange traded fund",
    "fund_unit": "fund units, mutual fund, podielový list, podílový list, podielový fond, podílový fond",
    "property_fund": "real estate fund, realitný fond, nemovitostní fond",
    "bill": "bills, t-bill, treasury bill, pokladničná poukážka, pokladniční poukázka, ŠPP",
    "certificate": "cd, certificate of deposit, vkladový list, vkladový certifikát, depozitní certifikát",
    "receivable": "pohľadávka, pohledávka", "liability": "payable, záväzok, závazek",
    "contribution": "príspevok, příspěvek", "penalty": "penále, pokuta", "income": "výnos, príjem, příjem",
    "bankrupt": "bankruptcy, konkurz, konkurs", "restructuring": "reštrukturalizácia, restrukturalizace",
    "liquidation": "likvidácia, likvidace",
    "clean": "čistá", "dirty": "full, hrubá, špinavá",
    "deposit": "depo, deposits, vklad, depozit, depozitum", "swap": "swaps, irs", "zero": "zero coupon, spot",
    "buy": "b, bought, long, purchase, nákup, kúpa, koupě", "sell": "s, sold, short, sale, predaj, prodej",
    "pay": "payer, platí", "receive": "receiver, rec, prijíma, přijímá",
    "call": "c, kúpna, kupní", "put": "p, predajná, prodejní",
    "buyer": "kupujúci, kupující", "seller": "predávajúci, prodávající",
    "lender": "požičiavateľ, půjčitel", "borrower": "vypožičiavateľ, vypůjčitel",
    "listed_fund": "kótovaný fond", "no_assets": "bez majetku, nemajetnosť, nemajetnost",
    "start": "začiatok, začátek", "end": "koniec, konec", "both": "obe, oboje, obojí",
    "decree": "vyhláška", "market": "trh, trhový, tržní",
    "held": "received, prijatý, přijatý", "posted": "given, poskytnutý",
}
_FREQUENCIES = _by_spelling({
    1: "annual, annually, yearly, a, y, 1Y, 12M, p.a., ročne, ročně, ročná, roční, ročný",
    2: "semi-annual, semi-annually, semi, half-yearly, s, sa, 6M, polročne, pololetně, půlročně, polročná, "
       "pololetní, polročný",
    3: "4M, every four months",
    4: "quarterly, quarter, q, 3M, štvrťročne, čtvrtletně, kvartálne, štvrťročná, čtvrtletní, štvrťročný",
    6: "bimonthly, 2M",
    12: "monthly, m, 1M, mesačne, měsíčně, mesačná, měsíční, mesačný",
})
_TENOR_UNITS = _by_spelling({
    "D": "d, day, days, deň, dni, den, dny, dnů", "W": "w, wk, week, weeks, t, týždeň, týždne, týden, týdny",
    "M": "m, mo, month, months, mesiac, mesiace, mesiacov, měsíc, měsíce, měsíců",
    "Y": "y, yr, yrs, year, years, r, rok, roky, rokov, let",
})
_NOT_RATED = _by_spelling({ratings.NOT_RATED: "NR, WR, WD, not rated, unrated, none, bez ratingu"})
# fmt: on
_RATINGS = {name.upper(): name for name in reversed(ratings.NOTCHES)}
_OUTLOOK = re.compile(r"\s*(?:\(.*\)|/?\*[-+]?|[ /](?:stable|positive|negative)|(?<=[-+A-D1-3])u)$")
_TIMES_A_YEAR = re.compile(r"(\d\d?)x(?:rocne|ayear|peryear)?")
_TENOR = re.compile(r"(\d{1,4}) ?-?([a-z]+)")
_SYMBOLS = {"€": "EUR", "EURO": "EUR", "KČ": "CZK", "£": "GBP", "US$": "USD", "ZŁ": "PLN"}


@cache
def _spellings(choices: tuple[str, ...]) -> dict[str, str]:
    others = _by_spelling({choice: CHOICES[choice] for choice in choices if choice in CHOICES})
    return others | {fold(choice): choice for choice in choices}


def read_choice(text: str, choices: tuple[str, ...]) -> str | None:
    if text.startswith("-"):
        return None
    return _spellings(choices).get(fold(text).replace("actual", "act"))


def read_frequency(text: str) -> float | None:
    """Payments a year, from a word."""
    times = _TIMES_A_YEAR.fullmatch(fold(text))
    count = int(times[1]) if times else _FREQUENCIES.get(fold(text))
    return None if count is None else float(count)


def read_rating(text: str) -> str | None:
    """An outlook or a watch sign after the rating is dropped."""
    bare = _OUTLOOK.sub("", re.sub("[\u2212\u2010-\u2014]", "-", text)).replace(" ", "")
    return bare if bare in ratings.NOTCHES else _RATINGS.get(bare.upper()) or _NOT_RATED.get(fold(text))


def read_tenor(text: str) -> str | None:
    match = _TENOR.fullmatch(unaccented(text).lower())
    if match and match[2] in _TENOR_UNITS:
        tenor = f"{int(match[1])}{_TENOR_UNITS[match[2]]}"
    else:
        tenor = text.upper().replace("/", "").replace("OVERNIGHT", "ON")
    return tenor if dates.tenor_length(tenor) else None


def read_currency(text: str) -> str | None:
    """Case matters in one place: GBp is pence and ZAc cents, while gbp and GBP are pounds."""
    code = text if text in currencies.HUNDREDTHS else _SYMBOLS.get(text.upper(), text.upper())
    return code if currencies.looks_like_currency(code) else None
