"""Arrival times as one τₙ moves. Each k is a line of slope kₙ, and the walls are where lines cross."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.cells.chart import Window
from engine.core import Bools, Floats, Ints, Lattice, TooLargeError, grow

MOST_LINES = 250
#: With more k than this, the sweep opens on a part of the record.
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


def sweep_window(lattice: Lattice, n: int, k: Sequence[int] | None = None) -> Window:
    """Return a range of τₙ round its value, and of times, in which the lines can be told apart.

    In a crowded record that is the neighbourhood of `k`, or else of the first tie or the closest two.
    """
    times, value = lattice.times, float(lattice.tau[n])
    if lattice.size <= _READABLE:
        reach = value * min(0.3, 6 / lattice.size)
        return value - reach, value + reach, float(times[0]), float(times[-1]) + reach
    counts, slot = lattice.multiplicity, _focus(lattice, k)
    for half in range(10, -1, -1):
        first = max(min(slot - half, len(times) - 2 * half - 1), 0)
        last = min(first + 2 * half, len(times) - 1)
        if counts[first : last + 1].sum() <= _READABLE:
            break
    low, high = float(times[first]), float(times[last])
    reach = min(0.3 * value, (high - low or float(np.diff(times[max(slot - 1, 0) : slot + 2]).min())) / 6)
    early, late = low - reach, high + reach
    # No line is steeper than this, so lines from further off than `steepest * reach` stay out.
    steepest = (late - lattice.tau[0]) / value
    for _ in range(40):
        start, stop = times.searchsorted([early - steepest * reach, late + steepest * reach])
        if counts[start:stop].sum() <= MOST_LINES / 2:
            break
        reach /= 2
    return value - reach, value + reach, early, late


def following_window(last: Window, lattice: Lattice, n: int, k: Sequence[int] | None = None) -> Window:
    """Return the window after a move of τ: the `last` one, grown if need be, or else a new one."""
    fresh = sweep_window(lattice, n, k)
    left, right, early, late = last
    value, times = float(lattice.tau[n]), lattice.times
    if early > times[0] and lattice.size > _READABLE:
        # In a crowded record the window is a small part of it, and good while it has few lines, and `k`.
        lines = lattice.multiplicity[slice(*times.searchsorted([early, late]))].sum()
        holds = k is None or early <= times[_focus(lattice, k)] <= late
        return last if holds and left <= value <= right and 0 < lines <= _READABLE else fresh
    if not left <= value <= right:
        left, right = min(left, fresh[0]), max(right, fresh[1])
    if times[0] < early or times[-1] > late:
        early, late = min(early, float(times[0])), max(late, float(times[-1] + 0.2 * (times[-1] - times[0])))
    filled = times[-1] - times[0] >= 0.3 * (late - early)
    # Towards the left edge each line's count of trips grows, and with it the number of lines.
    drawable = (
        lattice.size * (value / left) * (1 + (right - value) / (times[-1] - times[0])) ** 2 <= MOST_LINES
    )
    return (left, right, early, late) if filled and drawable else fresh


def _focus(lattice: Lattice, k: Sequence[int] | None) -> int:
    """Return the slot to look at: one with few enough lines to draw."""
    if k is not None and len(k) == len(lattice.tau):
        slot = int(lattice.nearest(np.dot(k, lattice.tau)))
        if lattice.multiplicity[slot] <= _READABLE:
            return slot
    return int(
        np.diff(lattice.times).argmin() if lattice.starts is None else (lattice.multiplicity > 1).argmax()
    )


def sweep(tau: Floats, n: int, window: Window, limit: int) -> Sweep:
    """Return the lines that pass through `window`, which must lie at τₙ > 0."""
    left, right, early, late = window
    start = np.concatenate([tau[:n], [left], tau[n + 1 :]])
    width, end = right - left, float(start.sum())
    lattice = Lattice(grow(start, max(min(late, end + width), 0), limit))
    # A line rises by at most this factor across the window.
    first = lattice.times.searchsorted(tau[0] + (early - tau[0]) * left / right - lattice.tolerance)
    if lattice.multiplicity[first:].sum() > 200 * MOST_LINES:
        raise TooLargeError("too many lines pass through this window to draw; zoom in")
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
        raise TooLargeError(f"{keep.sum():,} lines pass through this window, too many to draw; zoom in")
    k, x, time, height, slope = k[keep], x[keep], time[keep], height[keep], slope[keep]
    i, j = np.nonzero(slope[:, None] < slope)
    at = (height[i] - height[j]) / (slope[j] - slope[i])
    when = height[i] + slope[i] * at
    real = (at > 0) & (at < width) & (when <= end + at + 4 * lattice.tolerance)
    black = (k[i, -1] > 0) | (k[j, -1] > 0)
    return Sweep(k, left + x, time, np.stack([left + at, when], axis=1)[real], black[real])
