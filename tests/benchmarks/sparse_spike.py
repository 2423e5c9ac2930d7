"""The usual method: PyLops' FISTA on the convolutional model. It is told the true wavelet and gain."""

from functools import lru_cache

import numpy as np
import pylops
from scipy.signal import find_peaks

from tests.trace_trial import DT

#: The weight on sparsity, as a share of that which leaves no spike; and the least size of a pick.
WEIGHTS, THRESHOLDS = (0.001, 0.003, 0.01, 0.03, 0.1), (0.01, 0.02, 0.03, 0.045, 0.065, 0.1)
ITERATIONS = 500


@lru_cache(64)
def deconvolve(drawn, weight):
    matrix = convolution(drawn, DT * np.arange(len(drawn.samples)))
    # Of a convolution, the largest eigenvalue is the peak of the wavelet's power.
    step = 1 / np.abs(np.fft.rfft(matrix[len(matrix) // 2])).max() ** 2
    eps = 2 * weight * np.abs(drawn.samples @ matrix).max()
    operator = pylops.MatrixMult(matrix)
    return pylops.optimization.sparsity.fista(operator, drawn.samples, niter=ITERATIONS, eps=eps, alpha=step)[
        0
    ]


def convolution(drawn, times):
    return drawn.gain * drawn.wavelet(DT * np.arange(len(drawn.samples))[:, None] - times)


def picks(drawn, spikes, threshold):
    """Join neighbouring spikes, refit their sizes without shrinkage, and undo the transmission loss."""
    joined, moments = (np.convolve(spikes * x, np.ones(3), "same") for x in (1, DT * np.arange(len(spikes))))
    places = find_peaks(np.abs(joined) + 1e-3 * np.abs(spikes), threshold, distance=2)[0]
    times = moments[places] / joined[places]
    R, passed = np.linalg.lstsq(convolution(drawn, times), drawn.samples)[0], 1.0
    for n, amplitude in enumerate(R):
        R[n] = np.clip(amplitude / passed, -0.9, 0.9)
        passed *= 1 - R[n] ** 2
    return times, R
