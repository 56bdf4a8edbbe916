"""What it costs to step from Python."""

import importlib.util
import platform
import time
from functools import partial
from typing import TYPE_CHECKING

from bench.instruments import summary
from bench.report import Result, comparison, power
from bench.session import BenchError, Session, Skipped
from bench.timing import calibrated, choose_steps, race

if TYPE_CHECKING:
    from mobgpu import Simulation

LONGER = 4  # so that a run is many times the few milliseconds in which its threads wake
MORE_ROUNDS = 5  # as the differences are far below the spread of one timing


def ring(n: int) -> "Simulation":
    from mobgpu import Simulation

    return Simulation("ring", n=n, backend="cpu")


def rate(n: int, steps: int, *, singly: bool = False) -> float:
    with ring(n) as sim:
        start = time.perf_counter()
        for length in [1] * steps if singly else [steps]:
            sim.run(length)
        return n * steps / (time.perf_counter() - start)


def check(s: Session) -> None:
    with ring(s.scale.n) as sim:
        sim.run(3)
        if sim.state_sha256 != summary(s, "ring", n=sim.n, steps=3)["state_sha256"]:
            raise BenchError("the Python package and the command differ after three steps: build both again")


def python(s: Session) -> list[Result]:
    if not importlib.util.find_spec("mobgpu"):
        raise Skipped("the Python package is not installed")
    check(s)
    s.versions["Python"] = platform.python_version()
    n, small, seconds, rounds = s.scale.n, s.scale.n // 10, s.scale.seconds, MORE_ROUNDS * s.scale.rounds
    steps = choose_steps(partial(rate, n), n, LONGER * seconds)
    whole = {
        "Python": lambda: rate(n, steps),
        "command": lambda: float(summary(s, "ring", n=n, steps=steps)["updates_per_second"]),
    }
    loop = {
        "run(1)": calibrated(partial(rate, small, singly=True), small, seconds),
        "one run": calibrated(partial(rate, small), small, seconds),
    }
    note = f"The cosine ring, in {rounds} rounds. Python's times are those of its whole calls."
    return [
        comparison("Python against the command", note, race([({"N": power(n)}, whole)], rounds)),
        comparison("A loop in Python", note, race([({"N": power(small)}, loop)], rounds)),
    ]
