"""Networks against C, scipy.sparse and NumPy, and the cost of an edge where there are hubs."""

import os
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from bench import checks, graph, mobgpu
from bench.contenders import RIVALS, build, rate_of, stepping_timer
from bench.problem import Array, Case, Problem
from bench.report import Result, comparison, power
from bench.rivals.with_matrix import Simulation
from bench.session import Session, run
from bench.timing import Timer, calibrated, race

CONNECTOME = 94
DEFAULTS = f"Identical oscillators, ε = {graph.EPSILON}, α = {graph.ALPHA}, and the ATAN2 update in float64."


def network(s: Session) -> list[Result]:
    s.versions |= {"Python": platform.python_version()} | {name: metadata.version(name) for name in ("NumPy", "SciPy")}
    return [against_rivals(s), with_hubs(s), dense(s)]


def timer(s: Session, n: int, edges: object) -> Timer:
    return mobgpu.timer(s, Case(Problem("network", n)), graph.PARAMETERS | {"graph": edges})


def save_matrix(s: Session, matrix: Any) -> Path:
    if isinstance(matrix, np.ndarray):
        np.save(path := s.scratch / "dense.npy", matrix)
    else:
        from scipy import sparse

        sparse.save_npz(path := s.scratch / "sparse.npz", matrix)
    return path


def check(s: Session, name: str, matrix: Any, phases: Array) -> None:
    np.save(start := s.scratch / "start.npy", graph.start(len(phases)))
    flags = graph.PARAMETERS | {"graph": save_matrix(s, matrix), "init_file": start, "steps": checks.STEPS}
    difference = checks.wrap(phases - mobgpu.final_phases(s, "network", **flags))
    method = f"{checks.STEPS} steps in float64, on a graph"
    checks.compare(s, name, f"{len(phases)} nodes", method, difference, checks.TOLERANCE[64])


def check_python(s: Session, name: str, matrix: Any) -> None:
    simulation = Simulation(matrix, graph.start(matrix.shape[0]))
    simulation.advance(checks.STEPS)
    check(s, name, matrix, simulation.phi)


def against_rivals(s: Session) -> Result:
    n, program = s.scale.n, build(s, RIVALS / "network.c", "native")
    small, large = graph.erdos_renyi(checks.N), graph.erdos_renyi(n)
    run(program, graph.save(small, s.scratch), checks.STEPS, s.scratch / "phases")
    check(s, "C", small, np.fromfile(s.scratch / "phases"))
    check_python(s, "scipy.sparse", small)
    path = graph.save(large, s.scratch)
    timers = {
        "mobgpu": timer(s, n, f"er:{graph.DEGREE}"),
        "C": calibrated(lambda k: rate_of(program, path, k, os.devnull), n, s.scale.seconds),
        "scipy.sparse": stepping_timer(s, Simulation(large, graph.start(n)).advance, n),
    }
    if s.network_baseline:
        baseline = build(s, s.network_baseline, "native")
        timers["baseline"] = calibrated(lambda k: rate_of(baseline, n, graph.DEGREE, k), n, s.scale.seconds)
    rows = race([({"Graph": f"er:{graph.DEGREE}, N = {power(n)}"}, timers)], s.scale.rounds)
    return comparison("Networks", f"{DEFAULTS} SciPy uses one core.", rows)


def with_hubs(s: Session) -> Result:
    timers = {name: timer(s, s.scale.n, name) for name in (f"er:{graph.DEGREE}", f"ba:{graph.DEGREE // 2}")}
    rows = race([({"N": power(s.scale.n)}, timers)], s.scale.rounds)
    return comparison("Hubs", f"{DEFAULTS} Both graphs have as many edges.", rows, "Time per edge, {1} / {0}")


def dense(s: Session) -> Result:
    matrix = graph.connectome(CONNECTOME)
    check_python(s, "NumPy", matrix)
    rival = Simulation(matrix, graph.start(CONNECTOME))
    timers = {
        "mobgpu": timer(s, CONNECTOME, save_matrix(s, matrix)),
        "NumPy": stepping_timer(s, rival.advance, CONNECTOME),
        "its product alone": stepping_timer(s, rival.multiply, CONNECTOME),
    }
    rows = race([({"Nodes": str(CONNECTOME)}, timers)], s.scale.rounds)
    return comparison("A dense matrix", DEFAULTS, rows)
