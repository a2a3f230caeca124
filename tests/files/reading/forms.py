"""A random book, and the forms in which people would save it."""

import csv
import datetime as dt
import io
import struct
import zipfile

import xlsxwriter

TITLES = {
    "id": ["id", "ISIN", " Id "], "fund": ["fund", "Fond", "FUND"], "name": ["name", "Názov", "Název"],
    "currency": ["currency", "Mena", "Měna"], "maturity": ["maturity", "Splatnosť", "Maturity Date"],
    "coupon_pct": ["coupon_pct", "Kupón", "Coupon (%)"], "quantity": ["quantity", "Množstvo", "Množství"],
    "frequency": ["frequency", "Frekvencia"], "day_count": ["day_count", "Day Count"], "units": ["units", "Units"],
    "date": ["date", "Dátum"], "price": ["price", "Cena"], "spread_bp": ["spread_bp", "Spread (bp)"],
}  # fmt: skip
NAMES = {
    "Funds": ["Funds", "Fondy"], "Bonds": ["Bonds", "Dlhopisy", "BONDS"],
    "Positions": ["Positions", "Pozície", "holdings"], "Prices": ["Prices", "Ceny"],
}  # fmt: skip
WORDS = {
    "frequency": {1.0: "Annual", 2.0: "polročne", 4.0: "Quarterly"},
    "day_count": {"ACT/ACT": "Actual/Actual (ICMA)", "30E/360": "30e/360", "ACT/360": "Act/360"},
}
MARKS = [("", "."), (",", "."), ("", ","), (" ", ","), ("\u00a0", ","), (".", ",")]
DATES = ["{0:%Y-%m-%d}", "{0.day}. {0.month}. {0.year}", "{0:%d/%m/%y}", "{0:%m/%d/%Y}", "{0.day} {0:%B %Y}", "{1}"]


def random_book(random):
    """Rows by sheet. The first rate and the first date prove the spelling of the others."""
    ids = ["007", *(f"SK{random.randrange(10**9):010d}" for _ in range(random.randint(2, 7)))]
    day = dt.date(2026, 12, 31)
    bonds = [
        {
            "id": id,
            "name": random.choice(["Štátny dlhopis", 'Žilina; "A", s.r.o.', "Čedok | řada ť", "Total Return 2030"]),
            "currency": random.choice(["EUR", "GBp", "CZK"]),
            "maturity": day + dt.timedelta(row and random.randrange(9000)),
            "coupon_pct": random.randrange(1, 9000) / 1000 if row else 3.5,
            "frequency": random.choice([1.0, 2.0, 4.0]),
            "day_count": random.choice(list(WORDS["day_count"])),
            "spread_bp": random.choice([None, float(random.randrange(1, 900))]),
        }
        for row, id in enumerate(ids)
    ]
    quantities = [1200.0, -500.0, random.randrange(10**9) / 100]
    return {
        "Funds": [{"fund": "DLH", "name": "Dlhopisový fond", "units": 1_234_567.25}],
        "Bonds": bonds,
        "Positions": [{"fund": "DLH", "id": id, "quantity": random.choice(quantities)} for id in ids],
        "Prices": [
            {"id": id, "date": dt.date(2026, 4, 3), "price": random.randrange(80_000, 120_000) / 1000} for id in ids
        ],
    }


def laid_out(random, records, spell):
    """Rows of cells with titles, gaps, a total and a note, the columns in any order."""
    keys = random.sample(list(records[0]), len(records[0]))
    rows = [[random.choice(TITLES[key]) for key in keys]]
    for record in records:
        rows += [[]] * (random.random() < 0.15)
        rows.append(["" if record[key] is None else spell(key, record[key]) for key in keys])
    if "quantity" in keys and random.random() < 0.5:
        total = {"fund": "Spolu", "quantity": spell("quantity", round(sum(one["quantity"] for one in records), 2))}
        rows.append([total.get(key, "") for key in keys])
    above = random.choice([[], [["Stav portfólia k 20. 11. 2026"], ["Fund", "DLH"], []]])
    below = random.choice([[], [[], ["Zdroj: depozitár"]], [["Figures are unaudited and may change."]]])
    margin = [""] * random.randint(0, 1)
    return [margin + row for row in (*above, *rows, *below)]


