"""The arrivals of a model that are large enough to matter, and how they move with its parameters.

Interface 0 lies at the receiver: R = −1 for a free surface, and otherwise 0. Times are linear in the
primaries' times p. Amplitudes are nearly linear in x, where xₙ is the amplitude of primary n and x₀ is
(first guess of the gain / gain)².
"""

from dataclasses import dataclass

import numpy as np

from engine.core import Floats, Geometry, Ints, children, marked_tables

#: Waves are followed through so many round trips in a layer, and so many of the largest are kept.
_MOST_TRIPS, _MOST_NODES = 40, 3000
_NUDGE = 1e-7


@dataclass(frozen=True, eq=False)
class Prediction:
    """Nodes k, one a row, with their amplitudes and derivatives at the parameters `x`."""

    k: Ints
    #: A node arrives at w·p, where wₙ = kₙ − kₙ₊₁.
    w: Floats
    x: Floats
    gain: float
    R: Floats
    amplitudes: Floats
    #: The derivatives by x, of the amplitudes and of R.
    slopes: Floats
    R_slopes: Floats
    #: The amplitudes without their last factor, Rₙ^kₙ. No deeper node that descends from one is larger.
    bounds: Floats

    def above(self, least: float) -> "Prediction":
        """Drop those nodes of the deepest level that cannot lead to an arrival as large as `least`."""
        size = np.where(self.k[:, -1] > 0, np.abs(self.bounds), np.inf)
        size[(self.k == 1).all(axis=1)] = np.inf
        if len(size) > _MOST_NODES:
            least = max(least, min(np.partition(size, -_MOST_NODES)[-_MOST_NODES], size[-1] * 1e9, 1e300))
        kept = size >= least
        rows = self.amplitudes[kept], self.slopes[kept], self.R_slopes, self.bounds[kept]
        return Prediction(self.k[kept], self.w[kept], self.x, self.gain, self.R, *rows)


def deepened(k: Ints, times: Floats, step: float, end: float) -> Ints:
    """Return the nodes `k`, which arrive at `times`, then those of one more layer: first its primary."""
    parents = np.flatnonzero(k[:, -1])
    trips = np.clip((end - times[parents]) / step, 0, _MOST_TRIPS).astype(np.intp)
    trips[0] = max(trips[0], 1)
    owner, q = children(trips)
    rows = np.zeros((len(k) + len(q), k.shape[1] + 1), np.intp)
    rows[: len(k), :-1], rows[len(k) :, :-1], rows[len(k) :, -1] = k, k[parents[owner]], q
    return rows


def predict(k: Ints, x: Floats, first_gain: float, geometry: Geometry) -> Prediction | None:
    """Return the prediction for nodes `k`, or None if `x` asks for an impossible gain or reflector."""
    if not x[0] > 0:
        return None
    gain, size = first_gain / float(x[0]) ** 0.5, len(x)
    # Waves lose nothing at the interface that the receiver is on.
    lossless = 1 + (geometry.on_top and not geometry.free_surface)
    R, transmission = np.full(size, -float(geometry.free_surface)), np.full(size, gain)
    for n in range(1, size):
        transmission[n] = transmission[n - 1] * (1 - R[n - 1] ** 2 if n > lossless else 1)
        R[n] = x[n] / transmission[n]
        if not abs(R[n]) < 1 - 2 * _NUDGE:
            return None
    below = np.zeros_like(k)
    below[:, :-1] = k[:, 1:]
    factors, nudged = _tables(R, int(k.max()), lossless)[:, np.arange(size), k, below]
    amplitudes = gain * factors.prod(axis=1)
    by_R = amplitudes[:, None] * (nudged - factors) / (_NUDGE * np.where(factors, factors, 1))
    R_slopes = np.zeros((size, size))
    # From Rₙ = xₙ/transmissionₙ, with the logarithm of the transmission differentiated as it is built up.
    change = np.zeros(size)
    change[0] = -0.5 / x[0]
    for n in range(1, size):
        R_slopes[n] = -R[n] * change
        R_slopes[n, n] += 1 / transmission[n]
        if n >= lossless:
            change = change - 2 * R[n] / (1 - R[n] ** 2) * R_slopes[n]
    slopes = by_R @ R_slopes
    slopes[:, 0] -= amplitudes * 0.5 / x[0]
    bounds = gain * factors[:, :-1].prod(axis=1)
    return Prediction(k, (k - below).astype(float), x, gain, R, amplitudes, slopes, R_slopes, bounds)


def _tables(R: Floats, most: int, lossless: int) -> Floats:
    """Return f(p,q;Rₙ) at [0, n, p, q], and the same for a nudged Rₙ at [1, n, p, q]."""
    x = np.concatenate([R, R + _NUDGE])
    through = np.where(np.arange(len(x)) % len(R) < lossless, 1, 1 - x * x)
    inner = np.array(list(marked_tables(x.tolist(), [(most, most)] * len(x))))
    inner[np.isnan(inner)] = 0
    tables = np.zeros((len(x), most + 1, most + 1))
    tables[:, :, 0] = x[:, None] ** np.arange(most + 1)
    tables[:, 1:, 1:] = inner * through[:, None, None]
    return tables.reshape(2, len(R), most + 1, most + 1)
