"""Builds each rival on a lattice, checks its answer at the size that is timed, and returns a timer."""

import functools
import math
import os
import platform
from importlib import import_module, metadata
from pathlib import Path

import numpy as np

from bench import checks, mobgpu
from bench.contenders import CC, RIVALS, build, rate_of, stepping_timer
from bench.problem import Array
from bench.session import BenchError, Session, run
from bench.timing import Timer, calibrated
from bench.torus import Torus

INSTALL_FFTW = "install it with its headers: libfftw3-dev on Debian and Ubuntu, fftw-devel on Fedora"
LIBRARIES = {64: ("-lfftw3_omp", "-lfftw3"), 32: ("-lfftw3f_omp", "-lfftw3f")}

# A baseline prints four decimals.
FIELD_STEPS, FIELD_TOLERANCE = 20, 1e-4


def has_fftw(s: Session) -> bool:
    source, program = s.scratch / "probe.c", s.scratch / "probe"
    source.write_text("#include <stdio.h>\n#include <fftw3.h>\nint main(void) { puts(fftw_version); }\n")
    try:
        run(*CC, "-fopenmp", source, "-o", program, *LIBRARIES[64], *LIBRARIES[32], "-lm")
    except BenchError:
        return False
    s.versions["FFTW"] = run(program).strip()
    return True


def build_with_fftw(s: Session, source: Path, precision: int, name: str) -> Path:
    wisdom = s.scratch / f"{name}-{precision}.wisdom"
    switches = [f'-DWISDOM="{wisdom}"', str(RIVALS / "wisdom.c"), *["-DF32"] * (precision == 32)]
    return build(s, source, "native", *switches, libraries=LIBRARIES[precision])


@functools.cache
def expected_phases(s: Session, torus: Torus, precision: int) -> Array:
    start = s.scratch / "start.npy"
    np.save(start, torus.phases)
    flags = {"shape": torus.shape_flag, "steps": checks.STEPS, "init_file": start, "precision": precision}
    return mobgpu.final_phases(s, "lattice", **flags)


def check_phases(s: Session, name: str, torus: Torus, precision: int, phases: Array) -> None:
    difference = checks.wrap(phases - expected_phases(s, torus, precision))
    method = f"{checks.STEPS} steps in float{precision}, on the timed lattices"
    checks.compare(s, name, f"lattice {torus}", method, difference, checks.TOLERANCE[precision])


def fftw(s: Session, torus: Torus, precision: int) -> Timer:
    program, path = build_with_fftw(s, RIVALS / "lattice.c", precision, "ours"), torus.save(s.scratch)
    run(program, path, checks.STEPS, s.scratch / "phases")
    check_phases(s, "FFTW", torus, precision, np.fromfile(s.scratch / "phases"))
    return calibrated(lambda k: rate_of(program, path, k, os.devnull), torus.n, s.scale.seconds)


def scipy(s: Session, torus: Torus, precision: int) -> Timer:
    simulation = import_module("bench.rivals.with_scipy").Simulation(torus, precision)
    s.versions |= {"Python": platform.python_version(), "SciPy": metadata.version("SciPy")}
    simulation.advance(checks.STEPS)
    check_phases(s, "SciPy", torus, precision, simulation.phases())
    return stepping_timer(s, simulation.advance, torus.n)


def baseline(s: Session, source: Path, torus: Torus) -> Timer:
    """A baseline takes no start, so it is held to the greatest |U| that mobgpu's spirals reach."""
    command = build_with_fftw(s, source, 64, "baseline"), torus.side, torus.axes
    printed = run(*command, FIELD_STEPS + 1)  # its last step feels the field after the one before
    try:
        greatest = float(printed.split()[1])
    except (IndexError, ValueError):
        greatest = math.nan
    want = torus.greatest_field(mobgpu.final_phases(s, "lattice", shape=torus.shape_flag, steps=FIELD_STEPS))
    difference = np.array([greatest - want])
    method = f"the greatest field after {FIELD_STEPS} steps, on the timed lattices"
    checks.compare(s, "baseline", f"lattice {torus}", method, difference, FIELD_TOLERANCE)
    return calibrated(lambda k: rate_of(*command, k), torus.n, s.scale.seconds)
