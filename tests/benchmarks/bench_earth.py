"""Speed of the frequency domain, as ratios of CPU time within one run. Exits 1 on a miss."""

import sys
import time

import numpy as np
import tmm

from engine import Model
from engine._earth.geometry import Geometry
from engine._earth.layers import relative_impedance
from engine._earth.spectra import Frequencies, full_spectrum
from engine._earth.traces import Acquisition, traces
from engine._earth.wavelets import Wavelet

FREQUENCIES = Frequencies(step=1.5, count=1024)
#: tmm takes one frequency at a time, each at the same cost, so it is timed on these and scaled up.
TIMED = np.arange(1, FREQUENCIES.count, 64)


def timed(work, repeats):
    """Return the least CPU time of several runs, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def log_like(layers):
    rng = np.random.default_rng(layers)
    return Model(rng.uniform(0.5, 1.5, layers + 1) / layers, rng.normal(0, 0.02, layers + 1))


def against_tmm():
    model = log_like(2000)
    Z = relative_impedance(model.R)
    depths, omega = [np.inf, *(model.tau[1:] / (2 * Z[1:-1])), np.inf], FREQUENCIES.step * TIMED
    theirs, expected = timed(lambda: [tmm.coh_tmm("s", Z, depths, 0, 2 * np.pi / w)["r"] for w in omega], 2)
    ours, found = timed(lambda: full_spectrum(Geometry().stack(model), FREQUENCIES), 7)
    error = np.abs(found[TIMED] - np.exp(1j * omega * model.tau[0]) * expected).max()
    return theirs / len(TIMED) * FREQUENCIES.count / ours, error


def growth():
    acquisition = Acquisition(Wavelet("ricker", [30]))
    small, large = log_like(2500), log_like(25_000)
    return timed(lambda: traces(large, acquisition), 3)[0] / timed(lambda: traces(small, acquisition), 3)[0]


def main():
    speed, error = against_tmm()
    scaling = growth()
    rows = [
        ("2,000 layers, 1,024 frequencies: times faster than tmm", f"{speed:.0f}", ">= 300", speed >= 300),
        ("largest difference from tmm", f"{error:.1e}", "<= 1e-9", error <= 1e-9),
        ("trace of 25,000 layers over that of 2,500", f"{scaling:.1f}", "<= 15", scaling <= 15),
    ]
    for name, value, target, met in rows:
        print(f"{name:58}{value:>9}   target {target:8} {'ok' if met else 'MISSED'}")
    return 0 if all(row[-1] for row in rows) else 1


if __name__ == "__main__":
    sys.exit(main())
