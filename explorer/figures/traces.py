"""Figures of sampled traces: the tracks of the Earth tab, without the rock."""

from typing import Any

from engine.earth import PARTS, Traces
from explorer.derived import Entry, Snapshot
from explorer.earth.comparison import Comparison, compared
from explorer.earth.tracks import Sheet
from explorer.figures.figure import Figure
from explorer.figures.still import still


def trace(traces: Traces, options: dict[str, Any]) -> Figure:
    """Return the traces side by side."""
    if not isinstance(traces, Traces):
        raise ValueError(f"traces must be what echolattice.trace returns, not {type(traces).__name__}")
    picture, times = Comparison(), traces.times
    picture.gutter = 0
    span = float(times[0]), float(times[-1])
    picture.take(Entry({}, Sheet(*compared(traces, times), "Two-way time (s)", span, "amplitude", "")))
    picture.finish(Snapshot.of())
    return still(picture, PARTS, {"width": 760, "height": 560} | options)
