"""The simplex of travel times, with its walls, the cell U_ψ and the marker τ̂."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import Patch, Scatter, Segment

from engine.cells import Chart, Window, main_walls, place
from engine.core import Floats
from explorer.derived import Snapshot, cells
from explorer.explore.walls import wall_columns
from explorer.frame import palette
from explorer.frame.items import Button, Item, Menu
from explorer.frame.layers import fill
from explorer.frame.picture import Picture
from explorer.frame.pointing import Handle, Point
from explorer.frame.shapes import layer_choices, points, segments
from explorer.frame.words import sub
from explorer.scene import Values
from explorer.scene.display import with_zoom

#: About how many pixels high the picture is drawn.
_PIXELS = 330
#: Among more walls than this, dashes would only make noise.
_FEW_WALLS = 120
_MAIN_WALLS = 60

#: A window that holds the triangle, and the bar of two layers, which straddles y = 0.
_WHOLE = (0.0, 1.0, -0.5, 1.0)

Layers = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Shown:
    """What the picture draws."""

    chart: Chart
    layers: Layers


class TrianglePicture(Picture):
    """All ways for three layers to share their time."""

    key, title, equal_scales = "simplex", "Cells of travel times", True
    section_title, legend_place = "Section of cells", "inside"

    def __init__(self) -> None:
        super().__init__(None, None)
        at, line = {"x": "x", "y": "y"}, {"x0": "x0", "y0": "y0", "x1": "x1", "y1": "y1"}
        self.layers = {
            "dense": self.layer(
                Patch(fill_color=palette.MUTED, line_color=None, **at), label="too dense to draw"
            ),
            "unlisted": self.layer(
                Patch(fill_color=palette.GRID, line_color=None, **at), label="main walls only"
            ),
            "clear": self.layer(Patch(fill_color=palette.PAPER, line_color=None, **at), name="clear"),
            "orange": self.layer(
                Segment(line_color=palette.SWAP_WALL, line_width=1.2, **line), label="two arrivals swap"
            ),
            "black": self.layer(
                Segment(line_color=palette.SET_WALL, line_width=0.7, **line), label="one enters or leaves"
            ),
            "outline": self.layer(Patch(fill_color=None, line_color=palette.MUTED, **at), name="outline"),
            "corners": self.labels("corners", 13, text_align="align", text_baseline="middle"),
        }
        moving = {
            "crossed": self.layer(
                Segment(line_color=palette.CHANGED, line_width=7, line_alpha=0.7, **line), name="crossed"
            ),
            "cell": self.layer(
                Patch(fill_color=palette.CELL, fill_alpha=0.75, line_color=palette.CELL, **at),
                label="my cell, Uψ",
            ),
            "ghost": self.layer(
                Scatter(marker="x", size=11, line_color=palette.GHOST, line_width=2.5, **at), name="ghost"
            ),
            "marker": self.layer(
                Scatter(size=15, fill_color=None, line_color=palette.PAPER, line_width=6, **at),
                Scatter(
                    marker="circle_dot",
                    size=15,
                    fill_color=None,
                    line_color=palette.PRIMARY,
                    line_width=3,
                    **at,
                ),
                name="marker",
            ),
        }
        # On Bokeh's overlay canvas, the marker moves without a repaint of the walls.
        for renderer in (renderer for layer in moving.values() for renderer in layer.renderers):
            renderer.level = "overlay"
        self.layers |= moving
        self._dashed = False
        self.hover(
            [self.layers["orange"], self.layers["black"]], "<b>@equation</b><br>@meeting", line_policy="none"
        )

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the zoom button and, with more than three layers, the choice of which three trade time."""
        chart, zoom = cells.chart(s), Button("Zoom to my cell", self._zoom_to_cell)
        if len(s.tau) <= 4:
            return [zoom]
        choices = layer_choices(
            s, "section_layers", chart.layers, ["left corner", "right corner", "top corner"], "τ"
        )
        return [Menu("Layers", choices, hint="The three layers that trade time"), zoom]

    def compute(self, s: Snapshot) -> Shown:
        """Find the walls in view, the cell and the marker."""
        chart = cells.chart(s)
        window, pixel = self.surveyed(s)
        walls = cells.walls(s, window, pixel)
        main = [main_walls(chart, _MAIN_WALLS)] if len(s.tau) > 4 else []
        layers = (
            {"clear": points(walls.clear)}
            | wall_columns(walls, *main)
            | _frame(chart)
            | {"marker": points(place(chart.shares[None]))}
        )
        if cells.live_bounds(s) is not None and (cut := cells.cell_section(s)) is not None:
            layers["cell"] = points(cut.points)
            if (change := cells.change(s)) is not None and len(change.k):
                crossed = [
                    n for n, pair in enumerate(cut.walls) if pair and (pair[1] - pair[0]) @ s.before < 0
                ]
                ends = np.array([cut.side_points(n) for n in crossed]).reshape(-1, 2, 2)
                layers["crossed"] = segments(ends[:, 0], ends[:, 1])
        if s.ghost is not None and chart.holds(s.ghost[0]):
            layers["ghost"] = points(place(Chart(s.ghost[0], chart.layers).shares[None]))
        return Shown(chart, layers)

    def draw(self, shown: Shown) -> None:
        """Fill the layers."""
        fill(self.layers, shown.layers)
        few = len(shown.layers["orange"]["x0"]) + len(shown.layers["black"]["x0"]) < _FEW_WALLS
        if few != self._dashed:
            self._dashed = few
            self.layers["orange"].renderers[0].glyph.line_dash = [6, 3] if few else []
        x, y = place(shown.chart.shares).tolist()
        self.handles(Handle("ring", x, y))
        triangle = len(shown.chart.layers) == 3
        self.fit(*(((-0.16, 1.16), (-0.03, 0.9)) if triangle else ((-0.22, 1.22), (-0.2, 0.2))))
        self.state["title"] = self.section_title if len(shown.chart.tau) > 4 else self.title

    def surveyed(self, s: Snapshot) -> tuple[Window, float]:
        """Return a window that covers all that is on screen, and the size of a pixel."""
        zoom = self.zoomed(s)
        if zoom is None:
            return _WHOLE, 1 / _PIXELS
        x0, x1, y0, y1 = zoom
        # The browser widens the window to fill the card, along whichever axis has room.
        x, y, half = (x0 + x1) / 2, (y0 + y1) / 2, 0.7 * max(x1 - x0, y1 - y0)
        return (x - half, x + half, y - half, y + half), max((x1 - x0) / 1.5, y1 - y0) / _PIXELS

    def tapped(self, s: Snapshot, point: Point) -> Values:
        """Put τ where the click was, if that is inside the simplex."""
        chart = cells.chart(s)
        inside = (chart.shares_at(np.array([[point.x, point.y]])) > 0).all()
        return self.dragged(s, point) if inside else {}

    def dragged(self, s: Snapshot, point: Point) -> Values:
        """Move τ with the marker. The trading layers keep their sum."""
        return {"tau": cells.chart(s).moved_to(point.x, point.y)}

    def _zoom_to_cell(self, s: Snapshot) -> Values:
        return with_zoom(s.zoom, self.zoom_name or self.key, cell_window(s))


