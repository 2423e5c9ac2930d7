"""The lattice set, grown one layer at a time as a tree.

A node of level n stands for the transit count vectors that end with kₙ ≥ 1. Nodes of one level that arrive
together share their children, which keeps equal and rounded travel times polynomial in size.
Times here count from the first arrival, since τ₀ only shifts them.
"""

from dataclasses import dataclass

import numpy as np

from engine._core.checks import EPS, Floats, Ints, check_t_max

MOST_NODES = 20_000_000
#: Looking for ties costs more than it could save on a level with fewer nodes than this.
_WORTH_MERGING = 2048


class TooLargeError(ValueError):
    """The request is past a size limit."""


@dataclass(frozen=True)
class Level:
    """The nodes whose deepest layer is n. Node 0 is the primary.

    Without ties in the level above, `parent` indexes that level's nodes. With ties it indexes groups:
    group g holds the nodes `members[starts[g]:starts[g + 1]]` of the level above.
    """

    time: Floats
    k: Ints
    parent: Ints
    members: Ints | None = None
    starts: Ints | None = None


@dataclass(frozen=True)
class Tree:
    """The levels that a record reaches, for the travel times `tau`."""

    tau: Floats
    t_max: float
    levels: tuple[Level, ...]
    #: Times nearer than this are one time.
    tolerance: float

    @property
    def nodes(self) -> int:
        """The number of nodes, which is what the size limits count."""
        return sum(len(level.time) for level in self.levels)


def time_tolerance(span: float, layers: int) -> float:
    """Return the most by which rounding can part two equal times, `span` after the first arrival."""
    return 2 * EPS * (layers + 2) * span


def grow(tau: Floats, t_max: float | None = None, limit: int = MOST_NODES) -> Tree:
    """Return the tree of all k with ⟨k,τ⟩ ≤ t_max, by default |τ|. Each level is counted, then allocated."""
    times = tau.tolist()
    if t_max is None:
        span = sum(times[1:])
        t_max, slack = times[0] + span, 0.0
    else:
        t_max = check_t_max(t_max)
        span, slack = t_max - times[0], 2 * EPS * t_max
    tolerance = time_tolerance(max(span, 0.0), len(times) - 1)
    end = span + tolerance + slack
    levels = [Level(np.zeros(1), np.ones(1, np.int32), np.zeros(1, np.int32))] if end >= 0 else []
    room = limit - 1
    for n, step in enumerate(times[1:], start=1):
        if not levels or levels[-1].time[0] > end - step:
            break
        level = next_level(levels[-1].time, step, end, tolerance, room)
        if level is None:
            raise TooLargeError(_refusal(tau, n, limit))
        levels.append(level)
        room -= len(level.time)
    return Tree(tau, t_max, tuple(levels), tolerance)


def grow_affordable(tau: Floats, t_max: float | None, limit: int) -> tuple[Tree, bool]:
    """Return the tree of the whole record and True, or that of a start of it within `limit` and False."""
    try:
        return grow(tau, t_max, limit), True
    except TooLargeError:
        low, high = float(tau[0]), float(tau.sum()) if t_max is None else t_max
    best = Tree(tau, low, grow(tau[:1], low).levels, 0.0)
    while best.nodes < limit * 5 // 6 and low < (middle := (low + high) / 2) < high:
        try:
            best, low = grow(tau, middle, limit), middle
        except TooLargeError:
            high = middle
    return best, False


def children(count: Ints) -> tuple[Ints, Ints]:
    """Return (i, q) for every i and every q from 1 to count[i].

    >>> [part.tolist() for part in children(np.array([2, 0, 1]))]
    [[0, 0, 2], [1, 2, 1]]
    """
    owner = np.arange(len(count)).repeat(count)
    q = np.arange(1, len(owner) + 1, dtype=np.int32)
    q -= (count.cumsum(dtype=np.int32) - count).take(owner)
    return owner, q


def run_starts(ordered: Floats, tolerance: float) -> Ints | None:
    """Return where each run of equal times starts, and then their number; None if all differ."""
    apart = ordered[1:] - ordered[:-1] > tolerance
    return None if apart.all() else np.concatenate([[0], np.flatnonzero(apart) + 1, [len(ordered)]])


def next_level(above: Floats, step: float, end: float, tolerance: float, room: int) -> Level | None:
    """Return the level under the nodes with times `above`, or None if it needs more than `room` nodes."""
    if end - float(above[0]) > step * (room + 1):
        return None
    parents = (above <= end - step).nonzero()[0]
    time = above.take(parents)
    count = _count(time, step, end)
    total = int(count.sum())
    members = starts = None
    if total > min(_WORTH_MERGING, room):
        # Sorting the values alone is several times faster than finding their order, and mostly enough.
        ordered = np.sort(time)
        starts = run_starts(ordered, tolerance)
        if starts is not None:
            unsorted, time = time, ordered.take(starts[:-1])
            count = _count(time, step, end)
            total = int(count.sum())
            if total <= room:
                members = parents.take(unsorted.argsort()).astype(np.int32)
    if total > room:
        return None
    owner, k = children(count)
    time = time.take(owner)
    time += k * step
    parent = parents.astype(np.int32).take(owner) if starts is None else owner.astype(np.int32)
    return Level(time, k, parent, members, starts)


def _count(time: Floats, step: float, end: float) -> Ints:
    """Return how many round trips of `step` fit after each time, given that one does."""
    return np.maximum(((end - time) / step).astype(np.int32), 1)


def _refusal(tau: Floats, reached: int, limit: int) -> str:
    thin = 1 + int(np.argmin(tau[1 : reached + 1]))
    return (
        f"this record needs more than {limit:,} lattice nodes: waves ring too often in thin layers, above "
        f"all in layer {thin} (tau[{thin}] = {tau[thin]:.6g}). Make that layer thicker, use fewer layers, "
        "or shorten the record with t_max"
    )
