"""Set Aliquot up in .venv and start it. This file needs the standard library alone.

python packaging/start.py [BOOK]          open the window; with no display, print the valuation
python packaging/start.py COMMAND ...     run a command of `aliquot`, such as: value book.xlsx
python packaging/start.py test [...]      run the tests; the rest goes to pytest
python packaging/start.py app [...]       build the self-contained application; the rest goes to PyInstaller
python packaging/start.py setup           only fill .venv, with the test and lint tools too
"""

# An old Python must get as far as the message that asks for a newer one.
from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLDEST_PYTHON = (3, 11)
INTERRUPTED = 130
_UNSEEN_PLATFORMS = ("offscreen", "minimal")
_OPEN_QT = "from PySide6.QtWidgets import QApplication; QApplication([])"
# The libraries whose Debian package is not named after them.
_DEBIAN_NAMES = {"libglib-2.0.so.0": "libglib2.0-0", "libgthread-2.0.so.0": "libglib2.0-0", "libz.so.1": "zlib1g"}


class SetupError(Exception):
    """Something that the user must put right; the message says how."""


class Environment:
    """The .venv of a checkout."""

    def __init__(self, root: Path) -> None:
        self.root, self.folder = root, root / ".venv"
        self.constraints = root / "packaging" / "constraints.txt"
        self.python = self.folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        self._stamp = self.folder / "aliquot-setup.json"

    def prepare(self, *extras: str) -> None:
        """Install the project and `extras`, unless these pins of them are there already."""
        if not _succeeds([self.python, "-c", "import pip"]):
            self._create()
        pins, stamp = self._pins(), self._read_stamp()
        wanted = sorted({*extras, *stamp.get("extras", ())})
        if stamp != {"pins": pins, "extras": wanted}:
            self._install(wanted)
            self._stamp.write_text(json.dumps({"pins": pins, "extras": wanted}), encoding="utf-8")

    def module(self, *arguments: str | Path) -> list[str | Path]:
        # -P: a folder of the user's that is called resources or desktop must not pass for ours.
        return [self.python, "-P", "-m", *arguments]

    def _create(self) -> None:
        _tell(f"Making {self.folder}")
        broken = ["--clear"] if (self.folder / "pyvenv.cfg").exists() else []
        if subprocess.call([sys.executable, "-m", "venv", *broken, self.folder], stdout=sys.stderr):
            raise SetupError(
                f"Python could not make {self.folder}. Check that the folder can be written to. "
                "On Debian and Ubuntu, Python needs: sudo apt-get install python3-venv"
            )

    def _install(self, extras: Sequence[str]) -> None:
        _tell("Installing the pinned packages. The first time, this takes a minute or two.")
        project = f".[{','.join(extras)}]" if extras else "."
        pip = self.module("pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary")
        if subprocess.call([*pip, "-c", self.constraints, "-e", project], cwd=self.root, stdout=sys.stderr):
            raise SetupError(
                "pip could not install the packages; its reason is above. Check the network or the proxy "
                "(HTTPS_PROXY), then run this again. The pins are tested on Python 3.11 to 3.13."
            )
        # pip leaves an editable project uncompiled, which slows every start where Python may not write bytecode.
        _succeeds(self.module("compileall", "-q", *(str(self.root / name) for name in ("pricing", "desktop"))))

    def _pins(self) -> str:
        """A digest of all that decides what is installed. The install points at the checkout, so its place counts."""
        import tomllib

        settings = tomllib.loads((self.root / "pyproject.toml").read_text(encoding="utf-8"))
        decisive = [str(self.root), settings["project"], self.constraints.read_text(encoding="utf-8")]
        return hashlib.sha256(json.dumps(decisive, sort_keys=True).encode()).hexdigest()

    def _read_stamp(self) -> dict[str, Sequence[str]]:
        try:
            return dict(json.loads(self._stamp.read_text(encoding="utf-8")))
        except (OSError, ValueError):
            return {}


def has_display(platform: str, variables: Mapping[str, str]) -> bool:
    chosen = variables.get("QT_QPA_PLATFORM", "").partition(":")[0]
    if chosen in _UNSEEN_PLATFORMS:
        return False
    if platform in ("win32", "darwin"):
        return "SSH_CONNECTION" not in variables
    return bool(variables.get("DISPLAY") or variables.get("WAYLAND_DISPLAY") or chosen in ("eglfs", "linuxfb", "vnc"))


