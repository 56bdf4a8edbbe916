"""Holds each rival to mobgpu's answer before it is timed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bench import mobgpu
from bench.problem import Array, Case, Problem
from bench.session import BenchError, Session

N = 10_007  # several tiles, with unequal groups and a ragged end
STEPS = 3
TOLERANCE = {64: 1e-11, 32: 1e-4}  # radians

# The map with period h and coupling εh follows the differential equation to first order in h.
SMALL_STEPS = 2000
RK4_TOLERANCE = 1e-3  # radians, for each unit of |ε|


def check_map(s: Session, name: str, case: Case, solve: Callable[[Case, int], Array]) -> None:
    small = replace(case, problem=Problem(case.problem.model, N))
    want = mobgpu.phases_after(s, small, STEPS)
    method = f"{STEPS} steps in float{case.precision}"
    compare(s, name, small, method, wrap(solve(small, STEPS) - want), TOLERANCE[case.precision])


def check_rk4(s: Session, model: str, solve: Callable[[Problem, int, float], Array]) -> None:
    p, h = Problem(model, N), 1 / SMALL_STEPS
    flags = f"--epsilon={p.epsilon * h}", f"--period={h}"
    want = mobgpu.phases_after(s, Case(p), SMALL_STEPS, *flags)
    method = f"to t = 1, against the map with step {h}; per unit of ε"
    difference = wrap(solve(p, SMALL_STEPS, h) - want) / abs(p.epsilon)
    compare(s, "RK4", Case(p), method, difference, RK4_TOLERANCE)


def wrap(angles: Array) -> Array:
    return angles - 2 * np.pi * np.rint(angles / (2 * np.pi))


def compare(s: Session, name: str, case: Case, method: str, difference: Array, tolerance: float) -> None:
    error = float(np.abs(difference).max())
    what = " ".join(case.labels().values())
    if not error <= tolerance:  # NaN fails too
        raise BenchError(f"{name} differs from mobgpu by {error:.2g} rad on {what}, above {tolerance}")
    s.checks.append({"rival": name, "case": what, "method": method, "error": error, "tolerance": tolerance})
