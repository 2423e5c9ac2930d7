import numpy as np
import pytest

from engine import Model, forward, invert, trace
from engine.core import Data
from engine.files import read_arrivals
from engine.inverse import is_sampled


@pytest.mark.parametrize("dt", [0.0005, 0.002, 0.004])
@pytest.mark.parametrize("noise", [0, 0.03])
def test_a_sampled_trace_is_refused(dt, noise):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        found = trace(Model(rng.uniform(0.03, 0.2, 6), rng.uniform(-0.4, 0.4, 6)), dt, 1.0)
        samples = found.full + rng.normal(0, noise * np.abs(found.full).max(), len(found.times))
        result = invert(Data(found.times, samples))
        assert (result.ok, result.model, "invert_trace" in result.reason) == (False, None, True)
    with pytest.raises(ValueError, match="echolattice invert-trace"):
        read_arrivals(
            "\n".join(f"{t:.4f},{x:.4f}" for t, x in zip(found.times, samples, strict=True)).encode()
        )


def test_evenly_spaced_arrivals_are_not_samples():
    rng = np.random.default_rng(0)
    smooth = [np.full(60, 0.01), np.linspace(0.02, 0.001, 60), np.array([0.3, 0.3, -0.3, -0.3])]
    for R in smooth + [rng.uniform(-1, 1, rng.integers(2, 80)) * rng.uniform(0.01, 0.7) for _ in range(300)]:
        data = forward(Model(np.full(len(R), 0.004), R), 0.004 * max(len(R), 40))
        assert not is_sampled(data.sigma, data.alpha)
