"""The map's arithmetic, written so that NumPy, JAX and Numba can all run it.

A `Value` is a real number or array of any of them. Points are pairs of real and imaginary
parts, which vectorise better than complex numbers.
"""

from typing import Any

from bench.problem import Problem

Value = Any
Point = tuple[Value, Value]


def gain(vx: Value, vy: Value) -> Point:
    """Return q = v·tanh|v|/|v| for the drive v = κU, by Lambert's fraction for |v| ≤ ½."""
    y = vx * vx + vy * vy
    g = (135135 + y * (17325 + y * (378 + y))) / (135135 + y * (62370 + y * (3150 + y * 28)))
    return g * vx, g * vy


def tangent(c: Value, s: Value, qx: Value, qy: Value) -> Value:
    """Return the tangent of half the kick. As |q| < 1, arctan serves for ATAN2."""
    return (qy * c - qx * s) / (1 + qx * c + qy * s)


def reflect(c: Value, s: Value, qx: Value, qy: Value) -> Point:
    """Return conj(z)·(z + q)²/|z + q|², pulled back onto the circle."""
    ax, ay = c + qx, s + qy
    xx, yy = ax * ax, ay * ay
    scale = (1.5 - 0.5 * (c * c + s * s)) / (xx + yy)
    bx, by = (xx - yy) * scale, 2 * ax * ay * scale
    return bx * c + by * s, by * c - bx * s


def rotate(x: Value, y: Value, c: Value, s: Value) -> Point:
    """Return the complex product."""
    return x * c - y * s, x * s + y * c


def drives(p: Problem, sums: Value) -> list[Value]:
    """Turn complex sums into drives: one for each group, or the cosine ring's three terms."""
    if p.model == "twogroup":
        first, second = p.kappa * sums[0] / p.n1, p.kappa * sums[1] / (p.n - p.n1)
        return [p.p * first + (1 - p.p) * second, p.p * second + (1 - p.p) * first]
    return [p.kappa * (p.b if k else 1) / p.n * total for k, total in enumerate(sums)]
