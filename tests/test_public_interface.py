"""What docs/programs.md promises."""

import re
import subprocess
import sys
from pathlib import Path

import pricing

ROOT = Path(__file__).parents[1]


def test_the_public_names():
    assert sorted(dir(pricing)) == ["AliquotError", "Book", "Valuation", "read_book", "value"]


def test_the_manuals_example_runs_without_qt():
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "programs.md").read_text("utf-8"), re.DOTALL)[1]
    program = example + "import sys; assert 'PySide6' not in sys.modules"
    shown = subprocess.run([sys.executable, "-X", "utf8", "-c", program], cwd=ROOT, capture_output=True, check=True)
    assert "Annex 16(2), (3)" in shown.stdout.decode()


def test_every_link_in_the_manual_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
