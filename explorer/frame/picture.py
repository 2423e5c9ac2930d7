"""A picture: a card with one Bokeh plot that is built once and updated in place."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import panel as pn
from bokeh.core.properties import value as constant
from bokeh.models import (
    AllIndices,
    CDSView,
    ColumnDataSource,
    GlyphRenderer,
    HoverTool,
    Legend,
    LegendItem,
    PanTool,
    Segment,
    Selection,
    Text,
    UnionRenderers,
    WheelZoomTool,
)
from numpy.typing import ArrayLike

from explorer.derived import Snapshot
from explorer.frame import look, palette
from explorer.frame.actions import Action, Outcome
from explorer.frame.view import View, column
from explorer.frame.wire import assign, update
from explorer.scene import Values
from explorer.scene.display import Window, with_zoom

Span = tuple[float, float]

#: For a tooltip that writes x and y in the manner of printf.
PRINTF = {"@x": "printf", "@y": "printf"}


class Layer:
    """One data source and the glyphs that draw it."""

    def __init__(self, source: Any, renderers: list[Any], entry: Any) -> None:
        self.source, self.renderers, self._entry = source, renderers, entry
        self._given: dict[str, Any] = dict(source.data)

    def show(self, **columns: Any) -> None:
        """Replace the data. With no columns, draw nothing. The legend lists only what is drawn."""
        old, self._given = self._given, columns or {name: [] for name in self._given}
        new = self._given
        if new.keys() != old.keys() or not all(_equal(old[name], values) for name, values in new.items()):
            assign(self.source, "data", new)
            if self._entry is not None:
                update(self._entry, visible=any(len(values) for values in new.values()))


def fill(layers: Mapping[str, Layer], columns: Mapping[str, Mapping[str, Any]]) -> None:
    """Show the columns of each layer by its name, and empty the layers that have none."""
    for name, layer in layers.items():
        layer.show(**columns.get(name, {}))


@dataclass(frozen=True)
class Point:
    """Where the user pressed, and how many pixels one unit of each axis takes there."""

    x: float
    y: float
    x_pixels: float = 100.0
    y_pixels: float = 100.0

    def nearest(self, x: ArrayLike, y: ArrayLike, reach: float = 14) -> int | None:
        """Return the index of the nearest of these points, if it is within `reach` pixels."""
        distance = np.hypot(np.subtract(x, self.x) * self.x_pixels, np.subtract(y, self.y) * self.y_pixels)
        return int(np.nanargmin(distance)) if (distance <= reach).any() else None


class Picture(View):
    """A view with a plot. `__init__` adds layers; `draw` fills them and calls `fit` and `caption`."""

    #: Names the picture in zooms, exported files and tests. Pictures with one `zoom_name` zoom together.
    name = ""
    zoom_name = ""
    #: The axes that the user can zoom and pan: "x", "y", "xy" or "".
    zooms: ClassVar[str] = "xy"
    #: Whether a unit is as long on one axis as on the other, so that angles are true.
    equal_scales: ClassVar[bool] = False
    #: Whether y runs downward, as time and depth do in a section.
    downward: ClassVar[bool] = False
    #: Whether the picture reports its width, for `s.columns`.
    measures: ClassVar[bool] = False

    def __init__(self, x_label: str | None, y_label: str | None) -> None:
        super().__init__()
        self.plot = look.blank_plot()
        self.plot.name = self.name
        self.x_axis: Any = None if x_label is None else look.add_axis(self.plot, "below", x_label)
        self.y_axis: Any = None if y_label is None else look.add_axis(self.plot, "left", y_label)
        self.legend: Any = None
        # Bokeh's own selection is not used, so all layers share one; every model costs time in every update.
        self._unselected = {"selected": Selection(), "selection_policy": UnionRenderers()}
        self._everything = AllIndices()
        self._restyler = look.Restyler(self.plot)
        self._wanted = self._home = (0.0, 1.0, 0.0, 1.0)
        if self.zooms:
            self.let_zoom(self.zooms)
        self.state["plot"] = {
            "name": self.name,
            "zooms": self.zooms,
            "equal": self.equal_scales,
            "downward": self.downward,
            "columns": self.measures,
            "taps": type(self).tapped is not Picture.tapped,
            "steps": type(self).stepped is not Picture.stepped,
        }

    def layer(self, *glyphs: Any, label: str = "", name: str = "") -> Layer:
        """Add `glyphs` that share one source, and with a `label` an entry in the legend."""
        source = ColumnDataSource(
            {column: [] for glyph in glyphs for column in _columns(glyph)},
            name=f"{self.name}.{name or label}",
            syncable=False,
            **self._unselected,
        )
        renderers = [
            GlyphRenderer(
                data_source=source,
                glyph=glyph,
                view=CDSView(filter=self._everything),
                selection_glyph=None,
                nonselection_glyph=None,
            )
            for glyph in glyphs
        ]
        self.plot.renderers.extend(renderers)
        entry = None
        if label:
            entry = LegendItem(label=constant(label), renderers=renderers[-1:], visible=False)
            self._legend().items.append(entry)
        return Layer(source, renderers, entry)

    def labels(
        self, name: str, size: int = 12, color: str = palette.INK, *, halo: bool = False, **placing: Any
    ) -> Layer:
        """Add a layer of words, with the columns x, y and text. A `halo` sets them off from lines."""
        style = look.lettering("", size, color) | {"text_font": constant(look.FONT)} | placing
        outlines = [{"text_outline_color": palette.PAPER, "text_outline_width": 3}] * halo + [{}]
        return self.layer(*(Text(x="x", y="y", text="text", **style | more) for more in outlines), name=name)

    def hover(self, layers: Sequence[Layer], tooltips: Any, **options: Any) -> None:
        """Show `tooltips` for the last glyph of each layer, or else its stem. Bokeh escapes the text."""
        stems = [part for layer in layers for part in layer.renderers[:-1] if isinstance(part.glyph, Segment)]
        renderers = stems + [layer.renderers[-1] for layer in layers]
        options = {"limit": 1, "syncable": False} | options
        self.plot.add_tools(HoverTool(renderers=renderers, tooltips=tooltips, **options))

    def let_zoom(self, axes: str) -> None:
        """Let the wheel zoom these axes, and a drag pan them."""
        dimensions = {"x": "width", "y": "height", "xy": "both"}[axes]
        wheel = WheelZoomTool(dimensions=dimensions, zoom_on_axis=False, speed=1 / 400, syncable=False)
        self.plot.add_tools(wheel, PanTool(dimensions=dimensions, syncable=False))
        self.plot.toolbar.active_scroll = wheel

    def fit(self, x: Span, y: Span) -> None:
        """Set the (low, high) of each axis when not zoomed. During a drag it waits for the release."""
        self._wanted = (*_open(*x), *_open(*y))

    def name_axes(self, x: str, y: str) -> None:
        """Set the axes' labels."""
        update(self.x_axis, axis_label=x)
        update(self.y_axis, axis_label=y)

    def handle(self, x: float | None, y: float | None) -> None:
        """Make the point (x, y) draggable: `dragged` hears where it goes. None for no such point."""
        self.state["handle"] = None if x is None else [x, y]

    def zoomed(self, s: Snapshot) -> Window | None:
        """Return the window that the user has zoomed to, if any."""
        window: Window | None = dict(s.zoom).get(self.zoom_name or self.name)
        return window

    def tapped(self, s: Snapshot, point: Point) -> Values | Outcome:
        """Return the changes for a click on the plot."""
        return {}

    def dragged(self, s: Snapshot, point: Point) -> Values | Outcome:
        """Return the changes for a move of the handle."""
        return {}

    def stepped(self, s: Snapshot, by: int) -> Values:
        """Return the changes for Shift+← (−1) or Shift+→ (+1) on the focused plot."""
        return {}

    def gesture(self, message: dict[str, Any]) -> Action:
        """Return the action for a message from the browser."""
        key, value = message["key"], message["value"]
        if key == "@zoom":
            return lambda s: with_zoom(s.zoom, self.zoom_name or self.name, value)
        if key == "@columns":
            return lambda s: {"columns": max(s.columns, min(value, 4000))}
        if key == "@step":
            return lambda s: self.stepped(s, 1 if value > 0 else -1)
        if key in {"@tap", "@drag"}:
            return lambda s: (self.tapped if key == "@tap" else self.dragged)(s, Point(*value))
        return super().gesture(message)

    def finish(self, s: Snapshot) -> None:
        """Settle the window and the look."""
        if not s.dragging or "window" not in self.state:
            self._home = self._wanted
        zoom = self.zoomed(s)
        x = zoom if zoom and "x" in self.zooms else self._home
        y = zoom if zoom and "y" in self.zooms else self._home
        self.state.update(window=[*x[:2], *y[2:]], zoomed=zoom is not None)
        self._restyler.apply(s.theme, s.present)

    def panel(self, **layout: Any) -> Any:
        """Return the card: the widget supplies its head and caption, and the plot sits between them."""
        plot = pn.pane.Bokeh(self.plot, sizing_mode="stretch_both", margin=0)
        frame = super().panel(styles={"display": "contents"})
        styles = _CARD | layout.pop("styles", {})
        return column(frame, plot, styles=styles, **layout)

    def _legend(self) -> Any:
        if self.legend is None:
            self.legend = Legend(
                orientation="horizontal",
                location="top_left",
                background_fill_color=None,
                border_line_color=None,
                padding=0,
                margin=0,
                spacing=10,
                label_standoff=2,
                glyph_width=18,
                glyph_height=16,
                label_height=16,
                **look.lettering("label_"),
            )
            self.plot.add_layout(self.legend, "above")
        return self.legend


