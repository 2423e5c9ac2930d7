"""The scattering sequences with one transit count vector k (section 6), each reached by its number.

A sequence is a tree with kₙ vertices at interface n. Between two interfaces it is fixed by which b of the
p upper vertices branch, and by how the q lower ones are shared among those. The interfaces choose
independently, so a number is read as one digit for each.
"""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from engine.core import Floats, TooLargeError

#: The most round trips, Σkₙ, in a sequence that is traced.
MOST_TRANSITS = 1000


@dataclass(frozen=True)
class Scattering:
    """One sequence, its weight, and the sum of the weights up to and including it."""

    #: For each interface, how many children each of its vertices has, from left to right.
    branching: tuple[tuple[int, ...], ...]
    weight: float
    running_sum: float

    def walk(self) -> list[int]:
        """Return the interfaces that the wave meets, in order; −1 is the receiver."""
        return _walk(self.branching)


def _walk(branching: Sequence[Sequence[int]]) -> list[int]:
    upcoming = [iter(counts) for counts in branching]
    path, remaining = [-1], [1]
    while remaining:
        if remaining[-1]:
            remaining[-1] -= 1
            path.append(path[-1] + 1)
            remaining.append(next(upcoming[path[-1]]))
        else:
            remaining.pop()
            path.append(path[-1] - 1)
    return path[:-1]


def count_paths(k: Sequence[int]) -> int:
    """Return how many sequences have the transit counts `k`.

    >>> count_paths([1, 2, 2])
    3
    """
    if sum(k) > MOST_TRANSITS:
        raise TooLargeError(
            f"this arrival makes {sum(k):,} round trips, and at most {MOST_TRANSITS:,} are traced"
        )
    return math.prod(math.comb(p + q - 1, q) for p, q in pairwise(k) if q)


def scattering(R: Sequence[float], k: Sequence[int], index: int) -> Scattering:
    """Return sequence number `index`, from 0, of those with the transit counts `k`.

    >>> scattering([0.5, 0.5], [1, 2], 0).walk()
    [-1, 0, 1, 0, 1, 0, -1]
    """
    if not 0 <= index < count_paths(k):
        raise ValueError(f"index is {index}, but there are {count_paths(k)} sequences")
    # Weights of many sequences nearly cancel, so they are kept exact, as whole numbers over `scale`.
    branching, weight, earlier, whole, scale = [], 1, 0, 1, 1
    for x, (p, q) in reversed(list(zip(R, pairwise((*k, 0)), strict=True))):
        if p == 0:
            continue
        index, digit = divmod(index, math.comb(p + q - 1, q))
        top, bottom = x.as_integer_ratio()
        before, own, total = 0, 0, 0
        for b in range(min(q, 1), min(p, q) + 1):
            each = (-1) ** (q - b) * top ** (p + q - 2 * b) * (bottom**2 - top**2) ** b  # Lemma 6.2
            trees = _count_branchings(p, q, b)
            if 0 <= digit < trees:
                before, own = total + digit * each, each
                branching.append(_children(p, q, b, digit))
            digit, total = digit - trees, total + trees * each
        earlier, weight = before * whole + own * earlier, own * weight
        whole, scale = whole * total, scale * bottom ** (p + q)
    return Scattering(tuple(reversed(branching)), weight / scale, _ratio(earlier + weight, scale))


def strongest_walks(R: Sequence[float], k: Sequence[int], most: int) -> list[list[int]]:
    """Return the walks of the `most` sequences of largest weight, the largest first.

    >>> strongest_walks([0.5, 0.1, 0.5], [1, 2, 2], 1)
    [[-1, 0, 1, 2, 1, 0, 1, 2, 1, 0, -1]]
    """
    best: list[tuple[float, tuple[tuple[int, ...], ...]]] = [(0.0, ())]
    for x, (p, q) in zip(R, pairwise((*k, 0)), strict=True):
        if p:
            choices = list(islice(_strongest_branchings(p, q, x), most))
            joined = [(size + own, (*above, counts)) for size, above in best for own, counts in choices]
            best = sorted(joined, key=lambda entry: -entry[0])[:most]
    return [_walk(branching) for _, branching in best]


