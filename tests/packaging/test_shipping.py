"""What is pinned, bundled and licensed."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from PIL import Image

from desktop.tabs.catalogue import TABS
from pricing.cli import COMMANDS

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def pins():
    lines = (ROOT / "packaging" / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pairs = (line.split("==") for line in lines if not line.startswith("#"))
    return {canonicalize_name(name): version for name, version in pairs}


@pytest.fixture(scope="module")
def licences(script):
    return script("licences")


def test_every_requirement_has_a_pin_that_satisfies_it(pins):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    for wanted in (Requirement(line) for group in groups for line in group):
        pin = pins.get(canonicalize_name(wanted.name))
        assert pin and pin in wanted.specifier, f"Pin {wanted} in packaging/constraints.txt."


def test_every_dependency_is_pinned_and_listed_with_its_licence(pins, licences):
    page = (ROOT / "docs" / "licences.md").read_text(encoding="utf-8")
    names = [package.name for package in licences.dependencies()]
    assert {"numpy", "shiboken6"} <= set(names)
    for name in names:
        assert f"| {name} | {pins[canonicalize_name(name)]} |" in page


def test_no_dependency_is_under_the_gpl_alone(licences):
    for package in licences.dependencies():
        choices = licences.licence(package).split(" OR ")
        assert choices != ["not stated"], package.name
        assert any("GPL" not in choice.replace("LGPL", "") for choice in choices), package.name


def test_the_application_holds_every_module_that_is_imported_by_name(script):
    by_name = {f"pricing.cli.{name}" for name in COMMANDS.values()} | {f"desktop.tabs.{name}" for name in TABS}
    assert by_name <= set(script("bundle").modules())


def test_the_application_holds_the_resources_and_the_manual(script):
    places = {f"{folder}/{Path(file).name}" for file, folder in script("bundle").data_files()}
    assert {"resources/window.qss", "resources/sample/Bonds.csv", "resources/manual/install.md"} <= places
    assert not [place for place in places if "__pycache__" in place]


def test_the_windows_icon_is_the_drawing_in_several_sizes(script, qapp, tmp_path):
    with Image.open(script("bundle").write_icon(tmp_path / "aliquot.ico")) as icon:
        assert {(16, 16), (48, 48), (256, 256)} <= icon.info["sizes"]
        assert icon.getpixel((0, 0))[3] == 0
        assert icon.getpixel((128, 128))[3] == 255


@pytest.mark.skipif(sys.platform != "linux", reason="a Linux desktop's file association")
def test_the_file_association_is_made_and_removed(tmp_path):
    application, data = tmp_path / "100% Aliquot", tmp_path / "share"
    (application / "_internal").mkdir(parents=True)
    (application / "_internal" / "resources").symlink_to(ROOT / "resources")
    (application / "integration").symlink_to(ROOT / "packaging" / "linux")
    command = ["sh", application / "integration" / "register.sh"]
    variables = {**os.environ, "XDG_DATA_HOME": str(data), "XDG_CONFIG_HOME": str(tmp_path / "config")}

    subprocess.run(command, env=variables, check=True, capture_output=True)
    entry = (data / "applications" / "aliquot.desktop").read_text(encoding="utf-8").splitlines()
    assert f'Exec="{tmp_path}/100%% Aliquot/aliquot-desktop" %f' in entry
    assert '<glob pattern="*.aliquot"/>' in (data / "mime" / "packages" / "aliquot.xml").read_text(encoding="utf-8")

    subprocess.run([*command, "--remove"], env=variables, check=True, capture_output=True)
    assert list(data.rglob("aliquot.*")) == []
