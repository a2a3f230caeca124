import datetime as dt
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from pricing.book.book import Book
from pricing.files.reading.importing.source import Source
from pricing.files.reading.publishers import download, published_in, read_published
from pricing.problems import AliquotError

DAY = dt.date(2026, 11, 20)
ECB_XML = """<Envelope xmlns="http://www.ecb.int/vocabulary/2002-08-01/eurofxref"><Cube><Cube time="2026-11-20">
<Cube currency="CZK" rate="24.125"/></Cube></Cube></Envelope>"""
CNB = "20.11.2026 #225\nzemě|měna|množství|kód|kurz\nJaponsko|jen|100|JPY|14,123\n"
SDMX_KEY = '<Value id="FREQ" value="D"/><Value id="CURRENCY" value="CZK"/><Value id="CURRENCY_DENOM" value="EUR"/>'
CROWN, YEN = ("EUR", "CZK", 24.125, "ECB"), ("JPY", "CZK", 0.14123, "CNB")
RATES = {
    "Date, USD, JPY, CZK, \n20 November 2026, N/A, N/A, 24.125, \n": CROWN,
    ECB_XML: CROWN,
    "FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nD,CZK,EUR,2026-11-20,24.125\nM,CZK,EUR,2026-10,25\n": CROWN,
    f'<Data xmlns="http://www.sdmx.org/generic"><Series><SeriesKey>{SDMX_KEY}</SeriesKey><Obs>'
    '<ObsDimension value="2026-11-20"/><ObsValue value="24.125"/></Obs></Series></Data>': CROWN,
    '<Data xmlns="http://www.sdmx.org/specific"><Series CURRENCY="CZK" CURRENCY_DENOM="EUR">'
    '<Obs TIME_PERIOD="2026-11-20" OBS_VALUE="24.125"/></Series></Data>': CROWN,
    CNB: YEN,
    "20 Nov 2026 #225\nCountry|Currency|Amount|Code|Rate\nJapan|yen|1000|JPY|141.230\n": YEN,
    "Datum|1 AUD\nDatum|100 JPY\n20.11.2026|14,123\n": YEN,
}
HISTORIES = [
    "Date,Open,High,Low,Close,Adj Close,Volume\n2026-11-19,null,null,null,null,null,null\n"
    "2026-11-20,1,1,1,1234.5,9,1\n",
    "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen\n2026-11-20,1,1,1,1234.5,1\n",
    "Datum,Eröffnung,Hoch,Tief,Schluss,Volumen\n2026-11-20,1,1,1,1234.5,1\n",
    "Dátum,Nyitó,Maximum,Minimum,Záró,Forgalom\n2026-11-20,1,1,1,1234.5,1\n",
    "Tarih,Açılış,Yüksek,Düşük,Kapanış,Hacim\n2026-11-20,1000,1300,900,1234.5,1\n",
    '"Date","Price","Open","High","Low","Vol.","Change %"\n"11/20/2026","1,234.50","1","1","1","2M","1%"\n',
    '"Datum","Zuletzt","Eröffn.","Hoch","Tief"\n"20.11.2026","1.234,50","1","1","1"\n',
    "Price,Close,High\nTicker,X,X\nDate,,\n2026-11-20 00:00:00-05:00,1234.5,1\n",
]


def quotes(sheet):
    return list(zip(*map(sheet.cells, ("date", "base", "quote", "rate", "source")), strict=True))


@pytest.mark.parametrize("text", RATES, ids=range(len(RATES)))
def test_rates_are_recognised_and_given_for_one_unit(text):
    assert quotes(published_in(text.encode(), "download").sheet) == [(DAY, *RATES[text])]


@pytest.mark.parametrize("text", HISTORIES, ids=range(len(HISTORIES)))
def test_a_history_gives_the_close_to_the_named_instrument(text):
    book = Book.from_records(Equities=[{"id": "X", "currency": "USD"}])
    prices = published_in(text.encode(), "x.csv").plan(book, "X").book["Prices"]
    assert [prices.record(row) for row in range(len(prices))] == [{"id": "X", "date": DAY, "price": 1234.5}]


@pytest.mark.parametrize(
    "text",
    [
        "ISIN,Date,Close\n1,2026-11-20,3\n",
        "Date,CZK,USD\n2026-11-20,2,3\n",
        "Papier,Dátum,Cena\nSK1,2026-11-20,3\n",
        "Číslo,Dátum,Cena\n1,2026-11-20,3\n2,2026-11-20,4\n",
    ],
    ids=range(4),
)
def test_other_tables_need_a_mapping(text):
    assert isinstance(published_in(text.encode(), "x.csv"), Source)


