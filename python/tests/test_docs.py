"""The manual's Python runs."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples_in(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if examples_in(page)], ids=lambda page: page.name)
def test_examples_run(page, command, script, monkeypatch):
    """They may count on these folders, and fragments on the usual imports."""
    source = "".join(examples_in(page))
    Path("edges.csv").write_text("source,target\na,b\nb,c\n")
    folders = {
        "chimera": lambda: command("ring", n=1000, velocity=True, no_plots=True, out="chimera"),
        "run": lambda: command("network", graph="edges.csv", steps=9, no_plots=True, out="run"),
        "diagram": lambda: command("sweep", "global", n=20, steps=9, vary="epsilon=1,2", out="diagram"),
        "scan": lambda: command("sweep", "global", n=20, steps=9, vary="epsilon=1,2", out="scan"),
    }
    for name, write in folders.items():
        if f'"{name}' in source:
            write()
    if "import " not in source:
        source = "import json, numpy, pandas, scipy.sparse, numpy as np\n" + source
    monkeypatch.setenv("MPLBACKEND", "agg")
    script(source)