def cell_window(s: Snapshot) -> Window:
    """Return a window with the cell in its middle; without a cell, the marker and the walls round it."""
    chart, cut = cells.chart(s), cells.cell_section(s)
    around = cells.walls(s, _WHOLE, 1e-10).clear if cut is None and len(s.tau) > 4 else ()
    on_wall = float(np.ptp(around, axis=0).max()) / 30 if len(around) else 0.02
    corners = place(chart.shares[None] if cut is None else cut.shares)
    low, high = corners.min(axis=0), corners.max(axis=0)
    (x, y), half = (low + high) / 2, max(1.1 * float((high - low).max()), 1e-14) if cut else on_wall
    return x - 1.4 * half, x + 1.4 * half, y - half, y + half


def _frame(chart: Chart) -> Layers:
    """Return the outline, and a name at each corner for the layer that has all the time there."""
    count = len(chart.layers)
    aside = [[0.01, 0.07], [-0.01, 0.07], [0.035, 0]] if count == 3 else [[-0.015, 0], [0.015, 0]]
    corners: Floats = place(np.eye(count)) + np.array(aside)
    names = {"text": [f"all {sub('τ', n)}" for n in chart.layers], "align": ["right", "left", "left"][:count]}
    return {
        "dense" if len(chart.tau) <= 4 else "unlisted": points(chart.outline),
        "outline": points(chart.outline),
        "corners": points(corners) | names,
    }
