"""Amplitudes of the tree's nodes. NaN marks a true zero throughout, as in the factor tables."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from engine.core.checks import EPS, Floats, Ints
from engine.core.factors import UNDERFLOW, marked_tables
from engine.core.tree import Level, Tree, children

_BLOCK = 2_000_000
#: OpenBLAS keeps a matrix product of up to so many multiplications on one thread.
_ONE_THREAD = 2**18


def node_amplitudes(tree: Tree, R: Floats, *, through_top: bool = True) -> Floats:
    """Return each node's amplitude, level after level; NaN where it is truly zero.

    With `through_top` false, waves lose nothing in crossing the top interface (section 7.1), and R[0] may
    be ±1.
    """
    levels, x = tree.levels, R.tolist()
    most = [level.most for level in levels]
    tables = marked_tables(x, list(pairwise(most)))
    result, exponents = np.empty(tree.nodes), np.arange(max(most, default=0) + 1.0)
    # `running` lacks the last factor, f(kₙ,0;Rₙ) = Rₙ^kₙ, which children replace by their own.
    running, start = np.ones(1), 0
    for n, level in enumerate(levels):
        if n:
            if n > 1 or through_top:
                running *= (1 - x[n - 1]) * (1 + x[n - 1])
            running = descend(running, levels[n - 1].k, level, next(tables), n)
        powers = (x[n] or np.nan) ** exponents[: most[n] + 1]
        np.multiply(running, powers.take(level.k), out=result[start : start + len(running)])
        start += len(running)
    return result


def add_marked(add: Callable[..., Floats], parts: tuple[Floats, ...], layers: int) -> Floats:
    """Return `add(*parts)`, a sum of products, with NaN where its terms cancel or are all truly zero."""
    marks = [np.isnan(part) for part in parts]
    marked = any(mark.any() for mark in marks)
    if marked:
        parts = tuple(np.where(mark, 0.0, part) for mark, part in zip(marks, parts, strict=True))
    total, size = add(*parts), add(*map(np.abs, parts))
    zero = (np.abs(total) <= 4 * EPS * (layers + 2) * size) & (size > UNDERFLOW)
    if marked:
        zero |= add(*(1.0 - mark for mark in marks)) == 0
    total[zero] = np.nan
    return total


def descend(running: Floats, k_above: Ints, level: Level, table: Floats, depth: int) -> Floats:
    """Multiply by the factor of the interface above `level`, adding up over tied parents."""
    if level.members is None or level.starts is None:
        parent = level.parent.astype(np.intp, copy=False)
        columns = table.shape[1]
        entry = (k_above * columns - (columns + 1)).take(parent)
        entry += level.k
        product = running.take(parent)
        product *= table.take(entry)
        return product
    p = k_above.take(level.members) - 1
    count = np.bincount(level.parent)
    table = table[: p.max() + 1, : count[0]]
    sizes = np.diff(level.starts)
    dense_cost = len(count) * (sum(table.shape) + table.size / 64)
    spread = _spread_dense if dense_cost < 4 * float(sizes @ count) else _spread_sparse

    def add(weight: Floats, factors: Floats) -> Floats:
        return np.concatenate(list(spread(weight, p, sizes, count, factors)))

    return add_marked(add, (running.take(level.members), table), depth)


def _spread_dense(weight: Floats, p: Ints, sizes: Ints, count: Ints, table: Floats) -> Iterator[Floats]:
    """Yield Σ weight·table[p, q] for each group and q, as matrix products: for many ties."""
    rows = len(table)
    for groups, members in _blocks(sizes, np.full(len(sizes), sum(table.shape))):
        group = np.arange(len(sizes[groups])).repeat(sizes[groups])
        weights = np.bincount(group * rows + p[members], weight[members], len(sizes[groups]) * rows)
        widest = int(count[groups][0])
        sums = _product(weights.astype(float, copy=False).reshape(-1, rows), table[:, :widest])
        yield sums[np.arange(widest) < count[groups, None]]


def _product(left: Floats, right: Floats) -> Floats:
    """Return left @ right. A small one goes in strips, since waking BLAS's threads would triple its time."""
    height = _ONE_THREAD // right.size
    if not 4 <= height < len(left):
        return left @ right
    whole = len(left) - len(left) % height
    strips = left[:whole].reshape(-1, height, len(right)) @ right
    return np.concatenate([strips.reshape(whole, -1), left[whole:] @ right])


def _spread_sparse(weight: Floats, p: Ints, sizes: Ints, count: Ints, table: Floats) -> Iterator[Floats]:
    """Yield the same sums term by term: for few ties."""
    for groups, members in _blocks(sizes, sizes * count):
        owner, q = children(count[groups].repeat(sizes[groups]))
        first_child = (count[groups].cumsum() - count[groups]).repeat(sizes[groups])
        terms = weight[members][owner] * table[p[members][owner], q - 1]
        yield np.bincount(first_child[owner] + q - 1, terms).astype(float, copy=False)


def _blocks(sizes: Ints, cost: Ints) -> Iterator[tuple[slice, slice]]:
    """Cut the groups, and their members, into runs of bounded total `cost`."""
    cuts = [0, *(np.flatnonzero(np.diff(cost.cumsum() // _BLOCK)) + 1).tolist(), len(sizes)]
    starts = np.append(0, sizes.cumsum())
    for low, high in pairwise(cuts):
        yield slice(low, high), slice(starts[low], starts[high])
