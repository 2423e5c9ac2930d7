"""U_ψ: the travel times that share one enumeration function ψ (Notation 4.2)."""

import base64
import hashlib
import math
import operator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from engine.cells.bounds import Bounds
from engine.cells.chart import Chart
from engine.cells.section import section, whole_numbers
from engine.core import (
    Floats,
    Lattice,
    cached_property,
    check_tau,
    check_vector,
    frozen,
    grow,
    time_tolerance,
)


@dataclass(frozen=True, eq=False)
class Cell:
    """An open convex cone of travel times, in which arrivals keep their order. Made by `cell`."""

    _bounds: Bounds = field(repr=False)

    def contains(self, other_tau: ArrayLike) -> bool:
        """Tell whether `other_tau` is inside. A τ on a wall is not, nor is one of another length."""
        other = check_vector("other_tau", other_tau)
        if len(other) != len(self._bounds.lattice.tau) or other[0] < 0 or (other[1:] <= 0).any():
            return False
        return bool(self._bounds.along(other).min() > time_tolerance(other[1:].sum(), len(other) - 1))

    def interval(self, n: int) -> tuple[float, float]:
        """Return the open interval (low, high) in which tau[n] can move alone. τ₀ is free from 0 up."""
        tau = self._bounds.lattice.tau
        if not 0 <= operator.index(n) < len(tau):
            raise ValueError(f"n is {n}, but tau has the entries 0 to {len(tau) - 1}")
        if n == 0:
            return 0.0, math.inf
        # Each row fails after a move of −slack/hₙ, so the extremes of hₙ/slack fail first.
        urgency = self._bounds.along(np.eye(1, len(tau), n)[0]) / (self._bounds.slack / tau.max())
        low, high = int(urgency.argmax()), int(urgency.argmin())
        return (
            max(self._root(low, n), 0.0) if urgency[low] > 0 else 0.0,
            self._root(high, n) if urgency[high] < 0 else math.inf,
        )

    @cached_property
    def vertices(self) -> Floats:
        """For 3 layers, the polygon's corners in order round it, as rows of normalised (τ₁, τ₂, τ₃)."""
        tau = self._bounds.lattice.tau
        if len(tau) != 4:
            raise ValueError(f"only a 3-layer cell is a polygon, and this one has {len(tau) - 1} layers")
        return frozen(section(self._bounds, Chart.through(tau.tolist())).shares)

    @cached_property
    def name(self) -> str:
        """A short name made from A_ψ alone, the same on every machine and in every release."""
        digest = hashlib.sha256(self._bounds.fingerprints().astype("<u8").tobytes()).digest()
        letters = base64.b32encode(digest[:5]).decode()
        return f"{letters[:4]}-{letters[4:]}"

    def _root(self, row: int, n: int) -> float:
        """Return the τₙ at which a row's h·τ is zero, rounded only once."""
        earlier, later = self._bounds.pair(row)
        h, (tau, unit) = (later - earlier).tolist(), whole_numbers(self._bounds.lattice.tau.tolist())
        return float(-sum(h[j] * tau[j] for j in range(len(h)) if j != n) / (h[n] * unit)) + 0.0


def cell(tau: ArrayLike) -> Cell:
    """Return the cell U_ψ that `tau` lies in. On a wall, a `ValueError` names two k that arrive together.

    >>> cell([1, 0.4, 0.9]).interval(1)
    (0.3, 0.45)
    """
    times = check_tau(tau)
    # τ₀ plays no part, and must not cost the other times their digits.
    return Cell(Bounds(Lattice(grow(np.append(0.0, times[1:])))))