def test_a_history_that_may_be_in_pence_is_pointed_out():
    shares, history = [{"id": "X", "currency": "GBP"}], HISTORIES[0].encode()
    priced = Book.from_records(Equities=shares, Prices=[{"id": "X", "date": "2026-11-18", "price": 12.3}])
    for book, file in ((priced, "x.csv"), (Book.from_records(Equities=shares), "X.L.csv")):
        assert [note.code for note in published_in(history, file).plan(book, "X").notes] == ["price_unit"]
    with pytest.raises(AliquotError, match="no instrument Y"):
        published_in(history, "x.csv").plan(priced, "Y")


@pytest.mark.parametrize(
    ("file", "quote"),
    [
        ("eurofxref.csv", (dt.date(2026, 11, 23), "EUR", "CZK", 24.455, "ECB")),
        ("eurofxref-hist.zip", (dt.date(2026, 11, 23), "EUR", "CZK", 24.455, "ECB")),
        ("eurofxref-daily.xml", (dt.date(2026, 5, 28), "EUR", "CZK", 24.293, "ECB")),
        ("sdmx_EXR_2024-10.csv", (dt.date(2024, 10, 4), "EUR", "USD", 1.1029, "ECB")),
        ("denni_kurz_2025-05-30.txt", (dt.date(2025, 5, 30), "TRY", "CZK", 0.55979, "CNB")),
        ("daily_2025-06-20.txt", (dt.date(2025, 6, 20), "USD", "CZK", 21.555, "CNB")),
    ],
)
def test_real_rates(published, file, quote):
    sheet = read_published(published / "fx" / file).sheet
    assert quote in quotes(sheet)
    assert not sheet.bad


@pytest.mark.parametrize(
    ("file", "row", "date", "price"),
    [
        ("investing_MSFT_Historical_Data.csv", -1, dt.date(2019, 1, 2), 101.12),
        ("stooq_aapl_us_d.csv", 0, dt.date(2020, 3, 12), 60.9411),
        ("yahoo_BP.L_daily_pence.csv", 0, dt.date(2015, 7, 1), 419.149994),
    ],
)
def test_real_histories(published, file, row, date, price):
    sheet = read_published(published / "prices" / file).sheet
    assert (sheet.cells("date")[row], sheet.cells("price")[row]) == (date, price)
    assert sheet.has("price").all()


@pytest.fixture
def bank(monkeypatch):
    """A local server in place of both banks. `answer` is (status, body, bytes claimed); None is silence."""
    done = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked = self.path
            if server.answer is None:
                done.wait(10)
                return
            status, body, claimed = server.answer
            self.send_response(status)
            self.send_header("Content-Length", str(claimed or len(body.encode())))
            self.end_headers()
            self.wfile.write(body.encode())

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setattr(download, "SITES", dict.fromkeys(download.SITES, f"http://127.0.0.1:{server.server_port}"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield server
    done.set()
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize(
    ("publisher", "days_ago", "body", "asked"),
    [("ECB", 0, ECB_XML, "-90d.xml"), ("ECB", 200, ECB_XML, "-hist.zip"), ("CNB", 0, CNB, "?date=20.11.2026")],
    ids=["recent", "old", "CNB"],
)
def test_rates_are_downloaded_for_the_date(bank, publisher, days_ago, body, asked):
    bank.answer = (200, body, None)
    assert quotes(download.download_rates(publisher, DAY, DAY + dt.timedelta(days_ago)).sheet) == [(DAY, *RATES[body])]
    assert bank.asked.endswith(asked)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((503, "", None), "answered 503"),
        ((200, "<html>Sign in</html>", None), "not a file of rates"),
        ((200, CNB[:-3], 900), "broke off"),
        (None, "no answer within 0.3 seconds"),
    ],
)
def test_a_failed_download_says_why_and_what_to_do(bank, monkeypatch, answer, cause):
    bank.answer = answer
    monkeypatch.setattr(download, "TIMEOUT_SECONDS", 10 if answer else 0.3)
    with pytest.raises(AliquotError, match=f"{cause}.*in a browser"):
        download.download_rates("CNB", DAY, DAY)
