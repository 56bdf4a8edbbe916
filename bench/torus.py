"""A periodic lattice with mobgpu's default parameters, and a start that every program shares."""

import cmath
import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench.problem import Array

EPSILON, ALPHA, RANGE = 0.5, 0.8, 0.2
KAPPA = cmath.rect(EPSILON / 2, -ALPHA)


@dataclass(frozen=True)
class Torus:
    side: int
    axes: int

    def __str__(self) -> str:
        return f"{self.side}{'²' if self.axes == 2 else '³'}"

    @property
    def n(self) -> int:
        return int(self.side**self.axes)

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.side,) * self.axes

    @property
    def shape_flag(self) -> str:
        return "x".join(map(str, self.shape))

    @functools.cached_property
    def phases(self) -> Array:
        """Four spirals, flat, with some disorder so that no two rows or planes are alike."""
        cosine = np.cos(2 * np.pi * (np.arange(self.side) + 0.5) / self.side - np.pi)
        spirals = np.arctan2(cosine, cosine[:, None])
        phases: Array = (spirals + np.random.default_rng(1).uniform(-0.5, 0.5, self.shape)).ravel()
        return phases

    @functools.cached_property
    def spectrum(self) -> Array:
        """The transform of the disc or ball, which is real as that is symmetric."""
        index = np.arange(self.side)
        squares = np.minimum(index, self.side - index) ** 2
        inside = functools.reduce(np.add.outer, [squares] * self.axes) <= (RANGE * self.side) ** 2
        spectrum: Array = np.fft.fftn(inside / inside.sum()).real.copy()
        return spectrum

    def greatest_field(self, phases: Array) -> float:
        points = np.exp(1j * phases).reshape(self.shape)
        return float(np.abs(np.fft.ifftn(np.fft.fftn(points) * self.spectrum)).max())

    def save(self, folder: Path) -> Path:
        """Write the float64 file that rivals/lattice.c reads, unless it is there."""
        path = folder / f"{self.shape_flag}.problem"
        if not path.exists():
            header = [self.side, self.axes, KAPPA.real, KAPPA.imag]
            np.concatenate([header, self.phases, self.spectrum.ravel()]).tofile(path)
        return path
