"""The settings of one run, and how it starts other programs."""

import shlex
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


class BenchError(Exception):
    """A failure that needs no traceback."""


class Skipped(Exception):
    """A section cannot run on this machine."""


@dataclass(frozen=True)
class Scale:
    rounds: int
    seconds: float  # of one timing
    n: int
    large: int
    huge: int
    periods: tuple[float, ...]  # the steps T at which orders are compared
    lattices: tuple[tuple[int, int], ...]  # side and axes: a binary square, a decimal one and a cube


PERIODS = 1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01, 0.001
LATTICES, TINY_LATTICES = ((1024, 2), (1000, 2), (128, 3)), ((128, 2), (100, 2), (16, 3))
FULL = Scale(rounds=5, seconds=0.3, n=10**6, large=10**7, huge=10**8, periods=PERIODS, lattices=LATTICES)
QUICK = Scale(
    rounds=2, seconds=0.005, n=10**4, large=3 * 10**4, huge=10**5, periods=PERIODS[:4], lattices=TINY_LATTICES
)


@dataclass(eq=False)
class Session:
    scale: Scale
    mobgpu: Path
    mobgpu_mpi: Path | None
    mpirun: list[str]
    against: Path | None  # another build of mobgpu
    baseline: Path | None
    rk4_baseline: Path | None
    lattice_baseline: Path | None
    network_baseline: Path | None
    out: Path
    scratch: Path
    versions: dict[str, str] = field(default_factory=dict)  # of all that took part
    checks: list[dict[str, Any]] = field(default_factory=list)


def notice(text: str) -> None:
    print(f"bench: {text}", file=sys.stderr, flush=True)


def run(*command: object, env: Mapping[str, str] | None = None) -> str:
    """Run a program to its end, and return what it printed."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, env=env)
    except OSError as error:
        raise BenchError(f"cannot start {words[0]}: {error.strerror}") from error
    if done.returncode:
        raise BenchError(f"`{shlex.join(words)}` ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout
