"""A cell's section by a chart, in exact fractions."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from engine.cells.bounds import Bounds
from engine.cells.chart import Chart, place, strip
from engine.core import Floats, Ints, cached_property

Shares = tuple[Fraction, ...]
#: Whole numbers in the ratio of the shares; they are several times quicker to work with than fractions.
Ratio = tuple[int, ...]
#: The two k that meet on a wall, the earlier inside the cell first.
Pair = tuple[Ints, Ints]


@dataclass(frozen=True)
class Section:
    """A convex polygon. `walls[n]` is on the side from corner n − 1 to corner n; None on the chart's edge.

    For two layers it is a segment, and `walls[n]` is at corner n.
    """

    ratios: tuple[Ratio, ...]
    walls: tuple[Pair | None, ...]

    @cached_property
    def corners(self) -> tuple[Shares, ...]:
        """The exact corners."""
        return tuple(tuple(Fraction(part, sum(ratio)) for part in ratio) for ratio in self.ratios)

    @property
    def shares(self) -> Floats:
        """The corners, one a row."""
        return _shares(self.ratios)

    @cached_property
    def points(self) -> Floats:
        """The corners (x, y) in the picture."""
        points = place(self.shares)
        return points if len(self.ratios[0]) == 3 else strip(*points[:, 0])

    def side(self, n: int) -> tuple[Shares, Shares]:
        """Return the ends of wall n."""
        return self.corners[n - 1 if len(self.ratios[0]) == 3 else n], self.corners[n]

    def side_points(self, n: int) -> Floats:
        """Return the ends (x, y) of wall n in the picture."""
        return self.points[[n - 1, n] if len(self.ratios[0]) == 3 else [n, 3 - n]]


def section(bounds: Bounds, chart: Chart) -> Section:
    """Cut the chart down to the cell, always by the inequality that is nearest to failing."""
    size = len(chart.layers)
    corners = [tuple(int(i == j) for j in range(size)) for i in range(size)]
    walls: list[Pair | None] = [None] * size
    weights = np.stack([bounds.along(tau) for tau in chart.corners])
    whole = whole_numbers(chart.tau)[0]
    rows, slack = np.arange(len(bounds.slack)), bounds.slack
    while True:
        lowest = (_shares(corners) @ weights).min(axis=0)
        cutting = np.flatnonzero(lowest < -bounds.lattice.tolerance)
        if not len(cutting):
            return Section(tuple(corners), tuple(walls))
        urgency = lowest[cutting] / slack[cutting]
        # Rows of one wall are equally urgent but for rounding. The first has its earliest pair.
        first = int(np.argmax(urgency <= 0.999 * urgency.min()))
        pair = bounds.pair(int(rows[cutting[first]]))
        corners, walls = _cut(corners, walls, _exact_weights(pair, whole, chart.layers), pair)
        cutting = np.delete(cutting, first)
        rows, slack, weights = rows[cutting], slack[cutting], weights.take(cutting, axis=1)


def whole_numbers(values: Sequence[float]) -> tuple[list[int], int]:
    """Return `values` exactly, as numerators over one denominator.

    >>> whole_numbers([0.5, 3.0, 0.125])
    ([4, 24, 1], 8)
    """
    parts = [value.as_integer_ratio() for value in values]
    common = max(below for _, below in parts)
    return [above * (common // below) for above, below in parts], common


def _shares(corners: Sequence[Ratio]) -> Floats:
    return np.array([[part / sum(corner) for part in corner] for corner in corners])


def _exact_weights(pair: Pair, tau: list[int], layers: Sequence[int]) -> list[int]:
    """Return h·τ at each corner of the chart."""
    h = (pair[1] - pair[0]).tolist()
    held = sum(h[n] * tau[n] for n in range(len(tau)) if n not in layers)
    total = sum(tau[n] for n in layers)
    return [h[n] * total + held for n in layers]


def _cut(
    corners: list[Ratio], walls: list[Pair | None], weights: list[int], pair: Pair
) -> tuple[list[Ratio], list[Pair | None]]:
    """Keep the part where the weights give ≥ 0."""
    values = [sum(map(operator.mul, weights, corner)) for corner in corners]

    def crossing(n: int) -> Ratio:
        ends = zip(corners[n], corners[n - 1], strict=True)
        parts = [abs(values[n - 1]) * here + abs(values[n]) * there for here, there in ends]
        common = math.gcd(*parts)
        return tuple(part // common for part in parts)

    kept: list[tuple[Ratio, Pair | None]] = []
    for n, (corner, wall) in enumerate(zip(corners, walls, strict=True)):
        if len(weights) == 2:
            kept.append((corner, wall) if values[n] >= 0 else (crossing(n), pair))
            continue
        if values[n] * values[n - 1] < 0:
            kept.append((crossing(n), wall if values[n] < 0 else pair))
        if values[n] >= 0:
            kept.append((corner, pair if values[n] == 0 and values[n - 1] < 0 else wall))
    return [corner for corner, _ in kept], [wall for _, wall in kept]
