"""Two earths, one record (section 3): both models, over their common data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from bokeh.models import Scatter
from markupsafe import Markup

from engine import Data, Model, forward
from engine.core import equalised
from explorer.derived import Snapshot, genericity
from explorer.derived import forward as live
from explorer.examples import examples
from explorer.frame import palette
from explorer.frame.items import Button, Item, row
from explorer.frame.layers import Columns, Layers, fill
from explorer.frame.picture import PRINTF, Picture
from explorer.frame.stems import add_zero_line, amplitude_top, stem_columns, stem_layer, time_span, visible
from explorer.frame.words import badge, counted, figure, plain, sub
from explorer.scene import Values
from explorer.scene.model import new_model


def buttons(s: Snapshot) -> Sequence[Item]:
    """Return the buttons."""
    return [
        row(
            Button("Find a twin", lambda s: {"show_twin": True}, style="main"),
            Button("Make the travel times equal", lambda s: new_model(equalised(live.model(s)), s.selected)),
            Button("Example 3.1", _example),
        )
    ]


def story(s: Snapshot) -> str:
    """Say what the twin is, or why there is none."""
    if not s.show_twin:
        return "Nearly every earth has a twin: one more layer, and exactly the same record."
    if (twin := genericity.shown_twin(s)) is None:
        reason = str(genericity.twin(s))
        verdict = "Not computed" if reason == genericity.TWIN_UNKNOWN else "No twin"
        return Markup("{} Here {}.").format(badge("warn", verdict), plain(reason))
    model = twin.model
    new = f"{sub('τ', model.layers)} = {figure(model.tau[-1], 5)} s and {_new_R(model)}"
    return Markup("{} One more layer, with {}. Its primary cancels the next echo.").format(
        badge("good", "Twin found"), new
    )


def _new_R(twin: Model) -> str:
    return f"{sub('R', twin.layers)} = {figure(twin.R[-1], 5)}"


@dataclass(frozen=True)
class _Shown:
    layers: Layers
    #: The time of the last primary.
    end: float
    caption: str


class _Pair(Picture):
    """Stems for my model, and squares for its twin, on one time axis."""

    zooms, zoom_name = "x", "twins"

    def __init__(self, x_label: str, y_label: str) -> None:
        super().__init__(x_label, y_label)
        add_zero_line(self)
        square = Scatter(
            x="x",
            y="y",
            marker="square",
            size=14,
            fill_color=None,
            line_color=palette.RECOVERED,
            line_width=2,
        )
        self._layers = {
            "mine": stem_layer(self, "my earth", palette.INK, size=7),
            "twin": self.layer(square, label="its twin"),
        }
        self.hover(list(self._layers.values()), "@y{%.8g} at @x{%.8g} s", formatters=PRINTF)

    def draw(self, shown: _Shown) -> None:
        """Fill the layers."""
        fill(self._layers, shown.layers)
        top = amplitude_top(max(float(np.abs(layer["y"]).max(initial=0)) for layer in shown.layers.values()))
        self.fit(time_span(shown.end, shown.end), (-top, top))
        stems = [shown.layers[name] for name in ("mine", "next", "new") if name in shown.layers]
        x, y = (np.concatenate([layer[axis] for layer in stems]) for axis in "xy")
        self.arrivals(x, y, x, foot=0)
        self.caption(shown.caption)


class EarthsPicture(_Pair):
    """The reflection coefficients of both models."""

    key, title = "earths", "Two earths"

    def __init__(self) -> None:
        super().__init__("two-way time to the interface (s)", "coefficient R")
        self._layers["new"] = stem_layer(self, "only in the twin", palette.RECOVERED, "square", 14)

    def compute(self, s: Snapshot) -> _Shown:
        """Place each interface at its primary's time."""
        mine, twin = live.model(s), genericity.shown_twin(s)
        layers = {"mine": stem_columns(mine.primary_times, mine.R)}
        if twin is None:
            return _Shown(layers, float(mine.primary_times[-1]), "Each stem is an interface.")
        times, R = twin.model.primary_times, twin.model.R
        layers |= {"twin": stem_columns(times, R), "new": stem_columns(times[-1:], R[-1:])}
        caption = f"Each stem is an interface. Only the twin has {_new_R(twin.model)}."
        return _Shown(layers, float(times[-1]), caption)


class RecordPicture(_Pair):
    """The data of both models, each computed from its own model up to its own last primary."""

    key, title = "record", "One record"

    def __init__(self) -> None:
        super().__init__("time σ (s)", "amplitude α")
        self._layers |= {
            "next": stem_layer(self, "next echo", palette.MULTIPLE, size=9, hollow=True),
            "new": stem_layer(self, "new primary", palette.PRIMARY, "diamond", 13, hollow=True),
        }

    def compute(self, s: Snapshot) -> _Shown:
        """Compute both responses, and the two echoes that cancel."""
        mine, twin, zoom = live.response(s).data, genericity.shown_twin(s), self.zoomed(s)

        def stems(data: Data) -> Columns:
            drawn = visible(data.sigma, data.alpha, zoom[:2] if zoom else None, s.columns)
            return stem_columns(data.sigma[drawn], data.alpha[drawn])

        if twin is None:
            end = float(live.model(s).primary_times[-1])
            return _Shown({"mine": stems(mine)}, end, "The impulse response of my earth.")
        theirs, when, alpha = forward(twin.model), twin.model.primary_times[-1:], np.array([twin.amplitude])
        layers = {"mine": stems(mine), "twin": stems(theirs)}
        layers |= {"next": stem_columns(when, alpha), "new": stem_columns(when, -alpha)}
        caption = f"Mine has {counted(len(mine), 'arrival')}, the twin {len(theirs):,}."
        caption += f" At {figure(when[0], 6)} s the two hollow stems cancel."
        return _Shown(layers, float(when[0]), caption)


def _example(s: Snapshot) -> Values:
    return {
        name: examples()["twins"].changes[name]
        for name in ("tau", "R", "before", "selected", "zoom", "show_twin")
    }
