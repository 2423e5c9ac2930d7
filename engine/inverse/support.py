"""Which arrivals bear on which reflector. One with kₙ ≠ kₙ₊₁ does: its time moves with interface n."""

from collections.abc import Sequence

import numpy as np

from engine.core import Bools, Floats, Ints, Level
from engine.inverse.record import parents

_BITS = (np.arange(256)[:, None] >> np.arange(8)) & 1
_AT_ONCE = 32


def sum_by_reflector(levels: Sequence[Level], where: Sequence[Ints], weights: Floats | Bools) -> Floats:
    """Add up, for each reflector, the `weights` of the arrivals that bear on it. Each arrival counts once."""
    sums, weights = [], np.asarray(weights, float)
    for first in range(0, len(levels), _AT_ONCE):
        marks = _marks(levels, where, first, len(weights)).view(np.uint8).reshape(-1, 4)
        for byte in range(min(4, (len(levels) - first + 7) // 8)):
            sums.append(np.bincount(marks[:, byte], weights, 256) @ _BITS)
    return np.concatenate(sums)[: len(levels)]


def _marks(levels: Sequence[Level], where: Sequence[Ints], first: int, count: int) -> Ints:
    """Return a word for each arrival, with bit n − `first` set if it bears on reflector n."""
    words, above = np.zeros(count + 1, "<u4"), np.zeros(len(levels[first].k), np.uint32)
    for n in range(first, len(levels)):
        if n > first:
            parent = parents(levels[n])
            above = above.take(parent)
            if n <= first + _AT_ONCE:
                above |= (levels[n].k != levels[n - 1].k.take(parent)) * np.uint32(1 << (n - 1 - first))
        own = above | np.uint32(1 << (n - first) if n < first + _AT_ONCE else 0)
        words[where[n]] |= own
        # Of nodes that share an arrival, that assignment kept only one.
        if len(lost := np.flatnonzero(own & ~words[where[n]])):
            np.bitwise_or.at(words, where[n][lost], own[lost])
    return words[:-1]
