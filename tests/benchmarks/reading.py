"""How long a book of many prices takes to read."""

import datetime as dt
import random
import tempfile
import time
from pathlib import Path

import xlsxwriter

from pricing.files.reading import read_book
from tests.benchmarks.timing import Result

DAYS = [dt.date(2026, 11, 20) - dt.timedelta(back) for back in range(250)]


def prices(securities):
    chance = random.Random(1)
    return ((f"SK{id:010d}", day, chance.randrange(50_000, 150_000) / 1000) for id in range(securities) for day in DAYS)


def write_csv(folder, header, line):
    folder.mkdir()
    (folder / "Prices.csv").write_text(header + "".join(line(*row) for row in prices(5000)), encoding="utf-8")
    return folder


def write_xlsx(path):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet = workbook.add_worksheet("Prices")
        for row, cells in enumerate([("id", "date", "price"), *prices(4000)]):
            sheet.write_row(row, 0, cells)
    return path


def slovak_line(id, day, price):
    return f"{id};{day.day}. {day.month}. {day.year};{str(price).replace('.', ',')}\n"


def measure():
    with tempfile.TemporaryDirectory() as name:
        for path in (
            write_csv(Path(name, "plain"), "id,date,price\n", "{},{},{}\n".format),
            write_csv(Path(name, "slovak"), "ISIN;Dátum;Cena\n", slovak_line),
            write_xlsx(Path(name, "book.xlsx")),
        ):
            start = time.perf_counter()
            rows = len(read_book(path)["Prices"])
            yield Result(f"reading {rows:,} prices: {path.name}", time.perf_counter() - start, "s")
