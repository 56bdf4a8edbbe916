"""The comparisons of speed within one process."""

from typing import Any

from bench import contenders, mobgpu
from bench.problem import RINGS, Case, Problem, cases
from bench.report import Result, comparison, power
from bench.session import Session, Skipped
from bench.timing import Timer, race

TINY = 256
NOISE = 0.01
RING = "The cosine ring, with the ATAN2 update in float64."


def against_c(s: Session) -> list[Result]:
    entries = []
    for case in cases(s.scale.n):
        timers = {"mobgpu": mobgpu.timer(s, case), **contenders.c_programs(s, case)}
        if s.against:
            timers["other"] = mobgpu.timer(s, case, program=s.against)
        entries.append((case.labels(), timers))
    note = f"N = {power(s.scale.n)}, on all cores."
    if s.against:
        note += f" The other is mobgpu {mobgpu.devices(s, s.against)['mobgpu']}."
    return [comparison("Against OpenMP C", note, race(entries, s.scale.rounds))]


def rivals(s: Session) -> list[Result]:
    note = f"N = {power(s.scale.n)}. NumPy uses one core, and the others may use all."
    entries = []
    for case in cases(s.scale.n, precisions=[64]):
        timers = {"mobgpu": mobgpu.timer(s, case), "C": contenders.c(s, case)}
        timers |= {name: contenders.library(s, name, case) for name in contenders.LIBRARIES}
        entries.append((case.labels(), timers))
    return [comparison("Against other tools", note, race(entries, s.scale.rounds))]


def avx2(s: Session) -> list[Result]:
    if "avx2" not in mobgpu.devices(s)["cpu"]["isas"]:
        raise Skipped("this processor has no AVX2")
    entries = []
    for case in cases(s.scale.n, RINGS):
        ours = mobgpu.timer(s, case, isa="avx2")
        entries.append((case.labels(), {"mobgpu": ours, **contenders.c_programs(s, case, "avx2")}))
    note = f"N = {power(s.scale.n)}: `--isa avx2`, against C built without AVX-512."
    return [comparison("With AVX2 alone", note, race(entries, s.scale.rounds))]


def scaling(s: Session) -> list[Result]:
    def ring(n: int, **flags: Any) -> Timer:
        return mobgpu.timer(s, Case(Problem("cosine", n)), **flags)

    def compare(title: str, size: str, timers: dict[str, Timer], heading: str = "{0} / {1}") -> Result:
        return comparison(title, RING, race([({"N": size}, timers)], s.scale.rounds), heading)

    n, large, huge = s.scale.n, s.scale.large, s.scale.huge
    threads = {"2 threads": ring(n, threads=2), "1 thread": ring(n, threads=1)}
    tiny = {"default": ring(TINY), "1 thread": ring(TINY, threads=1)}
    tiny |= contenders.c_programs(s, Case(Problem("cosine", TINY)))
    sizes = {power(large): ring(large), power(huge): ring(huge)}
    return [
        compare("Threads", power(n), threads),
        compare("Small N", str(TINY), tiny),
        compare("Large N", " and ".join(sizes), sizes, "Time per update, {1} / {0}"),
    ]


def noise(s: Session) -> list[Result]:
    entries = [
        (case.labels(), {"noiseless": mobgpu.timer(s, case), "noisy": mobgpu.timer(s, case, noise=NOISE)})
        for case in cases(s.scale.n)
    ]
    note = f"N = {power(s.scale.n)}, with and without `--noise {NOISE}`."
    rows = race(entries, s.scale.rounds)
    return [comparison("The cost of noise", note, rows, "Time per step, {1} / {0}")]