_CARD = {
    "background": "var(--paper)",
    "border": "1px solid var(--line)",
    "border-radius": "8px",
    "padding": "0 2px",
}


def roomy(low: float, high: float, share: float = 0.06) -> Span:
    """Return a span with a margin on both sides."""
    return low - share * (high - low), high + share * (high - low)


def round_up(value: float, steps: Sequence[float] = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)) -> float:
    """Return the next round number, so that an axis stays put while the data moves a little."""
    if not 1e-300 < value < 1e300:
        return 1.0
    power = 10.0 ** math.floor(math.log10(value))
    return next((step * power for step in steps if step * power >= value), 10 * power)


def _open(low: float, high: float) -> Span:
    """Return a span that an axis can take, even for one value or none."""
    if not math.isfinite(high - low):
        return 0.0, 1.0
    pad = 0.0 if high > low else abs(low) / 10 or 1.0
    return float(low - pad), float(max(high, low) + pad)


def _columns(glyph: Any) -> list[str]:
    """Return the columns that a glyph names."""
    specs = (
        glyph.lookup(name).get_value(glyph) for name in glyph._property_values if name in glyph.dataspecs()
    )
    return [spec.field for spec in specs if hasattr(spec, "field")]


def _equal(old: Any, new: Any) -> bool:
    if old is new:
        return True
    if len(old) != len(new):
        return False
    if not len(new):
        return True
    if isinstance(new, np.ndarray):
        return isinstance(old, np.ndarray) and old.dtype == new.dtype and old.tobytes() == new.tobytes()
    return all(
        np.array_equal(a, b, equal_nan=True) if isinstance(b, np.ndarray) else a == b
        for a, b in zip(old, new, strict=True)
    )
