"""What the stem plot draws over and under its stems."""

import numpy as np

from engine.core import Ints, amplitudes
from explorer.derived import Snapshot, cells, earth, forward
from explorer.derived.forward import Recording
from explorer.explore import time_axis
from explorer.explore.heights import Heights
from explorer.frame.layers import Columns
from explorer.frame.spans import Span
from explorer.frame.stems import in_span, visible
from explorer.lessons import taught

#: How many of a merged arrival's k are listed. With no more than that, they are drawn as its parts.
LISTED = 10
_MOST_MERGED_DRAWN = 60
#: One wall can swap many pairs. The first are the cause; the others are their later multiples.
_MOST_MARKED = 2


def selected_slot(s: Snapshot, recording: Recording) -> int | None:
    """Return the slot of the selected k in the recording's lattice."""
    return None if s.selected is None else recording.response.lattice.slot((1,) * recording.lead + s.selected)


def marks(s: Snapshot, heights: Heights, span: Span | None) -> dict[str, Columns]:
    """Return the columns of each layer that has something to show."""
    layers, recording = {}, earth.recording(s)
    response = recording.response
    if s.show_reflectivity:
        times = response.lattice.times[response.lattice.primaries[recording.lead :]]
        layers["reflectivity"] = heights.points(times, recording.sign * np.array(s.R[: len(times)]))
    if (ghost := forward.ghost(s)) is not None:
        drawn = visible(ghost.data.sigma, ghost.data.alpha, span, s.columns // 2)
        layers["ghost"] = heights.stems(ghost.data.sigma[drawn], recording.sign * ghost.data.alpha[drawn])
    if (slot := selected_slot(s, recording)) is not None:
        layers["selected"] = heads(recording, heights, np.array([slot]))
    if response.lattice.starts is not None and response is forward.response(s):
        layers["parts"] = _parts(s, recording, heights, span)
    change = cells.change_in_data(s) if taught(s, "cells") else None
    if change is not None and len(change.k) and not recording.lead:
        layers |= _crossing(s, change, heights)
    return layers


def heads(recording: Recording, heights: Heights, slots: Ints) -> Columns:
    """Return where the stems of some slots end; one that has vanished lies on the axis."""
    response = recording.response
    number = response.psi(slots)
    alpha = np.where(number > 0, response.data.alpha[number - 1], 0) if len(response.data) else 0.0 * number
    return heights.points(response.lattice.times[slots], recording.sign * alpha)


def numbers(x: np.ndarray, y: np.ndarray, number: Ints, span: Span, *, log: bool) -> Columns:
    """Return each stem's number, beyond its head. Of two that would touch, the later moves aside."""
    side, pixels = np.where((y >= 0) | log, 1, -1), (x - span[0]) * time_axis.PIXELS / (span[1] - span[0])
    aside = np.zeros(len(x))
    for sign in (1, -1):
        free = -np.inf
        for n in np.flatnonzero(side == sign):
            aside[n] = max(free - pixels[n], 0)
            free = pixels[n] + aside[n] + 3 + 9 * len(str(number[n]))
    return {"x": x, "y": y, "text": [*map(str, number)], "dx": aside, "dy": -19.0 * side}


def _parts(s: Snapshot, recording: Recording, heights: Heights, span: Span | None) -> Columns:
    """Return a(R,k) for the k that arrive together, even if they cancel; of many such, the selected one's."""
    lattice = recording.response.lattice
    slots = np.flatnonzero((lattice.multiplicity > 1) & (lattice.multiplicity <= LISTED))
    slots = slots[in_span(lattice.times[slots], span)]
    if len(slots) > _MOST_MERGED_DRAWN:
        slots = slots[slots == selected_slot(s, recording)]
    owner, k = lattice.vectors(slots, LISTED)
    return heights.points(lattice.times[slots[owner]], recording.sign * amplitudes(recording.response.R, k))


def _crossing(s: Snapshot, change: cells.Change, heights: Heights) -> dict[str, Columns]:
    """Return haloes and words for the stems that changed places, came or went."""
    recording, right = earth.recording(s), time_axis.needed(s)[1]
    runs, entered = change.crossing.reordered[:_MOST_MARKED], change.crossing.entered[:_MOST_MARKED]
    moved = change.crossing.moved[change.crossing.moved <= runs.max(initial=-1)]
    groups = {
        "⇄ swapped": heads(recording, heights, moved[moved <= runs[0, 1]] if len(runs) else moved),
        "← came": heads(recording, heights, entered),
    }
    haloes = [heads(recording, heights, np.concatenate([moved, entered]))]
    layers = {}
    if len(left := change.left[:_MOST_MARKED]):
        times, alpha = earth.arrivals_of(s, left)
        layers["went"] = groups["went →"] = heights.stems(np.minimum(times, 0.99 * right), alpha)
        haloes.append(layers["went"])
    named = {words: group for words, group in groups.items() if len(group["x"])}
    layers["changed"] = {name: np.concatenate([part[name] for part in haloes]) for name in "xy"}
    layers["crossing"] = {
        "x": [group["x"].mean() for group in named.values()],
        "y": [max(*group["y"], heights.floor) for group in named.values()],
        "text": list(named),
        "dx": [0.0] * len(named),
        "dy": [-40.0] * len(named),
    }
    return layers
