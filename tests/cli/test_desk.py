import json

import openpyxl
import pytest

import pricing
import resources
from pricing import cli
from pricing.files.writing import write_book
from tests.builder import book

COMMANDS = ("swap-points", "margin", "fx-positions", "benchmark")


@pytest.fixture
def run(capsys, reference):
    def command(name, *options, path=reference / "desk.xlsx"):
        status = cli.main([name, str(path), *map(str, options), "--format", "json"])
        out, err = capsys.readouterr()
        return status, json.loads(out) if out else err

    return command


@pytest.mark.parametrize(
    ("command", "file", "table", "key", "tolerance"),
    [
        (["swap-points"], "swap-points", "swap_points", ["symbol"], 1e-6),
        (["margin"], "margin", "calls", ["agreement", "group"], 0.01),
        (["fx-positions"], "fx-positions", "positions", ["fund", "currency"], 0.1),
        (["benchmark", "--month", "2026-10"], "benchmark-2026-10", "days", ["date"], 1e-6),
    ],
)
def test_the_reference_results(run, reference, command, file, table, key, tolerance):
    wanted = json.loads((reference / f"desk.{file}.json").read_text("utf-8"))
    status, found = run(*command)
    ours = {tuple(row[name] for name in key): row for row in found[table]}
    assert (status, len(found[table])) == (0, len(wanted[table]))
    for row in wanted[table]:
        match = ours[tuple(row[name] for name in key)]
        assert {name: match[name] for name in row} == pytest.approx(row, abs=tolerance)
    assert found.get("average_pct") == pytest.approx(wanted.get("average_pct"), abs=tolerance)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_sample_has_no_errors_and_goes_onto_paper(run, tmp_path, command):
    for file in (tmp_path / "out.xlsx", tmp_path / "out.pdf"):
        status, found = run(command, "--output", file, path=resources.path("sample"))
        assert status == 0
    first = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0]
    assert first["A1"].value == found["title"]
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("command", "table", "expected"),
    [
        ("swap-points", "swap_points", 0),
        ("margin", "calls", 0),
        ("fx-positions", "positions", 0),
        ("benchmark", "days", 1),
    ],
)
def test_a_book_without_the_sheets(run, tmp_path, command, table, expected):
    write_book(book(), tmp_path / "book.xlsx")
    for file in ("out.xlsx", "out.pdf"):
        status, found = run(command, "--output", tmp_path / file, path=tmp_path / "book.xlsx")
        assert (status, found[table]) == (expected, [])


@pytest.mark.parametrize(
    ("command", "sheet", "column"),
    [
        ("swap-points", "CfdQuotes", "bid"),
        ("swap-points", "CfdRates", "rate_pct"),
        ("margin", "SecurityLoans", "start"),
        ("margin", "MarginCalls", "date"),
        ("fx-positions", "FxItems", "amount"),
        ("benchmark", "Benchmarks", "settlement_days"),
    ],
)
def test_a_bad_cell_is_reported_with_its_place(run, reference, tmp_path, command, sheet, column):
    good = pricing.read_book(reference / "desk.xlsx")
    write_book(good.with_sheets(good[sheet].with_cells({(0, column): "oops"})), tmp_path / "book")
    status, found = run(command, path=tmp_path / "book")
    errors = [(one["sheet"], one["row"], one["column"]) for one in found["problems"] if one["severity"] == "error"]
    assert (status, errors) == (1, [(sheet, 2, column)])


def test_the_calculators(run):
    _, found = run("swap-points", "--symbol", "eur/usd", "--to", "30. 11. 2026", "--lots", "0,5", "--account", "usd")
    assert found["holding"][0]["long_account"] == pytest.approx(-13.3878999 * 10 * 0.5)
    _, found = run("swap-points", "--margin", 0)
    assert found["swap_points"][8]["long"] == pytest.approx(-51.9058 * 0.04137 / 360 * 1000)
    _, found = run("margin", "--agreement", "PLAIN", "--group", "repo", "--notice", "11:30")
    assert [row["deadline"] for row in found["calls"]] == ["2026-11-24"]
    assert sum(row["value"] for row in found["lines"]) == pytest.approx(190_473.75, abs=0.01)
    _, found = run("margin", "--substitute", "MARGIN-03", "EUR", "--valuation-pct", 50)
    assert found["quantity_needed"] == pytest.approx(2 * 180_000 * (1 + 0.019 * 4 / 360))
    _, found = run("fx-positions", "--fund", "BANK", "--currency", "chf")
    assert [row["id"] for row in found["parts"]] == ["FX-02"]
    assert run("benchmark", "--day", "2026-10-12")[1]["yield_pct"] == pytest.approx(3.0424903794)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("swap-points --symbol NOTHING", "not on CfdQuotes"),
        ("swap-points --lots 2", "--to"),
        ("swap-points --margin -1", "between 0 and 100"),
        ("margin --agreement NONE", "not on Agreements"),
        ("margin --notice 25:00", "not a time"),
        ("margin --explain NONE", "not part of any exposure"),
        ("margin --quantity 5", "--substitute"),
        ("fx-positions --fund NONE", "no fund"),
        ("benchmark --month autumn", "not a month"),
        ("benchmark --day 2026-10-10", "No bond is selected and quoted"),
    ],
)
def test_a_wrong_call_is_refused_with_its_cause(run, call, cause):
    status, message = run(*call.split())
    assert status == 2
    assert cause in message
