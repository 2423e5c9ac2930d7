"""The lattice set in order of arrival: everything about a record that depends on τ alone."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.core.caching import cached_property
from engine.core.checks import Floats, Ints, frozen
from engine.core.ordering import in_order
from engine.core.tree import TooLargeError, Tree, children, run_starts

MOST_LISTED = 100_000_000


class Lattice:
    """The distinct arrival `times` of a tree, and the vectors k behind each.

    A *slot* is an index into `times`. Slots differ from positions in the data only where an amplitude is 0.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.tau = tree.tau
        time = np.concatenate([level.time for level in tree.levels] or [np.empty(0)])
        #: The nodes, numbered level after level, in order of arrival.
        self.order, time = in_order(time)
        # Under a huge τ₀ even distinct times can round to one float.
        self.tolerance = max(tree.tolerance, float(np.spacing(tree.t_max)))
        #: Slot s holds the nodes order[starts[s]:starts[s + 1]]; None when each holds one.
        self.starts = run_starts(time, self.tolerance)
        if self.starts is not None:
            time = time.take(self.starts[:-1])
        time += self.tau[0]
        self.times = frozen(time)

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def primaries(self) -> Ints:
        """The slot of each primary that the record reaches."""
        return self.nearest(self.tau[0] + np.array([level.time[0] for level in self.tree.levels]))

    @cached_property
    def multiplicity(self) -> Floats:
        """How many k arrive in each slot; exact up to 2⁵³."""
        if self.starts is None:
            return np.ones(len(self))
        return np.add.reduceat(np.concatenate(self._paths(float)).take(self.order), self.starts[:-1])

    @cached_property
    def size(self) -> int:
        """The exact number of points in the lattice set."""
        total = self.multiplicity.sum()
        return int(total) if total < 2**53 else sum(paths.sum() for paths in self._paths(object))

    def nearest(self, times: ArrayLike) -> Ints:
        """Return the slot nearest to each of `times`."""
        wanted = np.asarray(times, dtype=float)
        after = np.minimum(self.times.searchsorted(wanted), len(self) - 1)
        before = np.maximum(after - 1, 0)
        return np.where(wanted - self.times[before] < self.times[after] - wanted, before, after)

    def slots(self, k: ArrayLike) -> Ints:
        """Return the slot of each row of `k`, or −1 for a vector that arrives after the record's end."""
        times = np.atleast_2d(k)[:, 1:] @ self.tau[1:] + self.tau[0]
        if not len(self):
            return np.full(len(times), -1)
        return np.where(times <= self.times[-1] + 2 * self.tolerance, self.nearest(times), -1)

    def slot(self, k: Sequence[int]) -> int | None:
        """Return the slot of `k`, or None if `k` is not in the lattice set."""
        admissible = (
            len(k) == len(self.tau)
            and k[0] == 1
            and all(below == 0 or min(above, below) > 0 for above, below in pairwise(k))
        )
        found = int(self.slots(k)[0]) if admissible else -1
        return found if found >= 0 else None

    def vectors(self, slots: ArrayLike, most: int = 1) -> tuple[Ints, Ints]:
        """Return (owner, k): up to `most` rows k for each of `slots`, with its position in `slots`.

        A primary comes first in its slot.
        """
        wanted = np.asarray(slots, dtype=np.intp)
        if self.starts is None:
            return np.arange(len(wanted)), self._climb(self.order[wanted], np.zeros(len(wanted), int), [])
        paths = self._paths(np.int64, most)
        owner, place = children(self.starts[wanted + 1] - self.starts[wanted])
        nodes = self.order[self.starts[wanted][owner] + place - 1]
        nodes = nodes[np.lexsort((-nodes, owner))]
        weight = np.concatenate(paths)[nodes]
        before = weight.cumsum() - weight
        before -= before[place == 1][owner]
        which, rank = children(np.clip(most - before, 0, weight))
        return owner[which], self._climb(nodes[which], rank - 1, paths)

    def vector_of(self, node: int) -> Ints:
        """Return the k of one node, in a tree without ties."""
        k, levels = np.zeros(len(self.tau), np.int32), self.tree.levels
        depth = 0
        while node >= len(levels[depth].time):
            node, depth = node - len(levels[depth].time), depth + 1
        for n in range(depth, -1, -1):
            k[n], node = levels[n].k[node], levels[n].parent[node]
        return k

    def first_tie(self) -> tuple[Ints, Ints, float]:
        """Return the earliest two k that arrive together, and their time. There must be such a pair."""
        slot = int(np.argmax(self.multiplicity > 1))
        first, second = self.vectors([slot], 2)[1]
        return first, second, float(self.times[slot])

    def points(self) -> tuple[Ints, Ints]:
        """Return (slot, k) for the whole lattice set, in order of arrival."""
        if self.size * len(self.tau) > MOST_LISTED:
            raise TooLargeError(
                f"the lattice set has {self.size:,} points of {len(self.tau)} entries, and at most "
                f"{MOST_LISTED:,} entries can be listed; shorten the record with t_max"
            )
        return self.vectors(np.arange(len(self)), self.size)

    def _paths(self, dtype: Any, most: int | None = None) -> list[np.ndarray]:
        """Return, level by level, how many k each node stands for, or `most` if that is less."""
        paths: list[np.ndarray] = []
        count = np.ones(1, dtype)
        for level in self.tree.levels:
            if level.members is not None and level.starts is not None:
                count = np.add.reduceat(count.take(level.members), level.starts[:-1])
                count = count if most is None else np.minimum(count, most)
            count = count.take(level.parent)
            paths.append(count)
        return paths

    def _climb(self, nodes: Ints, rank: Ints, paths: list[np.ndarray]) -> Ints:
        """Return the `rank`-th k of each node, by walking up to the root."""
        levels = self.tree.levels
        firsts = np.cumsum([0] + [len(level.time) for level in levels])
        # With the deepest first, the rows that reach a level are always a leading slice.
        by_depth = np.argsort(-nodes, kind="stable")
        nodes, rank = nodes[by_depth], rank[by_depth].astype(np.int64)
        reach = np.searchsorted(-nodes, -firsts, side="right")
        k = np.zeros((len(self.tau), len(nodes)), np.int32)
        for n, level in reversed(list(enumerate(levels))):
            nodes[reach[n + 1] : reach[n]] -= firsts[n]
            here = nodes[: reach[n]]
            k[n, : reach[n]] = level.k[here]
            parent = level.parent[here]
            if level.members is not None and level.starts is not None:
                before = np.append(0, paths[n - 1][level.members].cumsum())
                wanted = before[level.starts[parent]] + rank[: reach[n]]
                member = before.searchsorted(wanted, side="right") - 1
                rank[: reach[n]] = wanted - before[member]
                parent = level.members[member]
            here[:] = parent
        result = np.empty((len(nodes), len(self.tau)), np.int32)
        result[by_depth] = k.T
        return result


def show_k(k: ArrayLike) -> str:
    """Write a transit count vector as the paper does.

    >>> show_k([1, 2, 9, 0])
    '(1,2,9,0)'
    """
    return "(" + ",".join(map(str, np.asarray(k).tolist())) + ")"
