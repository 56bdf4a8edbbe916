"""The map in NumPy, a block at a time so that temporaries stay in the cache.

NumPy's ufuncs use one thread. Nothing here calls BLAS.
"""

import numpy as np

from bench.problem import Array, Problem
from bench.rivals.formulas import Point, Value, drives, gain, reflect, rotate, tangent

BLOCK = 8192


class Simulation:
    def __init__(self, problem: Problem, rational: bool) -> None:
        self.p, self.rational = problem, rational
        self.phi = problem.phases.copy()
        self.c, self.s = np.cos(self.phi), np.sin(self.phi)
        edges = problem.edges(BLOCK)
        self.blocks = [slice(*pair) for pair in zip(edges[:-1], edges[1:], strict=True)]
        self.running = np.empty(problem.n + 2 * problem.radius + 1, complex)
        self.sums = np.zeros(3, complex)
        for block in self.blocks:
            self.add_sums(block)

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            v = drives(self.p, self.sums)
            self.sums[:] = 0
            if self.p.model == "square":
                self.accumulate()
            for block in self.blocks:
                self.move(block, *self.kick(block, v))
                self.add_sums(block)

    def phases(self) -> Array:
        return np.arctan2(self.s, self.c) if self.rational else self.phi

    def accumulate(self) -> None:
        """Take running sums of z round the ring, whose differences are the windows."""
        radius, z = self.p.radius, self.running
        ring = z[radius + 1 :][: self.p.n]
        ring.real, ring.imag = self.c, self.s
        z[: radius + 1], z[radius + 1 + self.p.n :] = ring[-radius - 1 :], ring[:radius]
        np.cumsum(z, out=z)

    def kick(self, block: slice, v: list[Value]) -> Point:
        p = self.p
        if p.model == "cosine":
            cos, sin = p.position[0][block], p.position[1][block]
            vx = v[0].real + v[1].real * cos + v[2].real * sin
            vy = v[0].imag + v[1].imag * cos + v[2].imag * sin
        elif p.model == "square":
            width = 2 * p.radius + 1
            drive = (self.running[width:][block] - self.running[block]) * (p.kappa / width)
            vx, vy = drive.real, drive.imag
        else:
            drive = v[p.group(block.start)]
            return gain(drive.real, drive.imag)
        length = np.sqrt(vx * vx + vy * vy + 1e-300)  # fewer passes than Lambert's fraction
        g = np.tanh(length) / length
        return g * vx, g * vy

    def move(self, block: slice, qx: Value, qy: Value) -> None:
        p, c, s = self.p, self.c[block], self.s[block]
        if self.rational:
            z = reflect(c, s, qx, qy)
            c[:], s[:] = rotate(*z, p.spin[0][block], p.spin[1][block]) if p.spins else z
            return
        phi = self.phi[block]
        phi += 2 * np.arctan(tangent(c, s, qx, qy))
        if p.spins:
            phi += p.omega[block]
        phi -= 2 * np.pi * np.rint(phi * (0.5 / np.pi))
        np.cos(phi, out=c)
        np.sin(phi, out=s)

    def add_sums(self, block: slice) -> None:
        p, c, s = self.p, self.c[block], self.s[block]
        if p.model != "square":
            self.sums[p.group(block.start)] += complex(c.sum(), s.sum())
        if p.model == "cosine":
            for k, weight in enumerate(p.position, 1):
                self.sums[k] += complex(*(np.einsum("j,j", weight[block], x) for x in (c, s)))
