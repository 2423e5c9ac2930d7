"""The walls in a window of a chart, for two and three layers, where they have formulas.

They pile up without end along the edges τ₁ = 0 and τ₂ = 0. So they are listed only in a `clear` region,
all of them there; in the rest of the window they are denser than pixels.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.cells.chart import STRIP, Chart, Window, clip, corners_of, in_view, place, strip
from engine.core import EPS, Bools, Floats, Ints, children

#: The value of (τ̂₁+τ̂₂)/(2τ̂₁²τ̂₂²) × pixel at which there are about one wall to a pixel.
_DENSE = 2.0
#: Finer pixels than this would show rounding errors.
_FINEST = 1e-15


@dataclass(frozen=True, eq=False)
class Walls:
    """Every wall that crosses the convex polygon `clear`, cut to it.

    Wall i runs from ends[i, 0] to ends[i, 1], and first[i] meets second[i] on it.
    """

    clear: Floats
    ends: Floats
    first: Ints
    second: Ints

    @property
    def black(self) -> Bools:
        """Whether the lattice set changes on each wall: a k meets the last primary. Otherwise two swap."""
        return (self.first[:, -1] > 0) | (self.second[:, -1] > 0)

    def take(self, which: Ints) -> "Walls":
        """Return some of the walls."""
        return Walls(self.clear, self.ends[which], self.first[which], self.second[which])

    @classmethod
    def none(cls, entries: int) -> "Walls":
        """Return no walls, in no clear region."""
        return cls(np.empty((0, 2)), np.empty((0, 2, 2)), *np.empty((2, 0, entries), int))


def segment_walls(window: Window | Floats, pixel: float) -> Walls:
    """Return the cuts τ₂ = nτ₁ of the two-layer segment, which lie at x = n/(n+1)."""
    x = corners_of(window)[:, 0].tolist()
    low, high = max(min(x), 0.0), min(max(x), 1 - math.sqrt(max(pixel, _FINEST)))
    if low >= high:
        return Walls.none(3)
    n = np.arange(max(1, math.ceil(low / (1 - low))), math.floor(high / (1 - high)) + 1)
    ends = np.stack(np.broadcast_arrays((n / (n + 1))[:, None], [-STRIP, STRIP]), axis=2)
    return Walls(strip(low, high), ends, _rows(1, n + 1, 0), _rows(1, np.ones_like(n), 1))


def triangle_walls(window: Window | Floats, pixel: float) -> Walls:
    """Return the three-layer walls in `window`, for pixels of size `pixel`.

    Black: k₁τ̂₁ + k₂τ̂₂ = 1 for k₁ ≥ 1, k₂ ≥ 0. Orange: pτ₁ = qτ₂ for coprime p and q, where
    (1, p+1, 0, 0) and (1, 1, q, 0) are still in the record, which is where τ₃ ≥ (q−1)τ₂.
    """
    region = _clear_region(in_view(window), max(pixel, _FINEST))
    if len(region) < 3:
        return Walls.none(4)
    a, b = region[:, 0], region[:, 1]
    return cut_to(
        region, region, *three_layer_pairs(_on_lines(a, b, 1.0), _on_lines(a, -b, 0.0)), slice(1, None)
    )


def three_layer_pairs(black: tuple[Ints, Ints], orange: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
    """Return the two k that meet on each wall, of those `black` (k₁, k₂) and `orange` (p, q) that exist."""
    (k1, k2), (p, q) = black, orange
    real = (k1 >= 1) & (k2 >= 0) & ((k1 > 1) | (k2 > 1))
    coprime = (p >= 1) & (q >= 1) & (np.gcd(p, q) == 1)
    k1, k2, p, q = k1[real], k2[real], p[coprime], q[coprime]
    first = np.concatenate([_rows(1, k1, k2, 0), _rows(1, p + 1, 0, 0)])
    return first, np.concatenate([_rows(1, np.ones_like(k1), 1, 1), _rows(1, 1, q, 0)])


def cut_to(region: Floats, taus: Floats, first: Ints, second: Ints, entries: slice = slice(None)) -> Walls:
    """Return the walls on which `first` meets `second` inside the record, cut to `region`.

    `region` has the shares at a convex polygon's corners, and `taus` their `entries` of τ.
    """
    gap = (second - first)[:, entries] @ taus.T
    following = np.arange(1 - len(region), 1)
    after = gap[:, following]
    # A line that passes through a convex polygon goes up through one side and down through another.
    rising, falling = (gap <= 0) & (after > 0), (gap > 0) & (after <= 0)
    crossing = rising.any(axis=1) & (gap < 0).any(axis=1)
    first, second, gap, after = first[crossing], second[crossing], gap[crossing], after[crossing]
    rows = np.arange(len(gap))[:, None]
    sides = np.stack([rising[crossing].argmax(axis=1), falling[crossing].argmax(axis=1)], axis=1)
    t = (gap[rows, sides] / (gap[rows, sides] - after[rows, sides]))[:, :, None]
    both = np.hstack([place(region), taus])
    ends = both[sides] + t * (both[following] - both)[sides]
    # A swap counts only while the pair arrives before the last primary.
    spare = np.einsum("ijk,ik->ij", ends[:, :, 2:], 1.0 - first[:, entries])
    spare[(first[:, -1] > 0) | (second[:, -1] > 0)] = 1
    keep = spare.max(axis=1) > 8 * EPS * taus.sum(axis=1).max()
    ends, spare = ends[keep, :, :2], spare[keep]
    for end in (0, 1):
        late = spare[:, end] < 0
        share = spare[late, end] / (spare[late, end] - spare[late, 1 - end])
        ends[late, end] += share[:, None] * (ends[late, 1 - end] - ends[late, end])
    return Walls(place(region), ends, first[keep], second[keep])


def line_labels(chart: Chart, h: Ints, tolerance: float) -> Ints:
    """Return one number for each line h·τ = 0 of the chart. With equal held layers, many h share a line."""
    # The trading layers keep their sum, so the third is replaced by that, less the other two.
    third = h[:, chart.layers[2]].astype(np.int64)
    slopes = h[:, chart.layers[:2]] - third[:, None]
    held = np.delete(h, chart.layers, axis=1) @ np.delete(chart.tau, chart.layers) + third * chart.total
    leading = np.where(slopes[:, 0], slopes[:, 0], slopes[:, 1])
    divisor = np.maximum(np.gcd(*slopes.T), 1) * np.where(leading < 0, -1, 1)
    line = np.column_stack([slopes // divisor[:, None], np.rint(held / divisor / (64 * tolerance))])
    return line.astype(np.int64) @ (np.random.default_rng(0).integers(2**62, size=3) | 1)


def _clear_region(view: Floats, pixel: float) -> Floats:
    """Return the part of `view` in which walls are no denser than pixels.

    That density is a convex function, so the part is convex. Along (τ̂₁, τ̂₂) = r(u, 1−u) it falls as r⁻³.
    """
    if len(view) < 3 or pixel > _DENSE / 8:
        return view[:0]
    a, b = view[:, 0], view[:, 1]
    if ((a + b) * pixel < 2 * _DENSE * (a * b) ** 2).all():
        return view
    least = math.sqrt(pixel / (2 * _DENSE)) / 2
    angles = np.log(np.maximum(a, least) / np.maximum(b, least))
    u = 1 / (1 + np.exp(-np.linspace(angles.min() - 0.01, angles.max() + 0.01, 40)))
    r = np.cbrt(pixel / (2 * _DENSE * (u * (1 - u)) ** 2))
    curve = np.stack([r * u, r * (1 - u)], axis=1)
    for start, step in zip(curve, np.diff(curve, axis=0), strict=False):
        view = clip(view, step[0] * (view[:, 1] - start[1]) - step[1] * (view[:, 0] - start[0]))
    for n, limit in enumerate([curve[0, 0], curve[-1, 1]]):
        view = clip(view, view[:, n] - limit)
    return view


def _on_lines(a: Floats, b: Floats, level: float) -> tuple[Ints, Ints]:
    """Return the (i, j) with i ≤ 1/min a and j ≤ 1/min |b| for which i·a + j·b − level changes sign."""
    if abs(a).min() < abs(b).min():
        return _on_lines(b, a, level)[::-1]
    i = np.arange(int(1 / abs(a).min()) + 1)
    roots = (level - i[:, None] * a) / b
    low = np.maximum(np.ceil(roots.min(axis=1)), 0).astype(np.int64)
    high = np.floor(np.minimum(roots.max(axis=1), 1 / abs(b).min())).astype(np.int64)
    owner, step = children(np.maximum(high - low + 1, 0))
    return i[owner], low[owner] + step - 1


def _rows(*entries: Ints | int) -> Ints:
    rows = np.empty((np.broadcast(*entries).size, len(entries)), int)
    for n, entry in enumerate(entries):
        rows[:, n] = entry
    return rows
