"""Graphs, and the parameters that every program shares on them."""

import cmath
from pathlib import Path
from typing import Any

import numpy as np

from bench.problem import Array

EPSILON, ALPHA, DEGREE = 0.3, 0.3, 10
KAPPA = cmath.rect(EPSILON / 2, -ALPHA)
PARAMETERS: dict[str, object] = {"epsilon": EPSILON, "alpha": ALPHA, "gamma": 0}


def start(n: int) -> Array:
    return np.random.default_rng(2).uniform(-np.pi, np.pi, n)


def erdos_renyi(n: int) -> Any:
    """Return the CSR matrix of a graph with the statistics of mobgpu's er:10."""
    from scipy import sparse

    a, b = np.random.default_rng(1).integers(n, size=(2, n * DEGREE // 2), dtype=np.int32)
    matrix = sparse.csr_array((np.ones(2 * len(a)), (np.r_[a, b], np.r_[b, a])), shape=(n, n))
    matrix.data[:] = 1
    return matrix


def connectome(n: int) -> Array:
    """Return a full, symmetric matrix of weights."""
    weights = np.triu(np.random.default_rng(1).exponential(size=(n, n)), 1)
    return weights + weights.T


def save(matrix: Any, folder: Path) -> Path:
    """Write the float64 file that rivals/network.c reads."""
    n = matrix.shape[0]
    path = folder / f"graph-{n}.problem"
    np.concatenate([[n, matrix.nnz, KAPPA.real, KAPPA.imag], start(n), matrix.indptr, matrix.indices]).tofile(path)
    return path