def _strongest_branchings(p: int, q: int, x: float) -> Iterator[tuple[float, tuple[int, ...]]]:
    """Yield (log |weight|, children) for the branchings at one interface, the largest first."""
    reflection, transmission = (math.log(max(size, sys.float_info.min)) for size in (abs(x), 1 - x * x))
    sizes = {b: (p + q - 2 * b) * reflection + b * transmission for b in range(min(q, 1), min(p, q) + 1)}
    for b in sorted(sizes, key=lambda b: -sizes[b]):
        for rank in range(_count_branchings(p, q, b)):
            yield sizes[b], _children(p, q, b, rank)


def _count_branchings(p: int, q: int, b: int) -> int:
    return math.comb(p, b) * (math.comb(q - 1, b - 1) if q else 1)


def ray(tau: Sequence[float], walk: Sequence[int]) -> tuple[Floats, Floats]:
    """Return the time and the depth, as one-way time under the receiver, at each point of a walk."""
    depth = interface_depths(tau)[np.add(walk, 1)]
    return np.append(0, np.abs(np.diff(depth)).cumsum()), depth


def interface_depths(tau: Sequence[float] | Floats) -> Floats:
    """Return the one-way time from the receiver down to itself and to each interface."""
    return np.append(0, np.cumsum(tau)) / 2


def tree_edges(branching: Sequence[Sequence[int]]) -> tuple[Floats, Floats]:
    """Return (x, interface), each with a row (parent, child) for every edge of the tree; x is in (0, 1)."""
    widths = [np.ones(len(branching[-1]))]
    for counts in reversed(branching[:-1]):
        sums = np.append(0, widths[0].cumsum())[np.append(0, np.cumsum(counts))]
        widths.insert(0, np.maximum(np.diff(sums), 1))
    rows, lefts = [(0.5, 0.5, -1, 0)], np.zeros(1)
    for n, counts in enumerate(branching[:-1]):
        parent = np.repeat(np.arange(len(counts)), counts)
        before = widths[n + 1].cumsum() - widths[n + 1]
        below = lefts[parent] + before - before[np.searchsorted(parent, parent)]
        upper, lower = (
            (lefts + widths[n] / 2)[parent] / widths[0][0],
            (below + widths[n + 1] / 2) / widths[0][0],
        )
        rows += [(a, b, n, n + 1) for a, b in zip(upper, lower, strict=True)]
        lefts = below
    table = np.array(rows)
    return table[:, :2], table[:, 2:]


def _children(p: int, q: int, b: int, rank: int) -> tuple[int, ...]:
    """Return the `rank`-th way to share q children among exactly b of p vertices."""
    counts = [0] * p
    if q:
        which, sharing = divmod(rank, math.comb(q - 1, b - 1))
        cuts = [0, *(cut + 1 for cut in _combination(q - 1, b - 1, sharing)), q]
        for vertex, (low, high) in zip(_combination(p, b, which), pairwise(cuts), strict=True):
            counts[vertex] = high - low
    return tuple(counts)


def _combination(size: int, chosen: int, rank: int) -> list[int]:
    """Return the `rank`-th choice of `chosen` numbers from range(size), in dictionary order."""
    result: list[int] = []
    for item in range(size):
        if len(result) == chosen:
            break
        starting_here = math.comb(size - item - 1, chosen - len(result) - 1)
        if rank < starting_here:
            result.append(item)
        else:
            rank -= starting_here
    return result


def _ratio(top: int, bottom: int) -> float:
    try:
        return top / bottom
    except OverflowError:
        return math.inf if top > 0 else -math.inf
