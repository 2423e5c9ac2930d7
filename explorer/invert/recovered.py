"""The recovered reflectors over the true ones."""

from typing import Any

import numpy as np
from bokeh.models import Scatter, Segment

from engine import Inversion, Model
from engine.core import Floats, Ints
from engine.inverse import account
from explorer.derived import Snapshot, inversion
from explorer.frame import palette
from explorer.frame.picture import PRINTF
from explorer.frame.stems import stem_columns, stem_layer
from explorer.frame.words import figure
from explorer.invert.arrivals import Drawing, TimePicture, about_zero, record_span

#: A 95% interval reaches this many standard errors to each side.
_REACH = 1.96
#: About what share of the picture a label takes.
_LABEL_WIDTH = 0.06


class RecoveredPicture(TimePicture):
    """Each reflector at the time of its primary. With `growing`, the model as far as the step on show."""

    key = "model"

    def __init__(self, *, growing: bool = False) -> None:
        self.title, self._growing = "The model so far" if growing else "Recovered model", growing
        super().__init__("reflectivity R")
        self.layers = {
            "ghost": self.layer(
                Scatter(x="x", y="y", marker="x", size=9, line_color=palette.GHOST, line_width=2),
                label="ghost",
            ),
            "true": self.layer(
                Segment(x0="x", x1="x", y0="base", y1="y", line_color=palette.INK),
                Scatter(x="x", y="y", size=16, line_color=palette.INK, fill_color=None),
                label="true",
            ),
            "confirmed": stem_layer(
                self, "recovered" if growing else "confirmed", palette.RECOVERED, "square", 8.5
            ),
            "unconfirmed": stem_layer(self, "unconfirmed", palette.RECOVERED, "square", 8.5, hollow=True),
            "doubtful": stem_layer(self, "doubtful", palette.UNEXPLAINED, "triangle", 9, hollow=True),
            "errors": self.layer(
                Segment(x0="x", x1="x", y0="low", y1="high", line_color=palette.RECOVERED, line_width=4),
                name="errors",
            ),
            "support": self.labels(
                "support", 11, palette.RECOVERED, text_align="center", text_baseline="middle", y_offset="lift"
            ),
        }
        tooltips = [("time", "@x{%.10g} s"), ("R", "@y{%.8g}"), ("", "@about")]
        self.hover([self.layers["confirmed"], self.layers["unconfirmed"]], tooltips, formatters=PRINTF)

    def compute(self, s: Snapshot) -> Drawing:
        """Place the reflectors."""
        found, truth = inversion.result(s), np.zeros(0)
        layers: dict[str, dict[str, Any]] = {}
        if not s.opened:
            model = inversion.setting(s).model
            truth = model.R
            layers["true"] = stem_columns(model.primary_times + s.time_shift, truth)
        if s.ghost is not None and not s.opened:
            layers["ghost"] = stem_columns(np.cumsum(s.ghost[0]) + s.time_shift, np.array(s.ghost[1]))
        if self._growing:
            step = account(found).steps[inversion.step_number(s)]
            R = np.clip(np.nan_to_num(step.R), -1, 1)
            layers["confirmed"] = stem_columns(np.array(step.primaries, float), R) | {"about": [""] * len(R)}
            caption = "Each accepted primary adds one reflector."
        else:
            layers |= _reflectors(found)
            if found.model is not None:
                layers["support"] = _support(s, found.model, found.support)
            caption = "Numbers count the supporting multiples."
        R = np.zeros(0) if found.model is None else found.model.R
        top = min(about_zero(1.5 * truth, 1.5 * R)[1], 1.5)
        return Drawing(layers, record_span(s), (-top, top), caption)


def _reflectors(found: Inversion) -> dict[str, dict[str, Any]]:
    doubtful = found.doubtful[:200]
    layers: dict[str, dict[str, Any]] = {"doubtful": stem_columns(doubtful, np.zeros(len(doubtful)))}
    if found.model is None:
        return layers
    times, R = found.model.primary_times, found.model.R
    about = np.array([f"supported by {count:,} multiples" for count in found.support], dtype=object)
    if (
        found.R_error is not None
        and found.tau_error is not None
        and (found.R_error.any() or found.tau_error.any())
    ):
        about += _error_words(found.tau_error, found.R_error)
        reach = _REACH * np.nan_to_num(found.R_error, nan=1, posinf=1)
        layers["errors"] = {"x": times, "low": R - reach, "high": R + reach}
    for name, chosen in (("confirmed", found.confirmed), ("unconfirmed", ~found.confirmed)):
        layers[name] = stem_columns(times[chosen], R[chosen]) | {"about": about[chosen].tolist()}
    return layers


def _support(s: Snapshot, model: Model, support: Ints) -> dict[str, Any]:
    """Return the labels that do not run into the one before on their side; hovering gives the rest."""
    start, end = dict(s.zoom).get(TimePicture.zoom_name, record_span(s))[:2]
    times, below = model.primary_times, model.R < 0
    kept, last = [], [-np.inf, -np.inf]
    for n in np.flatnonzero((support > 0) & (times >= start) & (times <= end)):
        if times[n] - last[int(below[n])] > _LABEL_WIDTH * (end - start):
            kept.append(n)
            last[int(below[n])] = times[n]
    text = [str(count) if count < 1000 else f"{count / 1000:.0f}k" for count in support[kept]]
    lift = np.where(below[kept], 17, -16) * (1.3 if s.present else 1)
    return {"x": times[kept], "y": model.R[kept], "text": text, "lift": lift}


def _error_words(tau: Floats, R: Floats) -> Any:
    words = [
        f"; standard errors {figure(a, 2)} s in τ, {figure(b, 2)} in R" for a, b in zip(tau, R, strict=True)
    ]
    return np.array(words, dtype=object)
