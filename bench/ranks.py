"""Two MPI ranks of one thread, against one process of two threads."""

import functools
import json
import os
import sys
from pathlib import Path
from typing import Any

from bench import mobgpu
from bench.report import Result, comparison, power, table
from bench.session import BenchError, Session, Skipped, run
from bench.timing import choose_steps, race

RANKS, THREADS = "2 ranks", "2 threads"
IDLE_N = 8192  # so few oscillators that a process holds little but its code and MPI's buffers
# Containers often have no user but root, which Open MPI accepts only with these.
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def simulate(s: Session, layout: str, n: int, steps: int) -> Any:
    """Return the summary of a cosine ring, with each process's peak memory under "peaks"."""
    peaks = s.scratch / "peaks"
    peaks.write_text("")
    watch = [sys.executable, "-S", Path(__file__).with_name("peak.py"), peaks]
    ring = ["ring", "--n", n, "--steps", steps, "--backend=cpu", "--json"]
    if layout == RANKS:
        env = {**os.environ, **(AS_ROOT if os.geteuid() == 0 else {})}
        printed = run(*s.mpirun, "-n", 2, *watch, s.mobgpu_mpi, *ring, "--threads=1", env=env)
    else:
        printed = run(*watch, s.mobgpu, *ring, "--threads=2")
    summary = json.loads(printed.splitlines()[0])
    return summary | {"peaks": sorted(int(line) for line in peaks.read_text().split())}


def mpi(s: Session) -> list[Result]:
    if s.mobgpu_mpi is None:
        raise Skipped("there is no MPI here (Debian: openmpi-bin and libopenmpi-dev)")
    if mobgpu.devices(s)["cpu"]["cores"] < 2:
        raise Skipped("two ranks need two cores")
    s.versions["MPI"] = run(*s.mpirun, "--version").splitlines()[0]
    n, seconds = s.scale.large, 4 * s.scale.seconds  # these runs have no warm-up
    steps = choose_steps(lambda k: simulate(s, THREADS, n, k)["updates_per_second"], n, seconds)
    runs: dict[str, list[Any]] = {RANKS: [], THREADS: []}

    def timer(layout: str) -> float:
        runs[layout].append(simulate(s, layout, n, steps))
        return float(runs[layout][-1]["updates_per_second"])

    timers = {layout: functools.partial(timer, layout) for layout in runs}
    rows = race([({"N": power(n)}, {**timers})], s.scale.rounds)
    if len({summary["state_sha256"] for summaries in runs.values() for summary in summaries}) > 1:
        raise BenchError("two ranks and two threads ended in different states")
    note = "The cosine ring, with the ATAN2 update in float64. Every run ended in the same state."
    return [comparison("MPI ranks", note, rows), memory(s, runs)]


def memory(s: Session, runs: dict[str, list[Any]]) -> Result:
    peak = {layout: max(summary["peaks"] for summary in runs[layout]) for layout in runs}
    idle = {layout: max(simulate(s, layout, IDLE_N, 1)["peaks"]) for layout in runs}
    rows = [
        {
            "Process": "one of 2 ranks" if layout == RANKS else "one with 2 threads",
            "Peak, MB": f"{size / 1e6:.1f}",
            "Share": f"{size / peak[THREADS][0]:.0%}",
            "Above idle, MB": f"{(size - idle[layout]) / 1e6:.1f}",
        }
        for layout in runs
        for size in peak[layout]
    ]
    note = f"Peak resident memory in those runs. Idle is the same command with N = {IDLE_N:,}."
    data = {"peak_bytes": peak, "idle_bytes": idle}
    return Result("Memory of MPI ranks", f"{note}\n\n{table(rows, 1)}", data)
