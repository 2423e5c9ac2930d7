"""The data, coloured by what the method made of it, and what the recovered model leaves over."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import PrintfTickFormatter, Scatter, Segment

from engine import Data
from engine.core import Floats, Ints
from engine.inverse import Role, account
from explorer.derived import Snapshot, inversion
from explorer.frame import palette
from explorer.frame.actions import Outcome
from explorer.frame.items import Choice, Item
from explorer.frame.layers import Layer, fill
from explorer.frame.picture import PRINTF, Picture
from explorer.frame.pointing import Point
from explorer.frame.spans import Span, round_up
from explorer.frame.stems import add_zero_line, in_span, stem_columns, stem_layer, time_span, visible
from explorer.frame.words import figure
from explorer.invert.hand import edited
from explorer.scene import Values
from explorer.scene.invert import HAND_TOOLS

TOOLTIPS = [("time σ", "@x{%.10g} s"), ("amplitude α", "@y{%.6g}")]
_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9)


@dataclass(frozen=True)
class Drawing:
    """The columns of each layer, the axes and the caption."""

    layers: dict[Any, dict[str, Any]]
    x: Span
    y: Span
    caption: str


class TimePicture(Picture):
    """Stems on the record's time axis. All such pictures of the tab zoom together."""

    zoom_name, zooms, measures = "record", "x", True

    def __init__(self, y_label: str) -> None:
        super().__init__("time (s)", y_label)
        add_zero_line(self)
        self.layers: dict[Any, Layer] = {}

    def draw(self, shown: Drawing) -> None:
        """Fill the layers."""
        fill(self.layers, shown.layers)
        self.fit(shown.x, shown.y)
        self.caption(shown.caption)

    def span(self, s: Snapshot) -> Span | None:
        """Return the times that the user has zoomed to, if any."""
        zoom = self.zoomed(s)
        return zoom[:2] if zoom else None

    def stems(self, s: Snapshot, x: Floats, y: Floats) -> dict[str, Floats]:
        """Return the columns of those stems that can be seen; `x` is sorted."""
        drawn = visible(x, y, self.span(s), s.columns)
        return stem_columns(x[drawn], y[drawn])

    def by_role(self, s: Snapshot, data: Data, roles: Ints) -> dict[Any, dict[str, Any]]:
        """Return the stems of each role. What came after the record's end is unexplained."""
        roles = np.pad(roles, (0, len(data) - len(roles)))
        return {role: self.stems(s, data.sigma[roles == role], data.alpha[roles == role]) for role in Role}

    def heights(self, s: Snapshot, data: Data) -> Span:
        """Return an axis for the arrivals in view."""
        return about_zero(data.alpha[in_span(data.sigma, self.span(s))])


def about_zero(*values: Floats) -> Span:
    """Return an axis that holds all of `values`."""
    top = round_up(1.1 * max(np.abs(each).max(initial=0) for each in values), _STEPS)
    return -top, top


def record_span(s: Snapshot) -> Span:
    """Return the time axis: the record, and any arrival outside it."""
    times = inversion.data(s).sigma
    end = (s.opened_t_max or 0.0) if s.opened else inversion.setting(s).end + s.time_shift
    return time_span(float(times.min(initial=np.inf)), float(times.max(initial=end)))


class ArrivalsPicture(TimePicture):
    """The corrupted data over the clean. A click corrupts it by hand."""

    key, title = "data", "The data, as the method read it"

    def __init__(self) -> None:
        super().__init__("amplitude α")
        self.layers = {
            "added": self.layer(
                Scatter(x="x", y="y", size=17, line_color=None, fill_color=palette.CHANGED), label="added"
            ),
            "clean": self.layer(
                Segment(x0="x", x1="x", y0="base", y1="y", line_color=palette.FAINT),
                Scatter(x="x", y="y", size=9, line_color=palette.FAINT, line_width=1.5, fill_color=None),
                label="clean data",
            ),
            Role.MULTIPLE: stem_layer(self, "multiple", palette.MULTIPLE),
            Role.UNEXPLAINED: stem_layer(self, "unexplained", palette.UNEXPLAINED, "triangle", 7),
            Role.DOUBTFUL: stem_layer(self, "doubtful", palette.UNEXPLAINED, "triangle", 11, hollow=True),
            Role.REJECTED: stem_layer(self, "rejected", palette.SPURIOUS, "x", 10),
            Role.PRIMARY: stem_layer(self, "primary", palette.PRIMARY, "diamond", 12),
        }
        self.hover([self.layers[role] for role in Role], TOOLTIPS, formatters=PRINTF)

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the choice of what a click does."""
        return () if s.opened else [Choice("hand_tool", "A click will", HAND_TOOLS, buttons=True)]

    def compute(self, s: Snapshot) -> Drawing:
        """Sort the arrivals by role."""
        data = inversion.data(s)
        layers = self.by_role(s, data, account(inversion.result(s)).roles)
        if s.opened:
            return Drawing(layers, record_span(s), self.heights(s, data), "Each stem is an opened arrival.")
        clean, added = inversion.setting(s).clean, inversion.corrupted(s).source < 0
        layers["added"] = self.stems(s, data.sigma[added], data.alpha[added])
        if clean != data:
            layers["clean"] = self.stems(s, clean.sigma, clean.alpha)
        y = max(self.heights(s, data), self.heights(s, clean), key=lambda span: span[1])
        caption = (
            f"{len(data):,} arrivals, in the paper's geometry. Click to corrupt by hand; Undo takes it back."
        )
        return Drawing(layers, record_span(s), y, caption)

    def tapped(self, s: Snapshot, point: Point) -> Values | Outcome:
        """Add an arrival, delete one, or change its height."""
        return {} if s.opened else edited(s, point)


class ResidualPicture(TimePicture):
    """The data less the recovered model's response."""

    key, title = "residual", "Residual"

    def __init__(self) -> None:
        super().__init__("data − model")
        self.y_axis.formatter = PrintfTickFormatter(format="%.3g")
        self.layers["residual"] = stem_layer(self, "", palette.UNEXPLAINED, "triangle", 5, name="residual")
        self.hover([self.layers["residual"]], TOOLTIPS, formatters=PRINTF)

    def compute(self, s: Snapshot) -> Drawing:
        """Choose the stems. Rounding errors are not blown up to fill the picture."""
        left = inversion.residual(s)
        largest = float(np.abs(left.values).max(initial=0))
        caption = f"At most {figure(largest, 2)} is left over."
        if not largest:
            caption = "Nothing is left over."
        if not left.whole:
            caption = f"At most {figure(largest, 2)}; not computed after {figure(left.end)} s."
        y = about_zero(
            left.values[in_span(left.times, self.span(s))], np.array([8e-3 if largest < 1e-9 else 0])
        )
        return Drawing({"residual": self.stems(s, left.times, left.values)}, record_span(s), y, caption)
