"""The map in JAX on the CPU: the whole loop of steps is one compiled call."""

import functools

import jax
import jax.numpy as jnp
import numpy as np

from bench.problem import Array, Problem
from bench.rivals.formulas import Point, Value, drives, gain, reflect, rotate, tangent

jax.config.update("jax_platforms", "cpu")
jax.config.update("jax_enable_x64", True)


def window_sums(x: Value, radius: int) -> Value:
    running = jnp.cumsum(jnp.concatenate([x[-radius - 1 :], x, x[:radius]]))
    return running[2 * radius + 1 :] - running[: len(x)]


def kick(p: Problem, c: Value, s: Value, cos: Value, sin: Value) -> Point:
    if p.model == "square":
        k = p.kappa / (2 * p.radius + 1)
        return gain(*rotate(window_sums(c, p.radius), window_sums(s, p.radius), k.real, k.imag))
    if p.model == "cosine":
        sums = [c.sum() + 1j * s.sum(), c @ cos + 1j * (s @ cos), c @ sin + 1j * (s @ sin)]
        u, v, w = drives(p, sums)
        return gain(u.real + v.real * cos + w.real * sin, u.imag + v.imag * cos + w.imag * sin)
    groups = [slice(p.n1), slice(p.n1, None)] if p.model == "twogroup" else [slice(None)]
    q = [gain(v.real, v.imag) for v in drives(p, [c[g].sum() + 1j * s[g].sum() for g in groups])]
    if p.model == "global":
        return q[0]
    first = jnp.arange(p.n) < p.n1
    return jnp.where(first, q[0][0], q[1][0]), jnp.where(first, q[0][1], q[1][1])


def run(p: Problem, rational: bool, state: Value, tables: Value, steps: int) -> Value:
    omega, cos, sin = tables

    def step(_: int, state: Value) -> Value:
        phi, c, s = state
        qx, qy = kick(p, c, s, cos, sin)
        if rational:
            z = reflect(c, s, qx, qy)
            return phi, *(rotate(*z, cos, sin) if p.spins else z)
        phi += 2 * jnp.arctan(tangent(c, s, qx, qy))
        if p.spins:
            phi += omega
        phi -= 2 * np.pi * jnp.rint(phi * (0.5 / np.pi))
        return phi, jnp.cos(phi), jnp.sin(phi)

    return jax.lax.fori_loop(0, steps, step, state)


@functools.cache
def compile_run(problem: Problem, rational: bool) -> Value:
    return jax.jit(functools.partial(run, problem, rational), donate_argnums=0)


class Simulation:
    def __init__(self, problem: Problem, rational: bool) -> None:
        p = problem
        self.rational, self.run = rational, compile_run(p, rational)
        self.state = tuple(map(jnp.array, (p.phases, np.cos(p.phases), np.sin(p.phases))))
        self.tables = tuple(map(jnp.array, (p.omega, *(p.spin if p.spins else p.position))))

    def advance(self, steps: int) -> None:
        self.state = jax.block_until_ready(self.run(self.state, self.tables, steps))

    def phases(self) -> Array:
        phi, c, s = map(np.asarray, self.state)
        return np.arctan2(s, c) if self.rational else phi
