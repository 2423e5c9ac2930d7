"""Two earths, one record (section 3): both models, over their common data."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import Scatter
from markupsafe import Markup

from engine import Model, forward
from engine.core import equalised
from explorer.derived import Snapshot, derived, genericity
from explorer.derived import forward as live
from explorer.examples import examples
from explorer.frame import palette
from explorer.frame.items import Button, Item, row
from explorer.frame.picture import PRINTF, Picture
from explorer.frame.stems import amplitude_top, stem_columns, stem_layer, visible
from explorer.frame.words import badge, counted, figure, plain, sub
from explorer.scene import Values
from explorer.scene.model import new_model

Columns = dict[str, Any]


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
        return "With equal travel times, a deeper earth can give exactly the same record (Theorem 3.1)."
    found = genericity.twin(s)
    if isinstance(found, str):
        return Markup("{} Here {}.").format(badge("warn", "No twin"), plain(found))
    new = f"{sub('R', found.layers)} = {figure(found.R[-1], 6)}"
    return Markup(
        "{} One more layer, with {}: its primary cancels the multiples that arrive with it."
    ).format(badge("good", "Twin found"), new)


@derived
def _twin(s: Snapshot) -> Model | None:
    found = genericity.twin(s) if s.show_twin else None
    return found if isinstance(found, Model) else None


class _Pair(Picture):
    """Stems for my model, and squares for its twin, on one time axis."""

    zooms, zoom_name = "x", "twins"

    def __init__(self, x_label: str, y_label: str) -> None:
        super().__init__(x_label, y_label)
        self._mine = stem_layer(self, "my earth", palette.INK, size=7)
        square = Scatter(
            x="x",
            y="y",
            marker="square",
            size=14,
            fill_color=None,
            line_color=palette.RECOVERED,
            line_width=2,
        )
        self._twin = self.layer(square, label="its twin")
        self.hover([self._mine, self._twin], "@y{%.8g} at @x{%.8g} s", formatters=PRINTF)

    def draw(self, shown: tuple[Columns, Columns, float, str]) -> None:
        """Fill the layers."""
        mine, twin, end, caption = shown
        self._mine.show(**mine)
        self._twin.show(**twin)
        top = amplitude_top(float(np.abs(np.append(mine["y"], twin.get("y", []))).max(initial=0)))
        self.fit((0, 1.05 * end), (-top, top))
        self.caption(caption)


class EarthsPicture(_Pair):
    """The reflection coefficients of both models."""

    key, title = "earths", "Two earths"

    def __init__(self) -> None:
        super().__init__("two-way time to the interface (s)", "coefficient R")

    def compute(self, s: Snapshot) -> tuple[Columns, Columns, float, str]:
        """Place each interface at its primary's time."""
        mine, twin = live.model(s), _twin(s)
        end = float((twin or mine).primary_times[-1])
        theirs = {} if twin is None else stem_columns(twin.primary_times, twin.R)
        caption = "Each stem is an interface." + (" Only the twin has the last one." if twin else "")
        return stem_columns(mine.primary_times, mine.R), theirs, end, caption


class RecordPicture(_Pair):
    """The data of both models, each computed from its own model up to its own last primary."""

    key, title = "record", "One record"

    def __init__(self) -> None:
        super().__init__("time σ (s)", "amplitude α")

    def compute(self, s: Snapshot) -> tuple[Columns, Columns, float, str]:
        """Compute both responses."""
        mine, twin, zoom = live.response(s).data, _twin(s), self.zoomed(s)
        drawn = visible(mine.sigma, mine.alpha, zoom[:2] if zoom else None, s.columns)
        stems, end = (
            stem_columns(mine.sigma[drawn], mine.alpha[drawn]),
            (twin or live.model(s)).primary_times[-1],
        )
        if twin is None:
            return stems, {}, float(end), "The impulse response of my earth."
        theirs = forward(twin)
        caption = f"Mine has {counted(len(mine), 'arrival')}, the twin {len(theirs):,}."
        caption += f" Nothing comes back at {figure(end, 6)} s."
        return stems, stem_columns(theirs.sigma, theirs.alpha), float(end), caption


def _example(s: Snapshot) -> Values:
    return {
        name: examples()["twins"].changes[name]
        for name in ("tau", "R", "before", "selected", "zoom", "show_twin")
    }
