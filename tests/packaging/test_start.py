"""start.py's decisions, with the processes that it would start recorded and not run."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

LINKER_REPORT = """\
\tlibxcb-cursor.so.0 => not found
\tlibc.so.6 => /lib/x86_64-linux-gnu/libc.so.6 (0x00007f0000000000)
\tlibEGL.so.1 => not found
\tlibEGL.so.1 => not found
"""


class Machine:
    """Stands in for venv, pip, Qt and the final command."""

    def __init__(self, root):
        self.root, self.made, self.installed, self.started = root, [], [], None
        self.has_venv, self.qt_works, self.failing, self.linker_report = False, True, None, ""

    def call(self, command, **_):
        if self.failing in command:
            return 1
        if "venv" in command:
            (self.root / ".venv").mkdir(exist_ok=True)
            (self.root / ".venv" / "pyvenv.cfg").touch()
            if "--clear" in command:
                (self.root / ".venv" / "aliquot-setup.json").unlink()
            self.made.append(command)
            self.has_venv = True
        else:
            assert command[command.index("-c") + 1] == self.root / "packaging" / "constraints.txt"
            self.installed.append(command[-1])
        return 0

    def succeeds(self, command, variables=None):
        return self.qt_works if "PySide6" in command[-1] else self.has_venv

    def hand_over(self, command):
        self.started = [str(part) for part in command[command.index("-m") + 1 :]]
        return 0


@pytest.fixture
def start(script):
    return script("start")


@pytest.fixture
def machine(start, tmp_path, monkeypatch):
    (tmp_path / "packaging").mkdir()
    (tmp_path / "packaging" / "constraints.txt").write_text("numpy==2.0.0\n")
    (tmp_path / "pyproject.toml").write_text('[project]\ndependencies = ["numpy"]\n')
    machine = Machine(tmp_path)
    monkeypatch.chdir(tmp_path / "packaging")
    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(subprocess, "call", machine.call)
    monkeypatch.setattr(start, "_succeeds", machine.succeeds)
    monkeypatch.setattr(start, "_hand_over", machine.hand_over)
    monkeypatch.setattr(start, "_linker_report", lambda *_: machine.linker_report)
    monkeypatch.setattr(start, "has_display", lambda *_: True)
    return machine


def test_it_imports_only_the_standard_library(start):
    nodes = list(ast.walk(ast.parse(Path(start.__file__).read_text(encoding="utf-8"), feature_version=(3, 8))))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names


def test_the_environment_is_made_once_and_reused(start, machine):
    assert [start.main([]), start.main([])] == [0, 0]
    assert (len(machine.made), machine.installed, machine.started) == (1, ["."], ["desktop"])


@pytest.mark.parametrize(
    ("file", "addition", "installs"),
    [
        ("packaging/constraints.txt", "rich==15.0.0\n", 2),
        ("pyproject.toml", 'optional-dependencies = {test = ["pytest"]}\n', 2),
        ("pyproject.toml", "[tool.ruff]\nline-length = 100\n", 1),
        (".venv/aliquot-setup.json", "damaged", 2),
    ],
)
def test_it_installs_again_only_when_the_pins_may_have_changed(start, machine, file, addition, installs):
    start.main([])
    with (machine.root / file).open("a") as text:
        text.write(addition)
    start.main([])
    assert (len(machine.made), len(machine.installed)) == (1, installs)


def test_tools_are_added_when_first_needed_and_then_kept(start, machine):
    for arguments in ([], ["test"], [], ["setup"], ["test"]):
        start.main(arguments)
    assert machine.installed == [".", ".[test]", ".[lint,test]"]


def test_an_environment_whose_python_has_gone_is_made_anew(start, machine):
    start.main([])
    machine.has_venv = False
    start.main([])
    assert (["--clear" in command for command in machine.made], machine.installed) == ([False, True], [".", "."])


@pytest.mark.parametrize(("failing", "advice"), [("venv", "python3-venv"), ("pip", "proxy")])
def test_a_failed_step_is_explained_and_tried_again(start, machine, capsys, failing, advice):
    machine.failing = failing
    assert (start.main([]), machine.started) == (2, None)
    assert advice in capsys.readouterr().err
    machine.failing = None
    assert (start.main([]), machine.installed) == (0, ["."])


@pytest.mark.parametrize(
    ("arguments", "started"),
    [
        (["book.xlsx"], ["desktop", "book.xlsx"]),
        (["funds"], ["desktop", "funds"]),
        (["swap-points", "book.xlsx"], ["pricing.cli", "swap-points", "book.xlsx"]),
        (["book.xlsx", "--format", "json"], ["pricing.cli", "value", "book.xlsx", "--format", "json"]),
        (["--version"], ["pricing.cli", "--version"]),
        (["test", "-k", "curve"], ["pytest", "-k", "curve"]),
    ],
)
def test_arguments_are_passed_on(start, machine, arguments, started):
    Path("funds").mkdir()
    start.main(arguments)
    assert machine.started == started


def test_the_tests_run_from_the_checkout(start, machine):
    start.main(["test"])
    assert Path.cwd() == machine.root


def test_with_no_display_it_prints_the_valuation(start, machine, monkeypatch):
    monkeypatch.setattr(start, "has_display", lambda *_: False)
    start.main([])
    assert machine.started == ["pricing.cli", "value", str(machine.root / "resources" / "sample")]
    start.main(["book.xlsx"])
    assert machine.started == ["pricing.cli", "value", "book.xlsx"]


def test_a_display_that_does_not_answer_counts_as_none(start, machine):
    machine.qt_works = False
    start.main([])
    assert machine.started[:2] == ["pricing.cli", "value"]


@pytest.mark.parametrize(
    ("platform", "variables", "expected"),
    [
        ("linux", {}, False),
        ("linux", {"DISPLAY": ""}, False),
        ("linux", {"QT_QPA_PLATFORM": "xcb"}, False),
        ("linux", {"DISPLAY": ":0"}, True),
        ("linux", {"WAYLAND_DISPLAY": "wayland-0"}, True),
        ("linux", {"DISPLAY": ":0", "QT_QPA_PLATFORM": "offscreen"}, False),
        ("win32", {}, True),
        ("darwin", {}, True),
        ("darwin", {"SSH_CONNECTION": "remote"}, False),
    ],
)
def test_has_display(start, platform, variables, expected):
    assert start.has_display(platform, variables) is expected


@pytest.mark.parametrize("arguments", [[], ["test"]])
@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install libegl1 libxcb-cursor0"),
        ("dnf", "sudo dnf install 'libEGL.so.1()(64bit)' 'libxcb-cursor.so.0()(64bit)'"),
        ("another", "the system's package manager"),
    ],
)
def test_missing_libraries_are_named_with_their_command(
    start, machine, monkeypatch, capsys, arguments, manager, command
):
    machine.qt_works, machine.linker_report = False, LINKER_REPORT
    monkeypatch.setattr(start.shutil, "which", lambda name: name == manager)
    assert (start.main(arguments), machine.started) == (2, None)
    message = capsys.readouterr().err
    assert "missing: libEGL.so.1, libxcb-cursor.so.0\n" in message
    assert command in message


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libGL.so.1", "libgl1"),
        ("libX11-xcb.so.1", "libx11-xcb1"),
        ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libgthread-2.0.so.0", "libglib2.0-0"),
    ],
)
def test_debian_packages_are_those_that_dpkg_names(start, library, package):
    assert start.debian_package(library) == package


def test_an_old_python_is_refused_before_anything_is_made(start, machine, monkeypatch, capsys):
    monkeypatch.setattr(start, "OLDEST_PYTHON", (99, 0))
    assert (start.main([]), machine.made) == (2, [])
    assert "needs Python 3.11" in capsys.readouterr().err


def test_the_real_command_gets_the_output_and_the_exit_status(start):
    command = [sys.executable, "-c", "print('handed over'); raise SystemExit(3)"]
    code = f"import start; raise SystemExit(start._hand_over({command!r}))"
    variables = {**os.environ, "PYTHONPATH": str(Path(start.__file__).parent)}
    done = subprocess.run([sys.executable, "-B", "-c", code], env=variables, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (3, "handed over\n")
