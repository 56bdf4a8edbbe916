"""How far each order and RK4 stray from the cosine ring's differential equation."""

import functools
import math

import numpy as np

from bench import checks, contenders, mobgpu
from bench.problem import COUPLING, Array, Case, Problem, continuous
from bench.session import Session

END = 10  # the time at which errors are taken
ORDERS = {"order 1": 1, "order 2": 2, "order 4": 4}
METHODS = ORDERS | {"RK4": 4}  # with the power of T in their errors


@functools.cache
def solve(s: Session, method: str, case: Case, period: float) -> Array:
    steps = round(END / period)
    if method == "RK4":
        return contenders.phases_of(s, contenders.rk4_program(s), case.problem, steps, COUPLING, period)
    return mobgpu.phases_after(s, case, steps, order=ORDERS[method], **continuous(period))


def error(s: Session, method: str, case: Case, period: float, fine: float) -> float:
    """Return the largest error of any phase, against RK4 with a fine step from the same start."""
    exact = solve(s, "RK4", Case(case.problem), fine)
    return float(np.abs(checks.wrap(solve(s, method, case, period) - exact)).max())


def ring(n: int, update: str = "atan2", precision: int = 64) -> Case:
    return Case(Problem("cosine", n), update, precision)


def period_for(target: float, errors: dict[float, float], order: int) -> float:
    """Return the T that meets a target: between measured ones by a power law, and below them by the order."""
    coarse, *finer = sorted(errors, reverse=True)
    if errors[coarse] <= target:
        return coarse
    for fine in finer:
        if errors[fine] <= target:
            slope = math.log(errors[coarse] / errors[fine]) / math.log(coarse / fine)
            return fine * math.pow(target / errors[fine], 1 / slope)
        coarse = fine
    return coarse * math.pow(target / errors[coarse], 1 / order)
