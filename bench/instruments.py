"""What instruments cost, and what a large run spends outside its steps."""

import json
import time
from statistics import median
from typing import Any

from bench.mobgpu import spell
from bench.report import Result, comparison, power
from bench.session import QUICK, Session, run
from bench.timing import Timer, race

COST = "Time per step, {1} / {0}"
VECTORS = {"plain": 0, "K = 4": 4}
SMALL = 256
NEVER = "r>1"


def summary(s: Session, command: str, **flags: object) -> Any:
    return json.loads(run(s.mobgpu, command, "--backend=cpu", "--json", *spell(flags)))


def timer(s: Session, command: str, n: int, steps: int, **flags: object) -> Timer:
    """Time a whole process, as instruments do some work outside what it counts as stepping."""

    def rate() -> float:
        start = time.perf_counter()
        summary(s, command, n=n, steps=steps, **flags)
        return n * steps / (time.perf_counter() - start)

    return rate


def instruments(s: Session) -> list[Result]:
    n, steps = s.scale.n, 20 if s.scale is QUICK else 2000
    exponents = [
        ({"Model": name}, {label: timer(s, name, n, steps, lyapunov=k) for label, k in VECTORS.items()})
        for name in ("global", "ring")
    ]
    watching = []
    for size in (SMALL, n // 30, n):
        length = steps * n // (size + 4 * SMALL)
        timers = {"plain": timer(s, "ring", size, length), "watched": timer(s, "ring", size, length, stop_when=NEVER)}
        watching.append(({"N": power(size)}, timers))
    return [
        comparison("Lyapunov exponents", f"N = {power(n)}, for {steps} steps.", race(exponents, s.scale.rounds), COST),
        comparison("A condition", "The cosine ring.", race(watching, s.scale.rounds), COST),
    ]


def set_up(s: Session) -> list[Result]:
    steps, costs = 10, []
    for _ in range(s.scale.rounds):
        start = time.perf_counter()
        stepping = summary(s, "ring", n=s.scale.huge, steps=steps)["seconds"]
        costs.append((time.perf_counter() - start - stepping) / (stepping / steps))
    text = (
        f"All that `mobgpu ring` does at N = {power(s.scale.huge)} besides stepping costs as much as "
        f"{median(costs):.1f} steps ({min(costs):.1f}–{max(costs):.1f})."
    )
    return [Result("Set-up and summary", text, {"steps": costs})]
