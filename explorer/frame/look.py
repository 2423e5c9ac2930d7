"""How plots look: the plain style, and its dark and present-mode variants."""

from typing import Any

from bokeh.models import Grid, LinearAxis, NoOverlap, Plot, Range1d, Scatter

from explorer.frame import palette

FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
#: How much present mode enlarges type, lines and markers.
_PRESENT = {"font_size": 1.3, "line_width": 1.7, "size": 1.3, "glyph_width": 1.15, "glyph_height": 1.3}


def blank_plot() -> Any:
    """Return a plot with no axes. `bokeh.plotting.figure` would take several times as long to build."""
    return Plot(
        x_range=Range1d(0, 1, syncable=False),
        y_range=Range1d(0, 1, syncable=False),
        title=None,
        toolbar_location=None,
        sizing_mode="stretch_both",
        background_fill_color=palette.PAPER,
        border_fill_color=palette.PAPER,
        outline_line_color=None,
        min_border=6,
        min_border_right=14,
        lod_threshold=None,
        context_menu=None,
        syncable=False,
    )


def add_axis(plot: Any, side: str, label: str) -> Any:
    """Give `plot` an axis with its grid lines, and return it."""
    axis = LinearAxis(
        axis_label=label,
        axis_label_standoff=2,
        axis_label_text_font_style="normal",
        axis_line_color=palette.MUTED,
        major_tick_line_color=palette.MUTED,
        major_tick_in=0,
        major_tick_out=4,
        minor_tick_line_color=None,
        major_label_standoff=3,
        # In a narrow window the numbers grow long, and side by side they would run together.
        **({"major_label_policy": NoOverlap(min_distance=6)} if side == "below" else {}),
        **lettering("axis_label_", 13),
        **lettering("major_label_", 12, palette.MUTED),
    )
    plot.add_layout(axis, side)
    plot.add_layout(Grid(dimension=int(side in {"left", "right"}), axis=axis, grid_line_color=palette.GRID))
    return axis


def lettering(prefix: str = "", size: int = 12, color: str = palette.INK) -> dict[str, Any]:
    """Return the text properties of a Bokeh model."""
    return {f"{prefix}text_font": FONT, f"{prefix}text_font_size": f"{size}px", f"{prefix}text_color": color}


class Restyler:
    """Turns a plot built in the plain style into its dark or present-mode variant, and back."""

    def __init__(self, plot: Any) -> None:
        self._plot = plot
        self._look = ("light", False)
        self._plain: list[tuple[Any, str, Any]] | None = None

    def apply(self, theme: str, present: bool) -> None:
        """Give the plot this look."""
        if (theme, present) == self._look:
            return
        self._look = theme, present
        if self._plain is None:
            self._plain = [entry for model in self._plot.references() for entry in _styled(model)]
        for model, name, value in self._plain:
            if name.endswith("color"):
                setattr(model, name, palette.DARK[value] if theme == "dark" else value)
            elif name.endswith("font_size"):
                size = float(value.removesuffix("px")) * (_PRESENT["font_size"] if present else 1)
                setattr(model, name, _literal(model, name, f"{size:g}px"))
            else:
                scaled = value * (_PRESENT[name] if present else 1)
                setattr(model, name, round(scaled) if name.startswith("glyph") else scaled)


def _styled(model: Any) -> list[tuple[Any, str, Any]]:
    """Return (model, property, value) for each constant that the look changes."""
    found = []
    for name in model.properties():
        if name.endswith(("color", "font_size")) or _is_enlarged(model, name):
            value = getattr(model, name)
            value = getattr(value, "value", value)
            if name.endswith("color"):
                changes = isinstance(value, str) and value in palette.DARK
            elif name.endswith("font_size"):
                changes = isinstance(value, str) and value.endswith("px")
            else:
                changes = isinstance(value, int | float)
            if changes:
                found.append((model, name, value))
    return found


def _is_enlarged(model: Any, name: str) -> bool:
    return isinstance(model, Scatter) if name == "size" else name in _PRESENT


def _literal(model: Any, name: str, value: str) -> Any:
    """Keep a glyph from taking `value` for the name of a column."""
    return {"value": value} if name in model.dataspecs() else value
