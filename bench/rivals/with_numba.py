"""The map in Numba: one fused parallel pass a step, compiled for each model and update."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from bench.problem import Array, Problem
from bench.rivals import formulas
from bench.rivals.formulas import Value

TILE = 4096

jit: Any = functools.partial(numba.njit, fastmath=True, error_model="numpy")
gain, tangent = jit(formulas.gain), jit(formulas.tangent)
reflect, rotate = jit(formulas.reflect), jit(formulas.rotate)


@jit
def sum_below(z: Value, tile_sums: Value, j: int) -> Value:
    """Sum z over the oscillators before j, which may lie a turn either side of the ring."""
    turns, j = divmod(j, z.shape[1])
    start = j // TILE * TILE
    rest = complex(z[0, start:j].sum(), z[1, start:j].sum())
    return turns * tile_sums.sum() + tile_sums[: j // TILE].sum() + rest


@jit
def slide(out: Value, z: Value, first: int, end: int, radius: int, window: complex) -> complex:
    """Write the window's sum at each oscillator of a tile, and return the sum after it."""
    n, x, y = z.shape[1], window.real, window.imag
    done = 0
    while first + done < end:
        enters, leaves = (first + done + radius + 1) % n, (first + done - radius) % n
        count = min(end - first - done, n - enters, n - leaves)
        in_x, in_y, out_x, out_y = z[0, enters:], z[1, enters:], z[0, leaves:], z[1, leaves:]
        wx, wy = out[0, done:], out[1, done:]
        for i in range(count):
            wx[i], wy[i] = x, y
            x += in_x[i] - out_x[i]
            y += in_y[i] - out_y[i]
        done += count
    return complex(x, y)


def compile_tile(model: str, rational: bool) -> Value:
    """Return a function that advances one tile and returns its three sums."""
    spins, cosine, square = model == "global", model == "cosine", model == "square"

    def advance(state: Value, tables: Value, windows: Value, at: int, end: int, v: Value) -> Value:
        phi, z, next_z = state
        omega, cos, sin = tables[0][at:end], tables[1][at:end], tables[2][at:end]
        phi, re, im = phi[at:end], z[0, at:end], z[1, at:end]
        next_re, next_im, wx, wy = next_z[0, at:end], next_z[1, at:end], windows[0], windows[1]
        v0, v1, v2 = v
        qx, qy = gain(v0.real, v0.imag)
        x0 = y0 = x1 = y1 = x2 = y2 = 0.0
        for i in range(end - at):
            if cosine:
                vx = v0.real + v1.real * cos[i] + v2.real * sin[i]
                qx, qy = gain(vx, v0.imag + v1.imag * cos[i] + v2.imag * sin[i])
            elif square:
                vx, vy = rotate(wx[i], wy[i], v0.real, v0.imag)
                qx, qy = gain(vx, vy)
            if rational:
                x, y = reflect(re[i], im[i], qx, qy)
                if spins:
                    x, y = rotate(x, y, cos[i], sin[i])
            else:
                p = phi[i] + 2 * math.atan(tangent(re[i], im[i], qx, qy))
                if spins:
                    p += omega[i]
                phi[i] = p = p - math.tau * np.rint(p / math.tau)
                x, y = math.cos(p), math.sin(p)
            x0, y0 = x0 + x, y0 + y
            if cosine:
                x1, y1, x2, y2 = x1 + x * cos[i], y1 + y * cos[i], x2 + x * sin[i], y2 + y * sin[i]
            if square:
                next_re[i], next_im[i] = x, y
            else:
                re[i], im[i] = x, y
        return complex(x0, y0), complex(x1, y1), complex(x2, y2)

    return jit(advance)


@functools.cache
def compile_step(model: str, rational: bool) -> Callable[..., Value]:
    """Return a function that takes a step and returns each tile's sums."""
    advance, square, threads = compile_tile(model, rational), model == "square", numba.get_num_threads()

    def step(state: Value, tables: Value, edges: Value, v: Value, old: Value, radius: int) -> Value:
        tiles = len(edges) - 1
        sums = np.empty((3, tiles), np.complex128)
        for thread in numba.prange(threads):
            first, end = tiles * thread // threads, tiles * (thread + 1) // threads
            windows, window = np.empty((2, TILE)), 0j
            if square:
                window = sum_below(state[1], old, edges[first] + radius + 1)
                window -= sum_below(state[1], old, edges[first] - radius)
            for t in range(first, end):
                if square:
                    window = slide(windows, state[1], edges[t], edges[t + 1], radius, window)
                found = advance(state, tables, windows, edges[t], edges[t + 1], v[t])
                sums[0, t], sums[1, t], sums[2, t] = found
        return sums

    compiled: Callable[..., Value] = jit(step, parallel=True)
    return compiled


class Simulation:
    def __init__(self, problem: Problem, rational: bool) -> None:
        p = self.p = problem
        self.rational, self.step = rational, compile_step(p.model, rational)
        self.phi, self.edges = p.phases.copy(), np.array(p.edges(TILE))
        self.z = np.array([np.cos(self.phi), np.sin(self.phi)])
        self.next_z = self.z.copy()
        self.tables = (p.omega, *(p.spin if p.spins else p.position))
        self.groups = np.array([p.group(first) for first in self.edges[:-1]])
        z = self.z[0] + 1j * self.z[1]
        self.sums = np.array([np.add.reduceat(w * z, self.edges[:-1]) for w in (1, *p.position)])

    def tile_drives(self) -> Value:
        p, v = self.p, np.zeros((len(self.groups), 3), complex)
        if p.model == "square":
            v[:, 0] = p.kappa / (2 * p.radius + 1)
        elif p.model == "twogroup":
            totals = [self.sums[0][self.groups == group].sum() for group in (0, 1)]
            v[:, 0] = np.take(formulas.drives(p, totals), self.groups)
        else:
            v[:] = formulas.drives(p, self.sums.sum(axis=1))
        return v

    def advance(self, steps: int) -> None:
        for _ in range(steps):
            state, v = (self.phi, self.z, self.next_z), self.tile_drives()
            self.sums = self.step(state, self.tables, self.edges, v, self.sums[0], self.p.radius)
            if self.p.model == "square":
                self.z, self.next_z = self.next_z, self.z

    def phases(self) -> Array:
        return np.arctan2(self.z[1], self.z[0]) if self.rational else self.phi
