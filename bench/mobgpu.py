"""Runs mobgpu on the CPU, for its speed and for its answers."""

import json
from typing import Any

import numpy as np

from bench.problem import RINGS, Array, Case
from bench.session import Session, run
from bench.timing import Timer


def bench(s: Session, **flags: object) -> Any:
    """Return the report of `mobgpu bench`. A flag whose value is True takes none."""
    names = {f"--{name.replace('_', '-')}": value for name, value in flags.items()}
    words = [name if value is True else f"{name}={value}" for name, value in names.items()]
    return json.loads(run(s.mobgpu, "bench", "--backend=cpu", "--json", *words))


def timer(s: Session, case: Case, **flags: object) -> Timer:
    p = case.problem
    flags |= {"model": p.model, "n": p.n, "update": case.update, "precision": case.precision}
    flags |= {"repeats": 1, "seconds": s.scale.seconds, "no_bandwidth": True}
    return lambda: float(bench(s, **flags)["rows"][0]["updates_per_second"])


def phases_after(s: Session, case: Case, steps: int, *flags: str) -> Array:
    """Step from the problem's start, with mobgpu's own defaults for the parameters."""
    p, start, omega, out = case.problem, *(s.scratch / name for name in ("start.npy", "omega.npy", "run"))
    np.save(start, p.phases)
    np.save(omega, p.omega)
    run(
        s.mobgpu,
        *(["ring", "--kernel", p.model] if p.model in RINGS else [p.model]),
        *(["--omega-file", omega] if p.spins else []),
        *["--init-file", start, "--steps", steps, "--update", case.update],
        *["--precision", case.precision, "--backend=cpu", "--out", out, "--force", "--no-plots"],
        *flags,
    )
    phases: Array = np.load(out / "phases.npy")
    return phases


def devices(s: Session) -> Any:
    return json.loads(run(s.mobgpu, "devices", "--json"))
