"""Corrupting by hand: what a click on the data does."""

import numpy as np

from engine.inverse import SPURIOUS
from explorer.derived import Snapshot, inversion
from explorer.frame.actions import Outcome
from explorer.frame.pointing import Point
from explorer.frame.stems import nearest_stem
from explorer.scene import Values
from explorer.scene.invert import MOST_EDITS


def edited(s: Snapshot, point: Point) -> Values | Outcome:
    """Return the changes for a click with the chosen tool."""
    if len(s.added) + len(s.removed) + len(s.heights) >= MOST_EDITS:
        raise ValueError(f"a scene holds at most {MOST_EDITS} edits by hand; press Clean data to start again")
    if s.hand_tool == "add":
        return {"added": (*s.added, (point.x - s.time_shift, point.y))}
    corrupted, deleting = inversion.corrupted(s), s.hand_tool == "delete"
    times, heights = corrupted.data.sigma, corrupted.data.alpha
    hit = nearest_stem(point, times, heights)
    if not deleting:
        # The click is where the head shall go, so only its time can tell which stem is meant.
        hit = point.nearest(times, np.full(len(times), point.y))
    if hit is None:
        return Outcome(remark="There is no arrival there. Click on a stem, or straight above or below one.")
    source = int(corrupted.source[hit])
    if 0 <= (place := SPURIOUS - source) < len(s.added):
        changed = [] if deleting else [(s.added[place][0], point.y)]
        return {"added": (*s.added[:place], *changed, *s.added[place + 1 :])}
    name = inversion.name_of(s, source)
    others = tuple(entry for entry in s.heights if entry[0] != name)
    if deleting:
        return {"removed": (*s.removed, name), "heights": others}
    return {"heights": (*others, (name, point.y))}
