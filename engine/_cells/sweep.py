"""Arrival times as one τₙ moves. Each k is a line of slope kₙ, and the walls are where lines cross."""

from dataclasses import dataclass

import numpy as np

from engine._cells.chart import Window
from engine._core.checks import Bools, Floats, Ints
from engine._core.lattice import Lattice
from engine._core.tree import TooLargeError, grow

MOST_LINES = 250
#: With more arrivals than this, the sweep opens on the neighbourhood of the closest two.
_READABLE = 70


@dataclass(frozen=True)
class Sweep:
    """The lines in a window, each cut to where its k is in the record."""

    k: Ints
    #: Line i runs from (x[i, 0], time[i, 0]) to (x[i, 1], time[i, 1]).
    x: Floats
    time: Floats
    #: Rows (x, time) at which two lines cross, and whether one of the two is the last primary.
    crossings: Floats
    black: Bools


def sweep_window(lattice: Lattice, n: int) -> Window:
    """Return a range of τₙ round its value, and of times, in which the lines can be told apart."""
    times, value = lattice.times, float(lattice.tau[n])
    if len(times) <= _READABLE or lattice.closest is None:
        reach = value * min(0.3, 6 / len(times))
        return value - reach, value + reach, float(times[0]), float(times[-1]) + reach
    first = min(max(lattice.closest[0] - 10, 0), len(times) - 21)
    low, high = float(times[first]), float(times[first + 20])
    reach = min(0.3 * value, (high - low) / 6)
    return value - reach, value + reach, low - reach, high + reach


def sweep(tau: Floats, n: int, window: Window, limit: int) -> Sweep:
    """Return the lines that pass through `window`, which must lie at τₙ > 0."""
    left, right, early, late = window
    start = np.concatenate([tau[:n], [left], tau[n + 1 :]])
    width, end = right - left, float(start.sum())
    lattice = Lattice(grow(start, max(min(late, end + width), 0), limit))
    # A line rises by at most this factor across the window.
    first = lattice.times.searchsorted(tau[0] + (early - tau[0]) * left / right - lattice.tolerance)
    if lattice.multiplicity[first:].sum() > 200 * MOST_LINES:
        raise TooLargeError("too many arrivals pass through this window to draw; zoom in")
    k = lattice.vectors(np.arange(first, len(lattice)), 200 * MOST_LINES)[1]
    height, slope = k @ start, k[:, n].astype(float)
    # Against the last primary, whose slope is 1, a line is late by `lead` at the left edge.
    lead, gain = height - end, slope - 1
    meets = -lead / np.where(gain == 0, 1, gain)
    x = np.clip(np.stack([np.where(gain < 0, meets, 0), np.where(gain > 0, meets, width)], axis=1), 0, width)
    time = height[:, None] + slope[:, None] * x
    keep = (x[:, 0] < x[:, 1]) & ((gain != 0) | (lead <= lattice.tolerance))
    keep &= (time[:, 1] >= early) & (time[:, 0] <= late)
    if keep.sum() > MOST_LINES:
        raise TooLargeError(f"{keep.sum():,} arrivals pass through this window, too many to draw; zoom in")
    k, x, time, height, slope = k[keep], x[keep], time[keep], height[keep], slope[keep]
    i, j = np.nonzero(slope[:, None] < slope)
    at = (height[i] - height[j]) / (slope[j] - slope[i])
    when = height[i] + slope[i] * at
    real = (at > 0) & (at < width) & (when <= end + at + 4 * lattice.tolerance)
    black = (k[i, -1] > 0) | (k[j, -1] > 0)
    return Sweep(k, left + x, time, np.stack([left + at, when], axis=1)[real], black[real])
