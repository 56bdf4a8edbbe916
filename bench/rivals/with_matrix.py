"""The map on a graph: a matrix product, by scipy.sparse or by NumPy, and then NumPy's kick."""

from typing import Any

import numpy as np

from bench.graph import KAPPA
from bench.problem import Array
from bench.rivals.formulas import gain, tangent
from bench.rivals.with_numpy import BLOCK


class Simulation:
    def __init__(self, matrix: Any, phases: Array) -> None:
        self.matrix = matrix / abs(matrix).sum(axis=1).mean()
        self.phi = phases.copy()
        self.points = np.stack([np.cos(phases), np.sin(phases)], axis=1)

    def product(self) -> Array:
        """Take both parts of the points through the real matrix at once."""
        field: Array = self.matrix @ self.points
        return field

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            field = self.product().view(complex).ravel()
            for at in range(0, field.size, BLOCK):
                u, phi, z = (a[at : at + BLOCK] for a in (field, self.phi, self.points))
                u *= KAPPA
                phi += 2 * np.arctan(tangent(z[:, 0], z[:, 1], *gain(u.real, u.imag)))
                z[:, 0], z[:, 1] = np.cos(phi), np.sin(phi)

    def multiply(self, times: int) -> None:
        for _ in range(times):
            self.product()
