"""Holds each rival to mobgpu's answer before it is timed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bench import mobgpu
from bench.problem import Array, Case, Problem, continuous
from bench.session import BenchError, Session

N = 10_007  # several tiles, with unequal groups and a ragged end
STEPS = 3
TOLERANCE = {64: 1e-11, 32: 1e-4}  # radians

# RK4 and order 4 differ by a multiple of T⁴.
RK4_PERIOD, RK4_STEPS, RK4_TOLERANCE = 0.005, 200, 1e-10


def check_map(s: Session, name: str, case: Case, solve: Callable[[Case, int], Array]) -> None:
    small = replace(case, problem=Problem(case.problem.model, N))
    want = mobgpu.phases_after(s, small, STEPS)
    method = f"{STEPS} steps in float{case.precision}"
    compare(s, name, str(small), method, wrap(solve(small, STEPS) - want), TOLERANCE[case.precision])


def check_rk4(s: Session, solve: Callable[[Problem, int, float], Array]) -> None:
    case = Case(Problem("cosine", N))
    want = mobgpu.phases_after(s, case, RK4_STEPS, order=4, **continuous(RK4_PERIOD))
    method = f"{RK4_STEPS} steps of {RK4_PERIOD}, against order 4"
    difference = wrap(solve(case.problem, RK4_STEPS, RK4_PERIOD) - want)
    compare(s, "RK4", str(case), method, difference, RK4_TOLERANCE)


def wrap(angles: Array) -> Array:
    return angles - 2 * np.pi * np.rint(angles / (2 * np.pi))


def compare(s: Session, name: str, what: str, method: str, difference: Array, tolerance: float) -> None:
    error = float(np.abs(difference).max())
    if not error <= tolerance:  # NaN fails too
        raise BenchError(f"{name} differs from mobgpu by {error:.2g} on {what} ({method}), above {tolerance}")
    s.checks.append({"rival": name, "case": what, "method": method, "error": error, "tolerance": tolerance})