def qt_starts(environment: Environment, platform: str | None = None) -> bool:
    """Try Qt in a process of its own, since it aborts when it cannot start. A missing library is a SetupError."""
    variables = {**os.environ, "QT_QPA_PLATFORM": platform} if platform else dict(os.environ)
    if _succeeds([environment.python, "-c", _OPEN_QT], variables):
        return True
    plugin = platform or ("xcb" if variables.get("DISPLAY") else "wayland")
    if missing := missing_libraries(_linker_report(environment, plugin)):
        raise SetupError(f"Qt needs system libraries that are missing: {', '.join(missing)}\n{remedy(missing)}")
    return False


def missing_libraries(linker_report: str) -> list[str]:
    return sorted(set(re.findall(r"(\S+) => not found", linker_report)))


def remedy(libraries: Sequence[str]) -> str:
    provided = " ".join(f"'{library}()(64bit)'" for library in libraries)
    commands = {
        "apt-get": "apt-get install " + " ".join(sorted({debian_package(library) for library in libraries})),
        "dnf": f"dnf install {provided}",
        "zypper": f"zypper install {provided}",
        "pacman": "pacman -S --needed qt6-base",
    }
    command = next((command for manager, command in commands.items() if shutil.which(manager)), None)
    return f"Install them with: sudo {command}" if command else "Install them with the system's package manager."


def debian_package(library: str) -> str:
    """Debian's rule: libEGL.so.1 is in libegl1, and libdbus-1.so.3 in libdbus-1-3."""
    name, _, version = library.lower().replace("_", "-").partition(".so.")
    return _DEBIAN_NAMES.get(library, name + "-" * name[-1].isdigit() + version)


def command_for(arguments: Sequence[str], environment: Environment) -> list[str | Path] | None:
    """Get the environment ready for what `arguments` ask, and say what to run in it."""
    first, rest = arguments[0] if arguments else "", arguments[1:]
    if first == "setup":
        environment.prepare("test", "lint")
        return None
    if first == "test":
        environment.prepare("test")
        qt_starts(environment, "offscreen")
        os.chdir(environment.root)
        return environment.module("pytest", *rest)
    if first == "app":
        environment.prepare("app")
        qt_starts(environment, "offscreen")
        return environment.module("PyInstaller", "--noconfirm", *rest, environment.root / "packaging" / "aliquot.spec")
    environment.prepare()
    if first.startswith("-"):
        return environment.module("pricing.cli", *(() if first == "--version" else _sample(environment)), *arguments)
    if re.fullmatch(r"[a-z-]+", first) and not Path(first).exists():
        return environment.module("pricing.cli", *arguments)
    valuation = environment.module("pricing.cli", *(("value", *arguments) if arguments else _sample(environment)))
    if rest:
        return valuation
    if has_display(sys.platform, os.environ) and qt_starts(environment):
        return environment.module("desktop", *arguments)
    _tell("There is no display to open the window on, so here is the valuation.")
    return valuation


def main(arguments: Sequence[str]) -> int:
    if list(arguments[:1]) in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    try:
        if sys.version_info < OLDEST_PYTHON:
            raise SetupError(f"Aliquot needs Python 3.11 or later. This is {sys.version.split()[0]}.")
        command = command_for(arguments, Environment(ROOT))
        return _hand_over(command) if command else 0
    except SetupError as error:
        _tell(str(error))
        return 2
    except KeyboardInterrupt:
        return INTERRUPTED


def _sample(environment: Environment) -> tuple[str, Path]:
    return "value", environment.root / "resources" / "sample"


def _hand_over(command: Sequence[str | Path]) -> int:
    # Windows has no exec that keeps the console and the exit status.
    if sys.platform != "win32":
        os.execv(command[0], tuple(command))
    return subprocess.call(command)


def _linker_report(environment: Environment, plugin: str) -> str:
    patterns = ("lib/libQt6Widgets.so.6", f"plugins/platforms/libq{plugin}*.so")
    files = [file for pattern in patterns for file in environment.folder.glob(f"lib/*/*/PySide6/Qt/{pattern}")]
    if not files or not shutil.which("ldd"):
        return ""
    return subprocess.run(["ldd", *files], capture_output=True, text=True, errors="replace").stdout


def _succeeds(command: Sequence[str | Path], variables: Mapping[str, str] | None = None) -> bool:
    try:
        return subprocess.run(command, env=variables, capture_output=True).returncode == 0
    except OSError:
        return False


def _tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
