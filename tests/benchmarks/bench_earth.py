"""Speed of the frequency domain."""

import numpy as np
import tmm

from engine import Model
from engine.earth.geometry import Geometry
from engine.earth.layers import relative_impedance
from engine.earth.spectra import Frequencies, full_spectrum
from engine.earth.traces import Acquisition, traces
from engine.earth.wavelets import Wavelet
from tests.benchmarks.measuring import Report, timed

FREQUENCIES = Frequencies(step=1.5, count=1024)
#: tmm takes one frequency at a time, each at the same cost, so it is timed on these and scaled up.
TIMED = np.arange(1, FREQUENCIES.count, 64)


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
    report = Report("Frequency domain")
    report.add("2,000 layers, 1,024 frequencies: times faster than tmm", speed, least=300)
    report.add("largest difference from tmm", error, most=1e-9)
    report.add("trace of 25,000 layers over that of 2,500", growth(), most=15)
    report.close()


if __name__ == "__main__":
    main()
