"""A plane of the lattice, with its projection on the line along τ (section 2.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.cells.chart import Window
from engine.core import Bools, Floats, Ints, cached_property, time_tolerance

#: The most points along each axis.
WIDEST = 48


@dataclass(frozen=True)
class Plane:
    """The k that agree with `held` except along `axes`: two layers, or for a one-layer model just one."""

    tau: Floats
    axes: tuple[int, ...]
    held: Ints

    @classmethod
    def through(cls, tau: Sequence[float], wanted: Sequence[int], k: Sequence[int] | None) -> "Plane":
        """Return the plane along the `wanted` layers through `k`, or else the one with the most points."""
        axes = tuple([n for n in dict.fromkeys([*wanted, 2, 1]) if n < len(tau)][:2])
        held = (np.arange(len(tau)) < max(axes)).astype(int)
        if k is not None and len(k) == len(tau):
            held = np.array(k)
        held[list(axes)] = 0
        return cls(np.array(tau), axes, held)

    @property
    def direction(self) -> Floats:
        """The unit vector along τ in the plane."""
        return self._steps / math.hypot(*self._steps)

    @cached_property
    def reach(self) -> Floats:
        """Where the cut-off line ⟨k,τ⟩ = |τ| meets each axis."""
        spare = float((1 - self.held[1:]) @ self.tau[1:])
        return np.append(np.maximum(spare, 0) / self.tau[list(self.axes)], 0)[:2]

    def points(self, window: Window) -> tuple[Ints, Bools]:
        """Return the admissible k in the middle of `window`, and whether each is in the lattice set."""
        spans = [_counts(*window[:2]), _counts(*window[2:])][: len(self.axes)]
        grid = np.stack([axis.ravel() for axis in np.meshgrid(*spans)], axis=1)
        k = np.tile(self.held, (len(grid), 1))
        k[:, self.axes] = grid
        k = k[((k[:, :-1] > 0) | (k[:, 1:] == 0)).all(axis=1)]
        span = float(self.tau[1:].sum())
        return k, k[:, 1:] @ self.tau[1:] <= span + time_tolerance(span, len(self.tau) - 1)

    def place(self, k: Ints) -> Floats:
        """Return (x, y) for each row of `k`."""
        places = np.zeros((len(k), 2))
        places[:, : len(self.axes)] = k[:, self.axes]
        return places

    def holds(self, k: Ints) -> Bools:
        """Tell which rows of `k` lie in the plane."""
        return np.delete(k == self.held, self.axes, axis=1).all(axis=1)

    def times(self, points: Floats) -> Floats:
        """Return the arrival time ⟨k,τ⟩ at each row (x, y)."""
        return self.held @ self.tau + points @ self._steps

    def shadows(self, times: Floats, row: float | None = None) -> Floats:
        """Return the point with each of `times` on the line y = `row`, or without one on the line along τ.

        The way from a k to its shadow on either line is at a right angle to τ.
        """
        later = times - self.held @ self.tau
        if row is None:
            return np.outer(later / math.hypot(*self._steps), self.direction)
        points = np.full((len(times), 2), float(row))
        points[:, 0] = (later - row * self._steps[1]) / self._steps[0]
        return points

    @cached_property
    def _steps(self) -> Floats:
        return np.append(self.tau[list(self.axes)], 0)[:2]


def _counts(low: float, high: float) -> Ints:
    first, last = (int(min(max(end, 0), 10**9)) for end in (math.ceil(low), math.floor(high)))
    if last - first >= WIDEST and low > 0:
        first = (first + last - WIDEST) // 2
    return np.arange(first, min(last + 1, first + WIDEST))
