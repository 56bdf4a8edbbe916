"""Builds each rival, checks its answer, and returns a timer for it."""

import functools
import importlib
import math
import os
import platform
import shlex
import tempfile
import time
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

import numpy as np

from bench import checks
from bench.problem import COUPLING, Array, Case, Problem
from bench.session import BenchError, Session, run
from bench.timing import Timer, calibrated

RIVALS = Path(__file__).parent / "rivals"
LIBRARIES = ["NumPy", "Numba", "JAX"]
CC = shlex.split(os.environ.get("CC", "gcc"))

WIDE = ["-mprefer-vector-width=512"] if platform.machine() == "x86_64" else []
FLAGS = {
    "native": ["-O3", "-march=native", *WIDE, "-ffast-math", "-fopenmp"],
    "avx2": ["-O3", "-march=x86-64-v3", "-mtune=native", "-ffast-math", "-fopenmp"],
}


@functools.cache
def build(s: Session, source: Path, isa: str, *switches: str, libraries: tuple[str, ...] = ()) -> Path:
    program = Path(tempfile.mkdtemp(dir=s.scratch)) / source.stem  # baselines may share a rival's name
    run(*CC, *FLAGS[isa], *switches, source, "-o", program, *libraries, "-lm")
    version = run(*CC, "--version").splitlines()[0]
    s.versions[f"C, {isa}"] = f"{version}, `{' '.join(FLAGS[isa])}`"
    return program


def build_map(s: Session, source: Path, case: Case, isa: str) -> Path:
    switches = ["-DRATIONAL"] * (case.update == "rational") + ["-DF32"] * (case.precision == 32)
    return build(s, source, isa, *switches)


def rate_of(*command: object) -> float:
    """Run an OpenMP program that prints its updates per second first, with its threads pinned."""
    printed = run(*command, env={"OMP_PROC_BIND": "true", **os.environ})
    try:
        rate = float(printed.split()[0])
    except (IndexError, ValueError):
        rate = math.nan
    if not 0 < rate < math.inf:
        raise BenchError(f"{command[0]} printed {printed!r}: expected its updates per second")
    return rate


def phases_of(s: Session, program: Path, p: Problem, steps: int, *more: object) -> Array:
    run(program, p.save(s.scratch), steps, s.scratch / "phases", *more)
    return np.fromfile(s.scratch / "phases")


def timer_of(s: Session, program: Path, p: Problem, *more: object) -> Timer:
    path = p.save(s.scratch)
    return calibrated(lambda k: rate_of(program, path, k, os.devnull, *more), p.n, s.scale.seconds)


def c(s: Session, case: Case, isa: str = "native") -> Timer:
    program = build_map(s, RIVALS / "map.c", case, isa)
    checks.check_map(s, "C", case, lambda small, k: phases_of(s, program, small.problem, k))
    return timer_of(s, program, case.problem)


def c_programs(s: Session, case: Case, isa: str = "native") -> dict[str, Timer]:
    """Return our own C, and the baseline if there is one. That takes no start, so is unchecked."""
    timers, p = {"C": c(s, case, isa)}, case.problem
    if s.baseline:
        program = build_map(s, s.baseline, case, isa)
        timers["baseline"] = calibrated(lambda k: rate_of(program, p.model, p.n, k), p.n, s.scale.seconds)
    return timers


@functools.cache
def rk4_program(s: Session) -> Path:
    program = build(s, RIVALS / "rk4.c", "native")
    checks.check_rk4(s, lambda p, steps, period: phases_of(s, program, p, steps, COUPLING, period))
    return program


def rk4_programs(s: Session, p: Problem, period: float) -> dict[str, Timer]:
    """Return our own RK4, and the unchecked baseline if there is one."""
    timers = {"RK4": timer_of(s, rk4_program(s), p, COUPLING, period)}
    if s.rk4_baseline:
        program = build(s, s.rk4_baseline, "native")
        timers["baseline"] = calibrated(lambda k: rate_of(program, p.n, k, period), p.n, s.scale.seconds)
    return timers


def library(s: Session, name: str, case: Case) -> Timer:
    simulation = importlib.import_module(f"bench.rivals.with_{name.lower()}").Simulation
    s.versions |= {"Python": platform.python_version(), name: metadata.version(name)}
    rational = case.update == "rational"

    def solve(small: Case, steps: int) -> Array:
        checked = simulation(small.problem, rational)
        checked.advance(steps)
        return np.asarray(checked.phases())

    checks.check_map(s, name, case, solve)
    timed = simulation(case.problem, rational)
    timed.advance(1)  # compiles
    return stepping_timer(s, timed.advance, case.problem.n)


def stepping_timer(s: Session, advance: Callable[[int], None], n: int) -> Timer:
    def rate(steps: int) -> float:
        start = time.perf_counter()
        advance(steps)
        return n * steps / (time.perf_counter() - start)

    return calibrated(rate, n, s.scale.seconds)
