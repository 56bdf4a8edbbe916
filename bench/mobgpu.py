"""Runs mobgpu on the CPU, for its speed and for its answers."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from bench.problem import RINGS, Array, Case
from bench.session import Session, run
from bench.timing import Timer


def spell(flags: Mapping[str, object]) -> list[str]:
    """Return flags as words. One whose value is True takes none."""
    names = {f"--{name.replace('_', '-')}": value for name, value in flags.items()}
    return [name if value is True else f"{name}={value}" for name, value in names.items()]


def bench(program: Path, *words: str, **flags: object) -> Any:
    """Return the report of `mobgpu bench`."""
    return json.loads(run(program, "bench", "--backend=cpu", "--json", *words, *spell(flags)))


def timer(
    s: Session,
    case: Case,
    parameters: Mapping[str, object] | None = None,
    program: Path | None = None,
    **flags: object,
) -> Timer:
    p = case.problem
    flags |= {"model": p.model, "n": p.n, "update": case.update, "precision": case.precision}
    flags |= {"repeats": 1, "seconds": s.scale.seconds, "no_bandwidth": True}
    words = [f"--set={name}={value}" for name, value in (parameters or {}).items()]
    return lambda: float(bench(program or s.mobgpu, *words, **flags)["rows"][0]["updates_per_second"])


def phases_after(s: Session, case: Case, steps: int, **flags: object) -> Array:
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
        *spell(flags),
    )
    phases: Array = np.load(out / "phases.npy")
    return phases


def final_phases(s: Session, command: str, **flags: object) -> Array:
    """Run with mobgpu's own defaults for the other parameters, and return the final phases, flat."""
    out = s.scratch / "run"
    run(s.mobgpu, command, *spell(flags | {"backend": "cpu", "out": out, "force": True, "no_plots": True}))
    phases: Array = np.load(out / "phases.npy").ravel()
    return phases


def devices(s: Session, program: Path | None = None) -> Any:
    return json.loads(run(program or s.mobgpu, "devices", "--json"))
