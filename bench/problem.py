"""The four models with mobgpu's default parameters, and a start that every program shares."""

import cmath
import functools
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

EPSILON_AND_ALPHA = {
    "global": (1.0, math.pi / 4),
    "twogroup": (-0.15, math.pi / 2 - 0.025),
    "cosine": (-0.8, math.pi / 2 - 0.18),
    "square": (0.025, 2.71),
}
MODELS = list(EPSILON_AND_ALPHA)
RINGS = ["cosine", "square"]
UPDATES = ["atan2", "rational"]
PRECISIONS = [64, 32]
COUPLING = 1  # K, in continuous time


@dataclass(frozen=True)
class Problem:
    model: str
    n: int
    p: float = 0.6
    b: float = 0.995
    gamma: float = 0.05  # of the global model; the others have identical oscillators

    @property
    def epsilon(self) -> float:
        return EPSILON_AND_ALPHA[self.model][0]

    @property
    def alpha(self) -> float:
        return EPSILON_AND_ALPHA[self.model][1]

    @property
    def kappa(self) -> complex:
        return cmath.rect(self.epsilon / 2, -self.alpha)

    @property
    def n1(self) -> int:
        return self.n // 2

    @property
    def radius(self) -> int:
        return self.n * 13 // 100

    @property
    def spins(self) -> bool:
        return self.model == "global"

    @property
    def x(self) -> Array:
        return np.linspace(-np.pi, np.pi, self.n, endpoint=False)

    @functools.cached_property
    def phases(self) -> Array:
        """A bump of random phases, off centre so that no sum vanishes by symmetry."""
        bump = np.exp(-0.76 * (self.x - 0.5) ** 2)
        return np.random.default_rng(1).uniform(-3, 3, self.n) * bump

    @functools.cached_property
    def omega(self) -> Array:
        """Lorentzian quantiles."""
        return self.gamma * np.tan(self.x / 2 + np.pi / (2 * self.n)) * self.spins

    @functools.cached_property
    def spin(self) -> tuple[Array, Array]:
        return np.cos(self.omega), np.sin(self.omega)

    @functools.cached_property
    def position(self) -> tuple[Array, Array]:
        return np.cos(self.x), np.sin(self.x)

    def group(self, j: int) -> int:
        return int(self.model == "twogroup" and j >= self.n1)

    def edges(self, size: int) -> list[int]:
        """Return the edges of tiles of at most this size, none of which spans two groups."""
        split = self.n1 if self.model == "twogroup" else 0
        return [*range(0, split, size), *range(split, self.n, size), self.n]

    def save(self, folder: Path) -> Path:
        """Write the float64 file that rivals/problem.h reads, unless it is there."""
        path = folder / f"{self.model}-{self.n}.problem"
        if not path.exists():
            sizes = [MODELS.index(self.model), self.n, self.n1, self.radius]
            header = [*sizes, self.epsilon, self.alpha, self.p, self.b]
            np.concatenate([header, self.phases, self.omega]).tofile(path)
        return path


@dataclass(frozen=True)
class Case:
    """A problem and the arithmetic to solve it in."""

    problem: Problem
    update: str = "atan2"
    precision: int = 64

    def __str__(self) -> str:
        return " ".join(self.labels().values())

    def labels(self) -> dict[str, str]:
        return {"Model": self.problem.model, "Update": self.update, "Bits": str(self.precision)}


def continuous(period: float) -> dict[str, float]:
    """Return mobgpu's parameters for the differential equation, in steps of a period."""
    return {"coupling": COUPLING, "period": period}


def cases(n: int, models: list[str] = MODELS, precisions: list[int] = PRECISIONS) -> list[Case]:
    problems = [Problem(model, n) for model in models]
    return [Case(p, update, bits) for p in problems for update in UPDATES for bits in precisions]
