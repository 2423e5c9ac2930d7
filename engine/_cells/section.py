"""A cell's section by a chart, in exact fractions."""

import operator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from engine._cells.bounds import Bounds
from engine._cells.chart import Chart, place, strip
from engine._core.checks import Floats, Ints

Shares = tuple[Fraction, ...]
#: The two k that meet on a wall, the earlier inside the cell first.
Pair = tuple[Ints, Ints]


@dataclass(frozen=True)
class Section:
    """A convex polygon. `walls[n]` is on the side from corner n − 1 to corner n; None on the chart's edge.

    For two layers it is a segment, and `walls[n]` is at corner n.
    """

    corners: tuple[Shares, ...]
    walls: tuple[Pair | None, ...]

    @property
    def shares(self) -> Floats:
        """The corners, one a row."""
        return np.array(self.corners, dtype=float)

    @property
    def points(self) -> Floats:
        """The corners (x, y) in the picture."""
        points = place(self.shares)
        return points if len(self.corners[0]) == 3 else strip(*points[:, 0])

    def side(self, n: int) -> tuple[Shares, Shares]:
        """Return the ends of wall n."""
        return self.corners[n - 1 if len(self.corners[0]) == 3 else n], self.corners[n]

    def side_points(self, n: int) -> Floats:
        """Return the ends (x, y) of wall n in the picture."""
        return self.points[[n - 1, n] if len(self.corners[0]) == 3 else [n, 3 - n]]


def section(bounds: Bounds, chart: Chart) -> Section:
    """Cut the chart down to the cell, always by the inequality that is nearest to failing."""
    size = len(chart.layers)
    corners = [tuple(Fraction(int(i == j)) for j in range(size)) for i in range(size)]
    walls: list[Pair | None] = [None] * size
    weights = np.stack([bounds.along(tau) for tau in chart.corners])
    rows, slack = np.arange(len(bounds.slack)), bounds.slack
    while True:
        lowest = (np.array(corners, dtype=float) @ weights).min(axis=0)
        cutting = np.flatnonzero(lowest < -bounds.lattice.tolerance)
        if not len(cutting):
            return Section(tuple(corners), tuple(walls))
        first = int(np.argmin(lowest[cutting] / slack[cutting]))
        pair = bounds.pair(int(rows[cutting[first]]))
        corners, walls = _cut(corners, walls, _exact_weights(pair, chart), pair)
        cutting = np.delete(cutting, first)
        rows, slack, weights = rows[cutting], slack[cutting], weights[:, cutting]


def _exact_weights(pair: Pair, chart: Chart) -> list[Fraction]:
    """Return h·τ at each corner of the chart."""
    h, tau = (pair[1] - pair[0]).tolist(), list(map(Fraction, chart.tau))
    held = sum((h[n] * tau[n] for n in range(len(tau)) if h[n] and n not in chart.layers), Fraction())
    total = sum(tau[n] for n in chart.layers)
    return [h[n] + held / total for n in chart.layers]


def _cut(
    corners: list[Shares], walls: list[Pair | None], weights: list[Fraction], pair: Pair
) -> tuple[list[Shares], list[Pair | None]]:
    """Keep the part where the weights give ≥ 0."""
    values = [sum(map(operator.mul, weights, corner), Fraction()) for corner in corners]

    def crossing(n: int) -> Shares:
        t = values[n] / (values[n] - values[n - 1])
        return tuple(
            here + t * (there - here) for here, there in zip(corners[n], corners[n - 1], strict=True)
        )

    kept: list[tuple[Shares, Pair | None]] = []
    for n, (corner, wall) in enumerate(zip(corners, walls, strict=True)):
        if len(weights) == 2:
            kept.append((corner, wall) if values[n] >= 0 else (crossing(n), pair))
            continue
        if values[n] * values[n - 1] < 0:
            kept.append((crossing(n), wall if values[n] < 0 else pair))
        if values[n] >= 0:
            kept.append((corner, pair if values[n] == 0 and values[n - 1] < 0 else wall))
    return [corner for corner, _ in kept], [wall for _, wall in kept]
