"""Print the table of docs/licences.md from the installed packages' metadata: python packaging/licences.py"""

import tomllib
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement

# The field License holds either a name or the whole text.
_LONGEST_NAME = 80


def dependencies() -> list[Distribution]:
    """Every package that Aliquot needs to run on this system, directly or through another."""
    settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
    waiting, found = list(settings["project"]["dependencies"]), dict[str, Distribution]()
    while waiting:
        wanted = Requirement(waiting.pop())
        if wanted.marker is None or wanted.marker.evaluate({"extra": ""}):
            package = distribution(wanted.name)
            if package.name.lower() not in found:
                found[package.name.lower()] = package
                waiting += package.requires or ()
    return [found[name] for name in sorted(found)]


def licence(package: Distribution) -> str:
    metadata = package.metadata
    fields = (text for field in ("License-Expression", "License") for text in metadata.get_all(field, []))
    named = next((text for text in fields if len(text) <= _LONGEST_NAME and text != "UNKNOWN"), "")
    classifiers = (line for line in metadata.get_all("Classifier", []) if line.startswith("License ::"))
    return named or ", ".join(line.rpartition(" :: ")[2] for line in classifiers) or "not stated"


def table() -> str:
    rows = (f"| {package.name} | {package.version} | {licence(package)} |" for package in dependencies())
    return "\n".join(["| Package | Version | Licence |", "|---|---|---|", *rows])


if __name__ == "__main__":
    print(table())
