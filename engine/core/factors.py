"""The factors of the amplitude polynomial, a(R,k) = ∏ₙ f(kₙ, kₙ₊₁; Rₙ).

f(p,q;x) is the coefficient of z^q in ((x+z)/(1+xz))^p. The paper's sum for it loses every digit near
p = q = 60, so it is computed from the recurrence

    f(p,q) = x·f(p−1,q) + f(p−1,q−1) − x·f(p,q−1).

For p, q ≥ 1 the tables hold g = f/(1−x²), which obeys the same recurrence and keeps its digits near |x| = 1.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.core.checks import EPS, Floats, Ints, check_reflectivity, check_transits

#: Below this a sum of sizes may have underflowed, and says nothing about cancellation.
UNDERFLOW = 1e-280
MOST_ENTRIES = 50_000_000
_NARROW = 32
#: With larger counts than this, many k are computed one by one, rather than from one table of factors.
_WIDEST_TABLE = 3000
_BATCH_ENTRIES = 100_000


def amplitude(R: ArrayLike, k: ArrayLike) -> Any:
    """Return a(R,k), the amplitude of the waves that cross layer n down and up k[n] times.

    Parameters
    ----------
    R : array_like
        The reflection coefficients (R₀, …, R_M), in the paper's sign.
    k : array_like
        A transit count vector (1, k₁, …, k_M), or a table with one in each row.

    Returns
    -------
    float or ndarray
        The amplitude as a share of the source pulse's; for a table, one for each row.

    Examples
    --------
    >>> round(amplitude([0.3, -0.4], [1, 2]), 12)
    -0.04368
    >>> amplitude([0.3, -0.4], [[1, 0], [1, 1], [1, 2]]).round(12).tolist()
    [0.3, -0.364, -0.04368]
    """
    coefficients = check_reflectivity(R)
    if not _is_table(k):
        return _amplitude(coefficients, check_transits(k, len(coefficients)))
    rows = _check_transit_rows(k, len(coefficients))
    if rows.max(initial=0) > _WIDEST_TABLE:
        return np.array([_amplitude(coefficients, [*map(int, row)]) for row in rows])
    return amplitudes(coefficients, rows.astype(np.intp))


def _amplitude(R: Floats, k: Sequence[int]) -> float:
    return float(np.prod([factor(p, q, x)[0] for (p, q), x in zip(pairwise((*k, 0)), R, strict=True)]))


def _is_table(k: Any) -> bool:
    if isinstance(k, list | tuple):
        return bool(k) and np.iterable(k[0]) and not isinstance(k[0], str)
    return getattr(k, "ndim", 1) == 2


def _check_transit_rows(k: Any, entries: int) -> Floats:
    """Return a table of transit count vectors. Of an array, only suspect rows are checked singly."""
    rows = k if isinstance(k, list | tuple) else np.asarray(k)
    suspects: Any = range(len(rows))
    if isinstance(rows, np.ndarray) and rows.dtype.kind in "fiu" and rows.shape[1] == entries:
        whole = (np.isfinite(rows) & (rows >= 0) & (rows == np.floor(rows))).all(axis=1)
        reached = ((rows[:, :-1] > 0) | (rows[:, 1:] == 0)).all(axis=1)
        suspects = np.flatnonzero(~(whole & reached & (rows[:, 0] == 1)))
    for n in suspects:
        try:
            check_transits(rows[n], entries)
        except ValueError as error:
            raise ValueError(f"in row {n}, {error}") from None
    return np.array(rows, dtype=float).reshape(-1, entries)


def amplitudes(R: Floats, k: Ints) -> Floats:
    """Return a(R,k) for each row of `k`."""
    product = np.ones(len(k))
    for x, p, q in zip(R.tolist(), k.T, [*k.T[1:], np.zeros(len(k), int)], strict=True):
        deeper = q > 0
        product[~deeper] *= x ** p[~deeper]
        if deeper.any():
            table = _marked(np.array([x]), int(p[deeper].max()), int(q.max()))[:, :, 0]
            product[deeper] *= (1 - x) * (1 + x) * np.nan_to_num(table[p[deeper] - 1, q[deeper] - 1])
    return product


def factor(p: int, q: int, x: ArrayLike) -> Floats:
    """Return f(p,q;x) for each of the values `x`."""
    values = np.atleast_1d(np.asarray(x, dtype=float))
    if p == 0 or q == 0:
        return values**p * (q == 0)
    if p * q > MOST_ENTRIES:
        raise ValueError(f"transit counts {p} and {q} are too large: their product may be {MOST_ENTRIES:,}")
    if p > q:
        return p / q * factor(q, p, -values)
    last_row = deque(_rows(values, p, q), maxlen=1)[0]
    return (1 - values) * (1 + values) * last_row[-1]


def root_of(R: Floats, k: Ints) -> int | None:
    """Return the first n for which Rₙ is at a root of its factor in a(R,k), if there is one."""
    for n, (p, q) in enumerate(pairwise((*k.tolist(), 0))):
        if p and (np.isnan(_marked(R[n : n + 1], p, q)[-1, -1, 0]) if q else R[n] == 0):
            return n
    return None


def marked_tables(x: Sequence[float], shapes: Sequence[tuple[int, int]]) -> Iterator[Floats]:
    """Yield, for each x and (P, Q), a table of at least that shape with g(p,q;x) at [p−1, q−1].

    An entry whose x is at a root is NaN. That mark survives multiplication, and so tells a true zero
    from an amplitude that only underflowed. Small tables are computed together, which is much faster.
    """
    start = 0
    while start < len(shapes):
        stop, (rows, columns) = start + 1, shapes[start]
        while stop < len(shapes):
            wider = max(rows, shapes[stop][0]), max(columns, shapes[stop][1])
            if wider[0] * wider[1] * (stop + 1 - start) > _BATCH_ENTRIES:
                break
            stop, (rows, columns) = stop + 1, wider
        yield from np.ascontiguousarray(_marked(np.array(x[start:stop]), rows, columns).transpose(2, 0, 1))
        start = stop


def _marked(x: Floats, rows: int, columns: int) -> Floats:
    """Return g at [p−1, q−1, which x], NaN at the roots."""
    p, q = np.arange(1.0, rows + 1)[:, None, None], np.arange(1.0, columns + 1)[None, :, None]
    if rows > columns:
        # q·f(p,q;x) = p·f(q,p;−x), so the Python loop can run along the shorter side.
        table = _marked(-x, columns, rows).transpose(1, 0, 2)
        table *= p
        table /= q
        return table
    if columns <= _NARROW:
        table = _by_matrices(x, rows, columns)
    else:
        table = np.empty((rows, columns, len(x)))
        for n, row in enumerate(_rows(x, rows, columns)):
            table[n] = row
    roots = _roots(table, x)
    table[roots] = np.nan
    if not x.all():
        table[(p != q) & (x == 0)] = np.nan
    return table


def _rows(x: Floats, rows: int, columns: int) -> Iterator[Floats]:
    """Yield g(p, 1…columns; x) at [q−1, which x], for p = 1…rows."""
    row = (-x) ** np.arange(columns)[:, None]
    # y[q] = u[q] − x·y[q−1] is solved for a whole row at once, by doubling the reach of each step.
    reaches = [1 << n for n in range((columns - 1).bit_length())]
    # numpy is slow to repeat a short last axis, so a few x are written out for every q beforehand.
    ones = np.ones((columns if 1 < len(x) < _NARROW else 1, 1))
    steps = [(reach, ones[: columns - reach] * row[reach]) for reach in reaches if row[reach].any()]
    each = ones * x
    yield row
    for p in range(2, rows + 1):
        above, row = row, each * row
        row[0] += x ** (p - 1)
        row[1:] += above[:-1]
        for reach, weight in steps:
            row[reach:] += weight * row[:-reach]
        yield row


def _by_matrices(x: Floats, rows: int, columns: int) -> Floats:
    """Return all the rows of `_rows`, with one matrix product for each: faster for narrow tables."""
    # Entry 0 of a row carries x^p. The matrix multiplies a power series by (x + z)/(1 + xz).
    powers = (-x[:, None]) ** np.arange(columns)
    series = np.zeros((len(x), 2 * columns + 1))
    series[:, 0], series[:, 1 : columns + 1] = x, powers * ((1 - x) * (1 + x))[:, None]
    places = np.arange(columns + 1)
    matrix = series.take(places[:, None] - places, axis=1)
    matrix[:, 1:, 0] = powers
    table = np.empty((rows, len(x), columns + 1, 1))
    table[0] = matrix[:, :, :1]
    for p in range(1, rows):
        np.matmul(matrix, table[p - 1], out=table[p])
    return table[:, :, 1:, 0].transpose(0, 2, 1).copy()


def _roots(table: Floats, x: Floats) -> tuple[np.ndarray, ...]:
    """Return the places where the recurrence's terms cancel to within what one rounding of x could cause."""
    rows, columns = table.shape[:2]
    slack = _slack(rows, columns, x)
    found = [np.empty((3, 0), np.intp)]
    block = max(1, 10 * _BATCH_ENTRIES // table[0].size)
    for top in range(0, max(rows - 1, 1), block):
        size = np.abs(table[top : top + block + 1])
        terms = size[:-1, :-1] + np.abs(x) * size[:-1, 1:]
        near = (size[1:, 1:] <= slack * terms) & (terms > UNDERFLOW)
        if not near.any():
            continue
        p, q, which = np.unravel_index(np.flatnonzero(near), near.shape)
        # The slack above is the table's largest; each entry is held to its own.
        keep = size[p + 1, q + 1, which] <= _slack(p + top + 2, q + 2, x[which]) * terms[p, q, which]
        found.append(np.stack([p + top + 1, q + 1, which])[:, keep])
    return tuple(np.concatenate(found, axis=1))


def _slack(p: Ints | int, q: Ints | int, x: Floats) -> Floats:
    """Return how far g(p,q) can move, as a share of its neighbours, when x moves by a few ε."""
    return 4 * EPS * (p + q) * np.minimum(1 / np.maximum(1 - x * x, EPS), p * q)
