"""The strongest paths of one arrival, with the factors that make up its amplitude."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.core import Floats, Geometry, Ints, Model, factor
from engine.rays.sequences import count_paths, ray, strongest_walks


@dataclass(frozen=True, eq=False)
class Path:
    """One way down and back. Depth is one-way time under the receiver."""

    #: The corners of the polyline: the source, each bounce, and the receiver.
    time: Floats
    depth: Floats
    #: For each bounce, at time[1:-1] and depth[1:-1], the model's interface; −1 is a free surface above it.
    interface: Ints
    #: For each bounce, Rₙ from above or −Rₙ from below.
    factors: Floats
    #: The product of 1 − Rₙ² over each crossing of an interface, down and up again.
    transmission: float

    @property
    def product(self) -> float:
        """The path's part of the amplitude."""
        return float(self.factors.prod()) * self.transmission


@dataclass(frozen=True)
class Paths:
    """The strongest of the `count` paths with one k, strongest first. All of them add up to `total`."""

    shown: tuple[Path, ...]
    count: int
    total: float

    @property
    def rest(self) -> float:
        """The sum of the paths that are not shown."""
        return 0.0 if len(self.shown) == self.count else self.total - sum(p.product for p in self.shown)


def arrival_paths(model: Model, geometry: Geometry, k: Sequence[int], most: int = 4) -> Paths:
    """Return the `most` strongest paths of `k`, which counts in the layers of the geometry's stack.

    >>> paths = arrival_paths(Model([1, 1], [0.5, -0.6]), Geometry(), [1, 2])
    >>> paths.shown[0].factors.tolist(), paths.shown[0].transmission, round(paths.total, 9)
    ([-0.6, -0.5, -0.6], 0.75, -0.135)
    """
    stack = geometry.stack(model)
    count = count_paths(k)
    walks, total = _walks_and_total(tuple(stack.R.tolist()), tuple(map(int, k)), stack.through_top, most)
    loss = (1 - stack.R) * (1 + stack.R)
    if not stack.through_top:
        loss[0] = 1.0
    shown = []
    for walk in walks:
        time, depth = ray(stack.tau.tolist(), walk)
        met, step = np.array(walk[1:-1]), np.diff(walk)
        turns = step[:-1] != step[1:]
        corners = np.concatenate([[True], turns, [True]])
        factors = (stack.R[met] * step[:-1])[turns]
        transmission = float(loss[met[~turns & (step[1:] > 0)]].prod())
        shown.append(Path(time[corners], depth[corners], met[turns] - stack.added, factors, transmission))
    return Paths(tuple(shown), count, total)


def joined_paths(parts: Sequence[Paths], most: int = 4) -> Paths:
    """Return the paths of several k that arrive together."""
    shown = sorted((path for part in parts for path in part.shown), key=lambda path: -abs(path.product))
    return Paths(tuple(shown[:most]), sum(part.count for part in parts), math.fsum(p.total for p in parts))


@lru_cache(maxsize=64)
def _walks_and_total(
    R: tuple[float, ...], k: tuple[int, ...], through_top: bool, most: int
) -> tuple[list[list[int]], float]:
    """Return what a move of τ leaves as it is."""
    factors = [float(factor(p, q, x)[0]) for p, q, x in zip(k, (*k[1:], 0), R, strict=True)]
    if not through_top and k[1]:
        factors[0] = (-R[0]) ** (k[1] - 1)
    return strongest_walks(R, k, most), math.prod(factors)
