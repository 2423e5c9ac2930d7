"""The lattice projection of section 2.3."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import Scatter, Segment

from engine.cells import WIDEST, Plane, Window
from engine.core import Floats, Ints, show_k
from explorer.derived import Snapshot, cells, forward
from explorer.frame import palette
from explorer.frame.items import Item
from explorer.frame.layers import fill
from explorer.frame.picture import Picture
from explorer.frame.pointing import Point
from explorer.frame.shapes import layer_choices, points, segments
from explorer.frame.words import short_k, sub
from explorer.scene import Values

#: With more points of the set than this in view, their numbers would overlap.
_MOST_NUMBERED = 110


@dataclass(frozen=True)
class _Shown:
    plane: Plane
    home: Window
    layers: dict[str, dict[str, Any]]
    k: Ints
    places: Floats
    caption: str


class LatticePicture(Picture):
    """A plane of vectors k, and their shadows on the line along τ."""

    key, title, equal_scales = "lattice", "Lattice projection", True

    def __init__(self) -> None:
        super().__init__("", "")
        for axis in (self.x_axis, self.y_axis):
            axis.ticker.min_interval = 1
            axis.bounds = (0, 1e12)
        at, line = {"x": "x", "y": "y"}, {"x0": "x0", "y0": "y0", "x1": "x1", "y1": "y1"}
        self._layers = {
            "changed": self.layer(
                Scatter(size=16, line_color=None, fill_color=palette.CHANGED, fill_alpha=0.65, **at),
                name="changed",
            ),
            "drops": self.layer(Segment(line_color=palette.FAINT, **line), name="drops"),
            "outside": self.layer(
                Scatter(size=5, line_color=palette.FAINT, fill_color=palette.PAPER, **at), label="too late"
            ),
            "cutoff": self.layer(
                Segment(line_color=palette.SET_WALL, line_width=1.5, line_dash="dashed", **line),
                label="cut-off",
            ),
            "axis": self.layer(Segment(line_color=palette.INK, line_width=1.5, **line), label="along τ"),
            "feet": self.layer(Scatter(size=4, line_color=None, fill_color=palette.INK, **at), name="feet"),
            "multiples": self.layer(
                Scatter(size=7, line_color=None, fill_color=palette.MULTIPLE, **at), label="multiple"
            ),
            "primaries": self.layer(
                Scatter(marker="diamond", size=13, line_color=None, fill_color=palette.PRIMARY, **at),
                label="primary",
            ),
            "selected": self.layer(
                Segment(line_color=palette.SELECTED, line_width=2, **line),
                Scatter(
                    x="x0", y="y0", size=17, line_color=palette.SELECTED, line_width=2.5, fill_color=None
                ),
                name="selected",
            ),
            "numbers": self.labels("numbers", 11, halo=True, x_offset=3, y_offset=-3),
        }
        self.hover([self._layers["multiples"], self._layers["primaries"]], "@words")

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the choice of axes."""
        axes = _plane(s).axes
        return layer_choices(s, "lattice_axes", axes, ["across", "up"], "k") if len(s.tau) > 3 else ()

    def compute(self, s: Snapshot) -> _Shown:
        """Find the points in view and their numbers."""
        plane, response = _plane(s), forward.response(s)
        home = _home(s, plane)
        x0, x1, y0, y1 = self.zoomed(s) or home
        # Equal scales widen one axis beyond the window.
        width, height = max(x1 - x0, 2.6 * (y1 - y0)), max(y1 - y0, x1 - x0)
        centre = (x0 + x1) / 2, (y0 + y1) / 2
        k, inside = plane.points(
            (centre[0] - width / 2, centre[0] + width / 2, centre[1] - height / 2, centre[1] + height / 2)
        )
        places, outside, k = plane.place(k[inside]), plane.place(k[~inside]), k[inside]
        slots = response.lattice.slots(k)
        numbers = [
            f"{n}" if slot >= 0 else ""
            for n, slot in zip(response.psi(slots).tolist(), slots.tolist(), strict=True)
        ]
        words = np.array(
            [f"k = {show_k(row)}, ψ = {n or 'not computed'}" for row, n in zip(k, numbers, strict=True)],
            object,
        )
        primary, feet, reach = k.max(axis=1, initial=0) == 1, plane.feet(places), plane.reach
        cutoff = np.diag(reach) if len(plane.axes) == 2 else np.array([[reach[0], -0.5], [reach[0], 0.5]])
        layers = {
            "outside": points(outside),
            "multiples": points(places[~primary]) | {"words": words[~primary].tolist()},
            "primaries": points(places[primary]) | {"words": words[primary].tolist()},
            "cutoff": segments(cutoff[:1], cutoff[1:]),
            "axis": segments(np.zeros((1, 2)), plane.direction[None] * (x1 + y1 + width)),
            "feet": points(feet),
        }
        if len(k) <= _MOST_NUMBERED:
            layers |= {"drops": segments(places, feet), "numbers": points(places) | {"text": numbers}}
        if s.selected is not None and len(s.selected) == len(s.tau):
            chosen = plane.place(np.array([s.selected]))
            layers["selected"] = segments(chosen, plane.feet(chosen))
        if (change := cells.change(s)) is not None:
            layers["changed"] = points(plane.place(change.k[plane.holds(change.k)]))
        crowded = len(k) > _MOST_NUMBERED or any(len(n) > 2 for n in numbers)
        cut = max(x1 - max(x0, 0), y1 - max(y0, 0)) > WIDEST
        return _Shown(plane, home, layers, k, places, _caption(plane, crowded=crowded, cut=cut))

    def draw(self, shown: _Shown) -> None:
        """Fill the layers."""
        fill(self._layers, shown.layers)
        # The browser alone knows how many pixels apart the points are, and hides numbers that would overlap.
        digits = max(map(len, shown.layers.get("numbers", {}).get("text", [])), default=1)
        self.state["labels"] = {"layer": "lattice.numbers", "digits": digits}
        labels = [f"trips in layer {n}, {sub('k', n)}" for n in shown.plane.axes]
        self.name_axes(*[*labels, ""][:2])
        self.fit(shown.home[:2], shown.home[2:])
        self.caption(shown.caption)

    def tapped(self, s: Snapshot, point: Point) -> Values:
        """Select the point that was clicked."""
        shown: _Shown | None = self.shown
        hit = None if shown is None else point.nearest(*shown.places.T)
        return {"selected": None if shown is None or hit is None else shown.k[hit], "path_number": 1}


def _plane(s: Snapshot) -> Plane:
    return Plane.through(s.tau, s.lattice_axes, s.selected)


def _home(s: Snapshot, plane: Plane) -> Window:
    """Return a window on the whole set, or if that is too wide, on the part round the selected point."""
    selected = s.selected is not None and len(s.selected) == len(s.tau)
    centre = plane.place(np.array([s.selected]))[0] if selected else np.zeros(2)
    ends = []
    for reach, middle, widest in zip(
        plane.reach.tolist(), centre.tolist(), (WIDEST - 8, WIDEST // 3), strict=True
    ):
        low = 0 if middle < widest else middle - widest // 2
        ends += [low - 0.6, min(max(reach, middle, 1) // 1 + 1.2, low + widest)]
    return ends[0], ends[1], ends[2], ends[3]


def _caption(plane: Plane, *, crowded: bool, cut: bool) -> str:
    held = short_k(sub("k", n) if n in plane.axes else count for n, count in enumerate(plane.held))
    if cut:
        return f"Holding k = {held}; at most {WIDEST} points are drawn each way."
    if crowded:
        return f"Holding k = {held}. Zoom in to see the points' numbers."
    return f"Shadows on the line give the order ψ. Holding k = {held}."
