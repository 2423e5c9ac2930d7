"""Sorting and searching of arrival times, which is where most of the engine's time goes."""

import numpy as np

from engine.core.checks import Floats, Ints

#: With fewer values than this, numpy's own routines are as fast.
_MANY = 2048
_BUCKETS_A_VALUE, _MOST_BUCKETS, _STEPS = 8, 8_000_000, 3


def in_order(times: Floats) -> tuple[Ints, Floats]:
    """Return the order of `times`, which are not negative, and the times in that order.

    Sorting values is several times faster than finding their order. So each time's leading bits are packed
    with its index into one integer, and the few that those bits cannot part are put right afterwards.

    >>> in_order(np.linspace(1, 0, 5000))[0][:3].tolist()
    [4999, 4998, 4997]
    """
    if len(times) < _MANY or not 1e-280 < (latest := float(times.max())) < np.inf:
        order = times.argsort()
        return order, times.take(order)
    low_bits = (1 << len(times).bit_length()) - 1
    ordered = times * (2.0**62 / latest)
    keys = ordered.astype(np.int64)
    keys &= ~low_bits
    keys |= np.arange(len(times), dtype=np.int32)
    keys.sort()
    keys &= low_bits
    times.take(keys, out=ordered, mode="clip")
    if (ordered[1:] < ordered[:-1]).any():
        mended = ordered.argsort(kind="stable")
        return keys.take(mended), ordered.take(mended)
    return keys, ordered


class Finder:
    """`values.searchsorted`, faster for many times in no order: a table of buckets gives a first guess."""

    def __init__(self, values: Floats) -> None:
        self._values, self._table = values, np.zeros(0, np.int32)
        self._usable = len(values) >= _MANY and 1e-280 < values[-1] - values[0] < np.inf

    def __call__(self, times: Floats) -> Ints:
        """Return how many of the values lie before each of `times`."""
        if not self._usable or times.ndim > 1 or len(times) < _MANY // 8:
            return self._values.searchsorted(times)
        if not len(self._table):
            self._build()
        found = self._table.take(self._buckets(times), mode="clip").astype(np.intp)
        for _ in range(_STEPS):
            found += self._padded.take(found) < times
        further = (self._padded.take(found) < times).nonzero()[0]
        found[further] = self._values.searchsorted(times.take(further))
        return found

    def _build(self) -> None:
        values = self._values
        self._count = min(_BUCKETS_A_VALUE * len(values), _MOST_BUCKETS)
        self._scale, self._padded = self._count / (values[-1] - values[0]), np.append(values, np.inf)
        sizes = np.diff(self._buckets(values), prepend=-1)
        self._table = np.arange(len(values), dtype=np.int32).repeat(sizes)

    def _buckets(self, times: Floats) -> Ints:
        places = times - self._values[0]
        places *= self._scale
        return np.minimum(places, self._count, out=places).astype(np.intp)
