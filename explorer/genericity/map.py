"""The simplex, coloured by number of arrivals or smallest gap, or shaded where effectively generic."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import (
    ColorBar,
    FixedTicker,
    Image,
    LinearColorMapper,
    LogColorMapper,
    Patch,
    PrintfTickFormatter,
)
from bokeh.palettes import Viridis256

from engine.cells import Window
from engine.core import Floats
from explorer.derived import Entry, Snapshot, genericity
from explorer.frame import look, palette
from explorer.frame.spans import round_up
from explorer.genericity.triangle import TrianglePicture

_CLEAR = "rgba(0,0,0,0)"
_CAPTIONS = {
    "generic": "Blue: no gap is under the precision, even to the first echo that is too late (section 7.3).",
    "arrivals": "The count changes only on the black walls. The top colour means that many or more.",
    "gap": "The gap closes on both sides of an orange wall, and on one side of a black one.",
}


@dataclass(frozen=True)
class _Colours:
    colouring: str
    window: Window
    values: Floats
    span: tuple[float, float]


class MapPicture(TrianglePicture):
    """The marker and the cell follow live; the colours are computed in the background."""

    title, section_title = "Map of the simplex", "Map of a section"

    def __init__(self) -> None:
        super().__init__()
        self._mapper = LogColorMapper(palette=Viridis256, nan_color=_CLEAR, low=1, high=10)
        shade = LinearColorMapper(palette=[_CLEAR, palette.CELL], nan_color=_CLEAR, low=0, high=1)
        place = {name: name for name in ("image", "x", "y", "dw", "dh")}
        self._colours = self.layer(Image(color_mapper=self._mapper, **place), name="colours")
        self._shade = self.layer(Image(color_mapper=shade, global_alpha=0.6, **place), name="shade")
        # Over the fills, and under the walls.
        above = self.plot.renderers.index(self.layers["orange"].renderers[0])
        renderers = list(self.plot.renderers)
        self.plot.renderers = renderers[:above] + renderers[-2:] + renderers[above:-2]
        self.layers["black"].renderers[0].glyph.line_alpha = 0.7
        self.layers["orange"].renderers[0].glyph.line_alpha = 0.4
        self.layers["cell"].renderers[0].glyph.update(
            fill_color=None, line_color=palette.PRIMARY, line_width=3
        )
        # An image has no symbol in the legend, so a patch of no size stands in for it.
        key = Patch(x="x", y="y", fill_color=palette.CELL, fill_alpha=0.6, line_color=None)
        self._key = self.layer(key, label="effectively generic")
        self._bar = ColorBar(
            color_mapper=self._mapper,
            ticker=FixedTicker(ticks=[]),
            formatter=PrintfTickFormatter(format="%.3g"),
            width=12,
            visible=False,
            background_fill_color=None,
            title_text_font_style="normal",
            **look.lettering("title_", 13),
            **look.lettering("major_label_", 12, palette.MUTED),
        )
        self.plot.add_layout(self._bar, "right")

    def slow_part(self) -> tuple[Callable[[Snapshot], Any], Callable[[Entry], None]]:
        """Return the computing and the drawing of the colours."""
        return self._colour, self._show_colours

    def _colour(self, s: Snapshot) -> _Colours:
        found, span = genericity.chart_map(s, self.surveyed(s)[0]), genericity.span(s)
        survey = found.survey
        if s.colouring == "generic":
            values = survey.generic_at(s.timing_precision / span).astype(float)
        else:
            values = survey.arrivals if s.colouring == "arrivals" else np.maximum(survey.gap, 1e-15) * span
        low, high = np.quantile(values, [0.02, 0.98]).tolist() if len(values) else (1.0, 1.0)
        return _Colours(
            s.colouring, found.window, found.image(values).astype(np.float32), (low, max(high, 1.001 * low))
        )

    def _show_colours(self, entry: Entry) -> None:
        shown: _Colours | None = entry.value
        coloured = shown is not None and shown.colouring != "generic"
        self._bar.visible = coloured
        self._key.show(**({} if coloured or shown is None else {"x": [0.0], "y": [0.0]}))
        (self._shade if coloured else self._colours).show()
        if shown is None:
            self._shade.show()
            self.caption(entry.error or "")
            return
        x0, x1, y0, y1 = shown.window
        layer = self._colours if coloured else self._shade
        layer.show(image=[shown.values], x=[x0], y=[y0], dw=[x1 - x0], dh=[y1 - y0])
        if coloured:
            self._mapper.update(low=shown.span[0], high=shown.span[1])
            self._bar.ticker.ticks = sorted(
                {round_up(tick, (1, 2, 5)) for tick in np.geomspace(*shown.span, 9).tolist()}
            )
            self._bar.title = "number of arrivals" if shown.colouring == "arrivals" else "smallest gap (s)"
        self.caption(_CAPTIONS[shown.colouring])
