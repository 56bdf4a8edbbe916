import json
import subprocess
import sys
import sysconfig
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def program() -> Path:
    """The command that was installed with the package."""
    return Path(sysconfig.get_path("scripts"), "mobgpu")


@pytest.fixture
def command(program: Path) -> Callable[..., Any]:
    """Run the command with keywords for its flags, and return what --json prints."""

    def run(*words: str, **keywords: object) -> Any:
        names = {"--" + name.rstrip("_").replace("_", "-"): value for name, value in keywords.items()}
        flags = [name if value is True else f"{name}={value}" for name, value in names.items()]
        done = subprocess.run([program, *words, *flags, "--json"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def script() -> Callable[[str], str]:
    """Run a script in an interpreter of its own, which must end well and not hang, and return its output."""

    def run(source: str) -> str:
        Path("script.py").write_text(textwrap.dedent(source), encoding="utf-8")
        done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
