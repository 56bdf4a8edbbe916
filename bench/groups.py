"""Many groups with a full matrix, against twogroup."""

from pathlib import Path

import numpy as np

from bench import mobgpu
from bench.problem import PRECISIONS, UPDATES, Case, Problem
from bench.report import Result, comparison, power
from bench.session import Session
from bench.timing import race

COUNTS = [100, 1024]
GAMMAS = [0.0, 0.05]
LARGEST_LAG = 0.1


def groups(s: Session) -> list[Result]:
    return [against_twogroup(s, count) for count in COUNTS]


def save_tables(s: Session, count: int) -> dict[str, Path]:
    """Write a matrix whose rows sum to 1, as twogroup's do, and lags too small to weaken the field."""
    random = np.random.default_rng(count)
    weights = random.uniform(0.5, 1.5, (count, count))
    paths = {name: s.scratch / f"{name}-{count}.npy" for name in ("matrix", "lags")}
    np.save(paths["matrix"], weights / weights.sum(axis=1, keepdims=True))
    np.save(paths["lags"], random.uniform(-LARGEST_LAG, LARGEST_LAG, (count, count)))
    return paths


def against_twogroup(s: Session, count: int) -> Result:
    two, many, tables = Problem("twogroup", s.scale.n), Problem("groups", s.scale.n), save_tables(s, count)
    shared = {"epsilon": two.epsilon, "alpha": two.alpha, "init": "sync", "sampling": "random"}
    entries = [
        (
            {"γ": f"{gamma:g}", "Update": update, "Bits": str(bits)},
            {
                "groups": mobgpu.timer(s, Case(many, update, bits), shared | {"gamma": gamma} | tables),
                "twogroup": mobgpu.timer(s, Case(two, update, bits), shared | {"gamma": gamma}),
            },
        )
        for gamma in GAMMAS
        for update in UPDATES
        for bits in PRECISIONS
    ]
    note = (
        f"N = {power(s.scale.n)}, with a full matrix and lags. Both models have twogroup's ε and α, the "
        "same Lorentzian frequencies of half width γ, rows that sum to 1 and a synchronised start."
    )
    return comparison(f"{count:,} groups", note, race(entries, s.scale.rounds))
