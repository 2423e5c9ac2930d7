"""Which part of its plane the lattice picture shows. The points keep their places for as long as they can."""

import math

from engine.cells import WIDEST, Plane, Window
from engine.core import Floats
from explorer.explore.lattice_line import ROOM_BELOW
from explorer.frame.spans import Span

#: The most columns and rows.
_WIDEST = (WIDEST - 8, WIDEST // 3)
#: An axis gives up its place once the set fills less than this share of it.
_LEAST_FILLED = 0.3

#: The first and the last count of trips along each axis.
Counts = tuple[Span, Span]


def counts(plane: Plane, selected: Floats, last: Counts | None) -> Counts:
    """Return counts that hold the set, or if that is too wide its part round the `selected` point."""
    reach = plane.reach.tolist()
    # Across, the time line must reach the record's end; up, only the last whole count matters.
    needed = [reach[0], math.floor(reach[1] + 1e-9)]
    spans = []
    for n, (middle, widest) in enumerate(zip(selected.tolist(), _WIDEST, strict=True)):
        low = 0 if middle < widest else middle - widest // 2
        high = min(max(needed[n], middle, 2), low + widest)
        kept = last[n] if last and last[n][0] == low else None
        if kept is None or high - low < _LEAST_FILLED * (kept[1] - low):
            spans.append((low, math.ceil(high)))
        else:
            spans.append(kept if high <= kept[1] else (low, min(math.ceil(1.25 * high), low + widest)))
    return spans[0], spans[1]


def window(shown: Counts, *, one_layer: bool, along_tau: bool) -> Window:
    """Return the window round those counts, with room for the time line."""
    (x0, x1), (y0, y1) = shown
    side, top = max(0.3, 0.04 * (x1 - x0)), max(0.4, 0.06 * (y1 - y0))
    if one_layer:
        return x0 - side, x1 + side, -0.8 if along_tau else -1.6, 0.8
    below = top if along_tau else (y1 + top - y0) * ROOM_BELOW / (1 - ROOM_BELOW)
    return x0 - side, x1 + side, y0 - below, y1 + top
