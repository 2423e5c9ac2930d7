"""The integer inequalities h·τ > 0 that make up a cell.

There are two kinds. Consecutive arrivals keep their order. And for each k in the lattice set, the first
vector that continues it one layer deeper and misses the record stays later than the last primary; every
other vector outside the set is later still. That makes about 2d rows, never stored: h·v is found for all
of them at once by a walk down the tree.
"""

import numpy as np

from engine.core import Floats, Ints, Lattice, cached_property, show_k


class Bounds:
    """The inequalities of the cell that holds a lattice's τ. The record must end at the last primary."""

    def __init__(self, lattice: Lattice) -> None:
        if lattice.starts is not None:
            first, second, _ = lattice.first_tie()
            raise ValueError(
                f"tau lies on a wall between cells: k = {show_k(first)} and {show_k(second)} arrive together"
            )
        self.lattice = lattice
        levels = lattice.tree.levels
        self._parents = [level.parent.astype(np.intp) for level in levels]
        self._firsts = np.cumsum([0] + [len(level.time) for level in levels])
        #: For each node above the last level, the first count in the next layer that misses the record.
        self._beyond = [
            np.bincount(below, minlength=len(level.time)) + 1
            for level, below in zip(levels, self._parents[1:], strict=False)
        ]

    @cached_property
    def slack(self) -> Floats:
        """h·τ for each row: how much time there is to spare."""
        return self.along(self.lattice.tau)

    @property
    def margins(self) -> tuple[float, float]:
        """The least gap between two k in the record, and the least by which a k misses it."""
        inside, outside = np.split(self.slack, 2)
        return float(inside.min()), float(outside.min())

    def products(self, v: np.ndarray) -> np.ndarray:
        """Return ⟨k,v⟩ for every node, level after level, leaving k₀ out."""
        result = np.zeros(self._firsts[-1], v.dtype)
        for n, level in enumerate(self.lattice.tree.levels[1:], start=1):
            here = result[self._firsts[n] : self._firsts[n + 1]]
            if v[1:n].any():
                result[self._firsts[n - 1] :].take(self._parents[n], out=here, mode="clip")
            if v[n]:
                here += level.k.astype(v.dtype) * v[n]
        return result

    def along(self, v: np.ndarray) -> np.ndarray:
        """Return h·v for each row."""
        times = self.products(v)
        ordered = times.take(self.lattice.order)
        rows = np.empty(2 * len(times) - 2, v.dtype)
        np.subtract(ordered[1:], ordered[:-1], out=rows[: len(times) - 1])
        outside = np.subtract(times[:-1], times[-1], out=rows[len(times) - 1 :])
        for n in np.flatnonzero(v[1:]):
            outside[self._firsts[n] : self._firsts[n + 1]] += self._beyond[n].astype(v.dtype) * v[n + 1]
        return rows

    def pair(self, row: int) -> tuple[Ints, Ints]:
        """Return the two k that meet where a row fails, the earlier first. h is their difference."""
        steps = len(self.lattice) - 1
        if row < steps:
            earlier, later = map(self.lattice.vector_of, self.lattice.order[row : row + 2].tolist())
            return earlier, later
        node = row - steps
        n = int(self._firsts.searchsorted(node, side="right")) - 1
        later = self.lattice.vector_of(node)
        later[n + 1] = self._beyond[n][node - self._firsts[n]]
        return np.ones_like(later), later

    def rows(self) -> Ints:
        """Return the distinct h in lowest terms, in dictionary order, less those that τ > 0 implies."""
        distinct = np.unique(self.along(self._constants()), return_index=True)[1]
        units = np.eye(len(self.lattice.tau), dtype=int)
        h = np.stack([self.along(unit)[distinct] for unit in units], axis=1)
        h = np.concatenate([h[h.min(axis=1) < 0], units[1:]])
        h //= np.gcd.reduce(h, axis=1, keepdims=True)
        h = h[np.lexsort(h.T[::-1])]
        return h[np.append(True, (h[1:] != h[:-1]).any(axis=1))]

    def fingerprints(self) -> Ints:
        """Return a 64-bit number for each column of A_ψ: Σ kₙ·cₙ, with constants cₙ that never change."""
        return self.products(self._constants()).take(self.lattice.order)

    def _constants(self) -> Ints:
        return np.array(
            [pow(0x9E3779B97F4A7C15, n + 1, 2**64) for n in range(len(self.lattice.tau))], np.uint64
        )
