"""Times contenders in interleaved rounds, so that a drift in the machine touches all alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from bench.session import notice

# A timer takes one measurement, in updates per second.
Timer = Callable[[], float]


@dataclass
class Row:
    labels: dict[str, str]
    samples: dict[str, list[float]]  # by contender, one for each round


def choose_steps(rate: Callable[[int], float], n: int, seconds: float) -> int:
    """Return the number of steps that last about so long, given the rate over any number."""
    steps = 1
    while (taken := n * steps / rate(steps)) < seconds / 8:
        steps *= 8
    # Once more, since the first steps are the slowest, and a single timing may be upset.
    taken = min(taken, n * steps / rate(steps))
    return max(2, math.ceil(steps * seconds / taken))


def calibrated(rate: Callable[[int], float], n: int, seconds: float) -> Timer:
    steps = choose_steps(rate, n, seconds)
    return lambda: rate(steps)


def race(entries: list[tuple[dict[str, str], dict[str, Timer]]], rounds: int) -> list[Row]:
    """Time each row's contenders back to back, with another going first in each round."""
    rows = [Row(labels, {name: [] for name in timers}) for labels, timers in entries]
    for number in range(rounds):
        notice(f"  round {number + 1} of {rounds}")
        for row, (_, timers) in zip(rows, entries, strict=True):
            names = list(timers)
            first = number % len(names)
            for name in names[first:] + names[:first]:
                row.samples[name].append(timers[name]())
    return rows
