"""The main walls: those on which echoes with few bounces meet. They stand for the endless rest."""

from __future__ import annotations

import math
import operator
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement

import numpy as np

from engine.cells.chart import Chart, place, shares_at
from engine.cells.walls import Walls, cut_to, line_labels, three_layer_pairs
from engine.core import Bools, Floats, Ints, counted, html_table, time_tolerance

MOST_TRIPS = 300
#: The main walls of a section are sought among the pairs of about so many k.
_VECTORS = 350


@dataclass(frozen=True, eq=False, repr=False)
class SimplexWalls:
    """Walls of the simplex of travel times, one in each row. Made by `simplex_walls`.

    Attributes
    ----------
    ends : ndarray, shape (walls, 2, layers)
        Each wall's two ends, as shares of τ₁ + … + τ_M. With 2 layers a wall is a point, given twice.
    xy : ndarray, shape (walls, 2, 2)
        The same as (x, y) in the paper's figure: all τ₁ at (0, 0), all τ₂ at (1, 0), all τ₃ on top.
    h : ndarray of int, shape (walls, layers + 1)
        The wall's equation, ``h @ tau == 0``.
    swap : ndarray of bool
        True where two echoes swap (orange), False where one enters or leaves the record (black).
    """

    ends: Floats
    xy: Floats
    h: Ints
    swap: Bools

    def __len__(self) -> int:
        return len(self.swap)

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        return html_table(self._summary(), self.to_dict())

    def to_dict(self) -> dict[str, np.ndarray]:
        """Return the columns of a table: x0, y0, x1, y1, swap, and h1 to h_M."""
        ends = dict(zip(["x0", "y0", "x1", "y1"], self.xy.reshape(-1, 4).T, strict=True))
        return ends | {"swap": self.swap} | {f"h{n}": self.h[:, n] for n in range(1, self.h.shape[1])}

    def _summary(self) -> str:
        return f"SimplexWalls: {counted(len(self), 'wall')} of {self.ends.shape[2]} layers"


def simplex_walls(layers: int = 3, max_trips: int = 8) -> SimplexWalls:
    """Return the walls between the cells of all models with 2 or 3 layers.

    The walls pile up without end where a layer gets thin, so `max_trips` says where to stop.

    Parameters
    ----------
    layers : {2, 3}
        The simplex is a segment for 2 layers, and a triangle for 3.
    max_trips : int
        List the walls on which two echoes meet that make at most so many round trips in any one layer.
        From 1 to 300.

    Returns
    -------
    SimplexWalls
        The arrays `ends`, `xy`, `h` and `swap`.

    Examples
    --------
    >>> walls = simplex_walls(3, max_trips=2)
    >>> walls.h[walls.swap].tolist()
    [[0, -1, 1, 0], [0, -1, 2, 0]]
    >>> simplex_walls(2, max_trips=4).ends[:, 0].round(3).tolist()
    [[0.5, 0.5], [0.333, 0.667], [0.25, 0.75]]
    """
    if layers not in (2, 3):
        raise ValueError(f"layers is {layers!r:.40}, but the simplex is a flat picture only for 2 or 3")
    if not isinstance(max_trips, int | np.integer) or not 1 <= max_trips <= MOST_TRIPS:
        raise ValueError(
            f"max_trips is {max_trips!r:.40}, but it must be a whole number from 1 to {MOST_TRIPS}"
        )
    counts = np.arange(operator.index(max_trips) + 1)
    if layers == 2:
        n = counts[1:-1]
        ends = (np.stack([n**0, n], axis=1) / (n + 1)[:, None])[:, None].repeat(2, axis=1)
        return SimplexWalls(ends, place(ends), np.stack([0 * n, -n, n**0], axis=1), np.zeros(len(n), bool))
    i, j = (grid.ravel() for grid in np.meshgrid(counts, counts, indexing="ij"))
    pairs = three_layer_pairs((i, j), (i[i < max_trips], j[i < max_trips]))
    walls = cut_to(np.eye(3), np.eye(3), *pairs, slice(1, None))
    ends = np.maximum(shares_at(walls.ends.reshape(-1, 2)), 0).reshape(-1, 2, 3)
    return SimplexWalls(ends, walls.ends, walls.second - walls.first, ~walls.black)


def main_walls(chart: Chart, most: int) -> Walls:
    """Return the `most` walls across a whole triangular chart on which the simplest echoes meet."""
    first, second, h = _simplest_pairs(len(chart.tau) - 1)
    taus = chart.corners
    tolerance = time_tolerance(sum(chart.tau[1:]), len(chart.tau) - 1)
    gap = taus @ h.T
    crossing = np.flatnonzero((gap.min(axis=0) < -tolerance) & (gap.max(axis=0) > tolerance))[: 8 * most]
    walls = cut_to(np.eye(3), taus, first[crossing], second[crossing])
    distinct = np.unique(line_labels(chart, walls.second - walls.first, tolerance), return_index=True)[1]
    return walls.take(np.sort(distinct)[:most])


@lru_cache(maxsize=8)
def _simplest_pairs(layers: int) -> tuple[Ints, Ints, Floats]:
    """Return pairs of k that can meet in the record, with distinct differences h, the simplest first.

    A k is the simpler the fewer round trips it makes beyond those of its primary, and then the shallower.
    """
    extra = 1
    while math.comb(layers + extra + 2, layers) <= _VECTORS and extra < 12:
        extra += 1
    k = np.array(
        [
            np.bincount([*range(depth + 1), *repeated], minlength=layers + 1)
            for trips in range(extra + 1)
            for depth in range(1, layers + 1 if trips == 0 else layers)
            for repeated in combinations_with_replacement(range(1, depth + 1), trips)
        ],
        np.int16,
    )
    depth = np.count_nonzero(k, axis=1)
    cost = (k.sum(axis=1) - depth) * 2 * layers + depth
    i, j = np.triu_indices(len(k), 1)
    order = np.argsort(cost[i] + cost[j], kind="stable")
    first, second = k[i[order]], k[j[order]]
    h = second - first
    labels = h @ np.random.default_rng(0).integers(2**62, size=layers + 1)
    distinct = np.sort(np.unique(labels, return_index=True)[1])
    distinct = distinct[(h[distinct].min(axis=1) < 0) & (h[distinct].max(axis=1) > 0)]
    return first[distinct], second[distinct], h[distinct].astype(float)
