"""Open every file of a run folder with NumPy, and check them against each other."""

import hashlib
import json
import sys
from pathlib import Path

import numpy as np

folder = Path(sys.argv[1])
run = json.loads((folder / "run.json").read_text())
summary = run["summary"]
n, steps = summary["n"], summary["steps"]
close = 1e-12 if summary["precision"] == 64 else 1e-6

phases = np.load(folder / "phases.npy")
z = np.exp(1j * phases)
assert phases.dtype == "<f8" and phases.shape == (n,) and np.abs(phases).max() <= np.pi
assert hashlib.sha256(phases.tobytes()).hexdigest() == summary["state_sha256"]

order = np.genfromtxt(folder / "order.csv", delimiter=",", names=True)
assert np.array_equal(order["step"], np.arange(steps + 1))
assert abs(order["r"][-1] * np.exp(1j * order["theta"][-1]) - z.mean()) < close
assert abs(order["r"][summary["transient"] + 1 :].mean() - summary["r_mean"]) < 1e-12
assert abs(order["r"][summary["transient"] + 1 :].std() - summary["r_std"]) < 1e-12
if summary["model"] == "twogroup":
    assert abs(abs(z[summary["n1"] :].mean()) - order["r2"][-1]) < close

if summary["model"] == "ring":
    field = np.load(folder / "field.npy")
    assert field.dtype == "<c16" and field.shape == (n,)
    assert np.allclose([abs(field).min(), abs(field).max()], [summary["field_min"], summary["field_max"]], 1e-14, 0)

velocity = np.load(folder / "velocity.npy")
assert velocity.shape == (n,) and np.isfinite(velocity).all()

spacetime = np.load(folder / "spacetime.npy")
frames, bins = spacetime.shape
edges = np.arange(bins + 1) * n // bins
assert frames == run["output"]["frames"]
assert np.abs(spacetime[-1] - np.add.reduceat(z, edges[:-1]) / np.diff(edges)).max() < close

with np.load(folder / "checkpoint.npz") as saved:
    assert json.loads(saved["manifest"].tobytes())["progress"]["step"] == steps
    state = np.exp(2j * np.pi * saved["turns"]) if "turns" in saved else saved["re"] + 1j * saved["im"]
    assert np.abs(state - z).max() < close
    assert all(saved[name].shape == (n,) for name in saved if name != "manifest")

print("checked")
