import json
import os
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest

from pricing import cli, language
from pricing.cli import output
from pricing.cli.output import emit, output_options
from tests.files.writing.reports import NAMES, REPORT, SLOVAK


@pytest.fixture
def run(monkeypatch):
    """Runs `main` on a command whose body is given."""

    def run(body, *arguments):
        monkeypatch.setattr(cli, "aliquot", click.command("show")(output_options(body)))
        return cli.main(list(map(str, arguments)))

    return run


def show(**options):
    return emit(REPORT, **options)


def in_process(code, **variables):
    start = "from pricing.cli import output, streams; from tests.files.writing.reports import *; streams.prepare()\n"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-c", start + code]
    return subprocess.Popen(command, cwd=Path(__file__).parents[2], env=os.environ | variables, **pipes)


def test_results_and_problems_go_to_their_own_streams(run, capsys):
    assert run(show) == 1
    out, err = capsys.readouterr()
    assert re.search(r"007 +=1\+1 +123,456,789,012.25 +1.00 +2026-11-20\n", out)
    assert NAMES[1] in out
    assert "No price" not in out
    assert err == "Error: B: No price. Add one. (a.xlsx, sheet Prices, row 3, column price)\n"


def test_a_narrow_terminal_cuts_nothing(run, capsys, monkeypatch):
    for name, value in {"TTY_COMPATIBLE": "1", "COLUMNS": "60", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    run(show)
    out = re.sub(r"\x1b\[[0-9;]*m", "", capsys.readouterr().out)
    assert max(map(len, out.splitlines())) <= 60
    assert "\n\nPositions\n" in out
    assert all(text in out for text in ("123,456,789,012.25", "987,654,321.00", SLOVAK))


@pytest.mark.parametrize("encoding", ["cp1250", "cp852"])
def test_a_windows_code_page_keeps_its_letters_and_spells_out_others(encoding):
    out, err = in_process("output.emit(REPORT)", PYTHONIOENCODING=encoding).communicate()
    assert SLOVAK in out.decode(encoding)
    assert "+ Art. 4: sigma -> {=1}" in out.decode(encoding)
    assert b"Traceback" not in err


def test_a_reader_that_leaves_is_no_failure():
    code = "raise SystemExit(output.emit(Report('Long', blocks=[POSITIONS.take(np.zeros(5000, int))]), format='csv'))"
    with in_process(code) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("arguments", "spoken"),
    [([], "sk"), (["--format", "json"], "en"), (["-o", "x.csv"], "en"), (["-o", "x.pdf"], "sk"),
     (["--format", "csv", "--language", "cs"], "cs")],
)  # fmt: skip
def test_the_language_is_set_before_the_command_runs(run, monkeypatch, arguments, spoken):
    used, seen = [], []
    monkeypatch.setattr(output, "system_language", lambda: "sk")
    monkeypatch.setattr(output, "use", used.append)
    run(lambda **_: seen.extend(used), *arguments)
    assert seen == [spoken]


@pytest.mark.parametrize(
    ("variables", "spoken"),
    [({"LANGUAGE": "de:cs:en", "LANG": "sk_SK"}, "cs"), ({"LANG": "sk_SK.UTF-8"}, "sk"), ({"LC_ALL": "C"}, "en")],
)
def test_the_systems_language(monkeypatch, variables, spoken):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert language.system_language() == spoken


def test_output_goes_to_the_file_and_format_to_the_screen(run, capsys, tmp_path):
    run(show, "--output", tmp_path / "a.json")
    assert capsys.readouterr().out == ""
    run(show, "--output", tmp_path / "a.csv", "--format", "json")
    assert json.loads(capsys.readouterr().out) == json.loads((tmp_path / "a.json").read_text("utf-8"))


def test_a_command_may_write_its_own_workbook(run, tmp_path):
    run(lambda **options: show(workbook=lambda path: path.write_text("own"), **options), "-o", tmp_path / "a.XLSX")
    assert (tmp_path / "a.XLSX").read_text("utf-8") == "own"


@pytest.mark.parametrize("read", [{"sources": ["."]}, {"sources": ["Bonds.csv"]}, {"with_files": ["ID=Bonds.csv"]}])
def test_output_never_replaces_a_source(run, capsys, tmp_path, monkeypatch, read):
    monkeypatch.chdir(tmp_path)
    Path("Bonds.csv").write_text("mine")
    assert run(lambda **options: show(**read, **options), "-o", tmp_path / "Bonds.csv") == 2
    assert "is an input" in capsys.readouterr().err
    assert Path("Bonds.csv").read_text("utf-8") == "mine"


def test_a_wrong_extension_is_refused_before_any_work(run, capsys):
    assert run(lambda **_: pytest.fail("the command ran"), "-o", "a.docx") == 2
    assert ".xlsx, .pdf" in capsys.readouterr().err


def test_a_fault_is_logged_and_not_shown(run, capsys):
    assert run(lambda **_: 1 / 0) == 2
    err = capsys.readouterr().err
    assert "Traceback" not in err
    assert "Traceback" in Path(re.search(r"details are in (.*)\.", err)[1]).read_text("utf-8")


def test_ctrl_c(run, capsys):
    def interrupted(**_):
        raise KeyboardInterrupt

    assert run(interrupted) == 130
    assert capsys.readouterr().err.strip() == "Interrupted."