def text_speller(random):
    (gap, mark), date = random.choice(MARKS), random.choice(DATES)
    negative, percent = random.choice(["-{}", "({})", "-{}"]), random.choice(["", " %"])

    def spell(key, value):
        if key in WORDS:
            return WORDS[key][value]
        if isinstance(value, dt.date):
            return date.format(value, (value - dt.date(1899, 12, 30)).days)
        if isinstance(value, str):
            return value
        text = f"{abs(value):,}".removesuffix(".0").translate({ord(","): gap, ord("."): mark})
        return negative.format(text) if value < 0 else text + percent * (key == "coupon_pct")

    return spell


def write_folder(random, book, folder):
    separator, spell = random.choice(",;\t|"), text_speller(random)
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250"])
    for name, records in book.items():
        text = io.StringIO()
        text.write(random.choice(["", f"sep={separator}\r\n"]))
        ending = random.choice(["\n", "\r\n", "\r"])
        csv.writer(text, delimiter=separator, lineterminator=ending).writerows(laid_out(random, records, spell))
        (folder / f"{random.choice(NAMES[name])}.csv").write_bytes(text.getvalue().encode(encoding))
    return folder


def write_workbook(random, book, path):
    """Typed cells, with percent formats, signs that scale nothing, formulas and bare serial numbers mixed."""
    from_1904 = random.random() < 0.5
    epoch = dt.date(1904, 1, 1) if from_1904 else dt.date(1899, 12, 30)

    def spell(key, value):
        if key == "coupon_pct":
            forms = [(value / 100, "0.000%"), (value / 100, "0%"), (value, r"0.0\%"), (value, '0.0" %"'), value]
            return random.choice(forms)
        if key == "spread_bp":
            return random.choice([(value / 10_000, "0.00%"), value])
        if isinstance(value, dt.date):
            return ((value - epoch).days, random.choice(["d.m.yyyy", "General"]))
        if key == "price":
            return random.choice([value, (value / 100, "0.000%"), (f"={value}+0", "General", value)])
        return (7, "000") if value == "007" else value

    sheets = {random.choice(NAMES[name]): laid_out(random, records, spell) for name, records in book.items()}
    return xlsx(path, sheets, date_1904=from_1904)


def xlsx(path, sheets, **options):
    """A cell is a value, (value, format) or (formula, format, result)."""
    with xlsxwriter.Workbook(path, options) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value, code, *result = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.write(row, column, value, workbook.add_format({"num_format": code}), *result)
    return path


def xlsb(path, name, rows, codes):
    """One sheet, record by record. A cell is text, (number, index into `codes`) or an error's code as bytes."""

    def record(kind, body=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return head + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        if isinstance(value, tuple):
            return record(5, struct.pack("<IId", column, value[1], value[0]))
        start = struct.pack("<II", column, 0)
        return record(3, start + value) if isinstance(value, bytes) else record(6, start + text(value))

    def style(number):
        return record(47, struct.pack("<HH12x", 0, number))

    count = struct.pack("<I", len(codes))
    formats = b"".join(record(44, struct.pack("<H", 164 + at) + text(code)) for at, code in enumerate(codes))
    styles = record(278) + record(615, count) + formats + record(616)
    styles += record(626, struct.pack("<I", 1)) + style(9) + record(627)
    styles += record(617, count) + b"".join(style(164 + at) for at in range(len(codes))) + record(618) + record(279)
    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for row, cells in enumerate(rows):
        sheet += record(0, struct.pack("<I13x", row)) + b"".join(cell(*one) for one in enumerate(cells))
    workbook = record(131) + record(153, bytes(12)) + record(143)
    workbook += record(156, struct.pack("<II", 0, 1) + text("rId1") + text(name)) + record(144)
    workbook += record(157, bytes(26)) + record(132)
    schema = "http://schemas.openxmlformats.org"

    def relation(kind, target):
        link = f'<Relationship Id="rId1" Type="{schema}/officeDocument/2006/relationships/{kind}" Target="{target}"/>'
        return f'<Relationships xmlns="{schema}/package/2006/relationships">{link}</Relationships>'

    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", relation("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", relation("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/workbook.bin", workbook)
        archive.writestr("xl/styles.bin", styles)
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return path


def folder_of(path, **files):
    path.mkdir(exist_ok=True)
    for name, text in files.items():
        (path / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def records_of(book):
    return {name: [sheet.record(row) for row in range(len(sheet))] for name, sheet in book.sheets.items()}


def without_blanks(book):
    return {
        name: [{key: one for key, one in row.items() if one is not None} for row in rows] for name, rows in book.items()
    }
