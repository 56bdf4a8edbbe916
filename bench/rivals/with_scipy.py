"""The map on a lattice: SciPy's FFT on all cores, and NumPy's kick in blocks that stay in the cache."""

import os

import numpy as np
from scipy import fft

from bench.problem import Array
from bench.rivals.formulas import gain, tangent
from bench.rivals.with_numpy import BLOCK
from bench.torus import KAPPA, Torus


class Simulation:
    def __init__(self, torus: Torus, precision: int) -> None:
        real = np.dtype(f"float{precision}")
        self.spectrum = torus.spectrum.astype(real)
        self.phi = torus.phases.astype(real)
        self.c, self.s = np.cos(self.phi), np.sin(self.phi)
        self.z = (self.c + 1j * self.s).reshape(torus.shape)
        self.workers = len(os.sched_getaffinity(0))

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            transform = fft.fftn(self.z, overwrite_x=True, workers=self.workers)
            transform *= self.spectrum
            field = fft.ifftn(transform, overwrite_x=True, workers=self.workers).ravel()
            for at in range(0, field.size, BLOCK):
                u, phi, c, s = (a[at : at + BLOCK] for a in (field, self.phi, self.c, self.s))
                u *= KAPPA
                phi += 2 * np.arctan(tangent(c, s, *gain(u.real, u.imag)))
                phi -= 2 * np.pi * np.rint(phi * (0.5 / np.pi))
                u.real, u.imag = np.cos(phi, out=c), np.sin(phi, out=s)
            self.z = field.reshape(self.z.shape)

    def phases(self) -> Array:
        return self.phi.astype(np.float64)
