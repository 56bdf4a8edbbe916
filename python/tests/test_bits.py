"""Python gives the command's bits. These tests need only NumPy."""

import numpy as np
import pytest

import mobgpu

MODELS = [
    ("global", dict(n=5000, epsilon=0.1 + 0.2, noise=1e-5, seed=2**64 - 1)),
    ("global", dict(n=300, order=4, coupling=2, period=0.1, forcing=0.3, common_noise=0.1, harmonic=2)),
    ("twogroup", dict(n=301, precision=32, update="rational")),
    ("groups", dict(matrix="1,0.5;0.25,1", sizes="100,200", gamma="0.1,0.2", lags="0,pi/8;0,0")),
    ("ring", dict(n=20000, alpha="pi/2-0.1")),
    ("ring", dict(n=500, kernel="square", radius=40, jitter=1e-3)),
    ("ring", dict(n=500, kernel="exponential", order=2)),
    ("lattice", dict(shape="48x40", boundary="open")),
    ("network", dict(n=500, graph="ba:3", normalize="degree")),
    ("network", dict(n=500, graph="er:4", directed=True)),
]
TIMINGS = {"seconds", "updates_per_second"}


@pytest.mark.parametrize(("model", "keywords"), MODELS)
def test_every_model_gives_the_commands_summary(command, model, keywords):
    wanted = command(model, steps=40, transient=10, **keywords)
    with mobgpu.Simulation(model, transient=10, **keywords) as sim:
        sim.run(1)
        sim.run(np.int64(9))
        order = sim.run(30)
        assert sim.state_sha256 == wanted["state_sha256"]
        assert order[-1] == sim.order and abs(sim.order) == pytest.approx(wanted["r"], abs=1e-15)
        found = {key: value for key, value in sim.summary.items() if key not in TIMINGS}
    assert found == {key: value for key, value in wanted.items() if key not in TIMINGS and "theory" not in key}


def test_every_model_is_tested():
    with pytest.raises(ValueError, match="use global, twogroup, ring, groups, lattice or network$"):
        mobgpu.Simulation("?")
