"""Blocking a well log into a few layers."""

from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np

from engine.core import Floats, Ints, check_number
from engine.earth.layers import Earth

if TYPE_CHECKING:
    from engine.earth.logs import Log

MOST_BLOCKED_LAYERS = 500
#: The exact search looks at this many places of each kind; a longer log is then refined sample by sample.
_CANDIDATES = 600


@dataclass(frozen=True, eq=False)
class Blocks:
    """A blocked log. `explained` is the share of the variance of log impedance that the blocks fit."""

    earth: Earth
    least_thickness: float
    explained: float


def block(log: "Log", layers: int, least_thickness: float | None = None) -> Blocks:
    """Cut a log into `layers` + 2 blocks: the top medium, the layers and the half-space.

    The cuts minimise the squared error of log impedance over two-way time, which is what a trace sees. Each
    block keeps its thickness, its two-way time and its mass. None is thinner than `least_thickness`, by
    default a tenth of the mean.

    >>> from engine import Log
    >>> log = Log(np.arange(6.0), np.array([2e3, 2e3, 4e3, 4e3, 4e3, 3e3]), np.full(6, 2e3))
    >>> block(log, 1).earth.thickness.tolist()
    [1.5, 3.0, 0.5]
    """
    if not isinstance(layers, Integral) or not 1 <= layers <= MOST_BLOCKED_LAYERS:
        raise ValueError(f"a log is blocked into 1 to {MOST_BLOCKED_LAYERS} layers, not {layers!r:.40}")
    count, samples, span = layers + 2, len(log.depth), float(log.depth[-1] - log.depth[0])
    if count > samples:
        raise ValueError(
            f"{layers} layers with a top medium and a half-space need {count} valid samples, but the log has "
            f"{samples}; use fewer layers or a longer depth range"
        )
    least = span / (10 * count) if least_thickness is None else least_thickness
    if check_number("the least thickness", least) < 0:
        raise ValueError(f"the least thickness is {least!r}, but it cannot be negative")
    fit = _Fit(log, least)
    tightest = fit.tightest(count)
    if tightest is None and least_thickness is None:
        return block(log, layers, 0.0)
    if tightest is None:
        raise ValueError(
            f"{count} blocks ({layers} layers, a top medium and a half-space) of at least {least:g} m do not "
            f"fit into this log of {span:.6g} m; use fewer layers or a smaller least thickness"
        )
    cuts = fit.refine(fit.best(np.union1d(fit.candidates(), tightest), count))
    whole, thickness = log.earth, np.diff(log.edges[cuts])
    time, mass = (np.add.reduceat(part, cuts[:-1]) for part in (whole.times, whole.thickness * log.density))
    explained = fit.gain(cuts[:-1], cuts[1:]).sum() / fit.variation if fit.variation > 1e-24 else 1.0
    return Blocks(Earth(thickness, 2 * thickness / time, mass / thickness), least, min(float(explained), 1.0))


class _Fit:
    """Weighted least squares for a step function. A *cut* is an index into the log's edges."""

    def __init__(self, log: "Log", least: float) -> None:
        weight, value = log.earth.times, np.log(log.earth.impedance)
        self.value = value - np.average(value, weights=weight)
        self.variation = float(weight @ self.value**2)
        self.time = np.append(0.0, weight.cumsum())
        self.moment = np.append(0.0, (weight * self.value).cumsum())
        #: The first cut that may follow each cut; the slack forgives rounding in the depths.
        reached = log.edges.searchsorted(log.edges + least * (1 - 1e-12))
        self.next = np.maximum(reached, np.arange(len(log.edges)) + 1)

    def gain(self, top: Ints, base: Ints) -> Floats:
        """Return the squared error that a block removes, or −∞ if it is too thin."""
        allowed = base >= self.next[top]
        time = np.where(allowed, self.time[base] - self.time[top], 1.0)
        return np.where(allowed, (self.moment[base] - self.moment[top]) ** 2 / time, -np.inf)

    def tightest(self, count: int) -> Ints | None:
        """Return the shallowest cuts that make `count` blocks, or None if no cuts do."""
        cuts, last = [0], len(self.value)
        while len(cuts) <= count and cuts[-1] < last:
            cuts.append(int(self.next[cuts[-1]]))
        return np.array(cuts) if len(cuts) > count and cuts[-1] <= last else None

    def candidates(self) -> Ints:
        """Return evenly spread cuts, and those at the largest jumps."""
        even = np.linspace(0, len(self.value), _CANDIDATES + 1).round().astype(int)
        return np.union1d(even, 1 + np.abs(np.diff(self.value)).argsort()[-_CANDIDATES:])

    def best(self, places: Ints, count: int) -> Ints:
        """Return the best cuts among `places`, by dynamic programming over the number of blocks."""
        gains = self.gain(places[None, :], places[:, None])
        total, choices = gains[:, 0], []
        for _ in range(count - 1):
            options = gains + total
            choices.append(options.argmax(axis=1))
            total = options[np.arange(len(places)), choices[-1]]
        path = [len(places) - 1]
        for choice in reversed(choices):
            path.append(int(choice[path[-1]]))
        return places[[0, *reversed(path)]]

    def refine(self, cuts: Ints) -> Ints:
        """Search again at full resolution near the cuts, for as long as that helps."""
        reach = min(len(self.value) // _CANDIDATES + 2, max(_CANDIDATES // len(cuts), 1))
        for _ in range(20 if len(cuts) < 100 else 1):
            near = np.unique(np.clip(cuts[:, None] + np.arange(-reach, reach + 1), 0, len(self.value)))
            before, cuts = cuts, self.best(near, len(cuts) - 1)
            if np.array_equal(before, cuts):
                break
        return cuts
