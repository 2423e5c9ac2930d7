"""The recovered reflectors over the true ones."""

from typing import Any

import numpy as np
from bokeh.models import Scatter, Segment

from engine import Inversion
from engine._core.checks import Floats
from explorer.derived import Snapshot, inversion
from explorer.frame import palette
from explorer.frame.stems import stem_columns, stem_layer
from explorer.frame.words import figure
from explorer.invert.arrivals import FORMATTERS, Drawing, TimePicture, about_zero, record_span

#: A 95% interval reaches this many standard errors to each side.
_REACH = 1.96
_MOST_LABELS = 26


class RecoveredPicture(TimePicture):
    """Each reflector at the time of its primary. With `growing`, the model as far as the step on show."""

    name = "model"

    def __init__(self, *, growing: bool = False) -> None:
        self.title, self._growing = "The model so far" if growing else "Recovered model", growing
        super().__init__("reflectivity R")
        self.layers = {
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
        self.hover([self.layers["confirmed"], self.layers["unconfirmed"]], tooltips, formatters=FORMATTERS)

    def compute(self, s: Snapshot) -> Drawing:
        """Place the reflectors."""
        found, truth = inversion.result(s), np.zeros(0)
        layers: dict[str, dict[str, Any]] = {}
        if not s.opened:
            model = inversion.setting(s).model
            truth = model.R
            layers["true"] = stem_columns(model.primary_times + s.time_shift, truth)
        if self._growing:
            step = found._account.steps[inversion.step_number(s)]
            R = np.clip(np.nan_to_num(step.R), -1, 1)
            layers["confirmed"] = stem_columns(np.array(step.primaries, float), R) | {"about": [""] * len(R)}
            caption = "Each accepted primary adds one reflector."
        else:
            layers |= _reflectors(found)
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
    if len(R) <= _MOST_LABELS:
        text = [str(count) if count < 1000 else f"{count / 1000:.0f}k" for count in found.support]
        text = [words if words != "0" else "" for words in text]
        layers["support"] = {"x": times, "y": R, "text": text, "lift": np.where(R < 0, 17, -16)}
    return layers


def _error_words(tau: Floats, R: Floats) -> Any:
    words = [
        f"; standard errors {figure(a, 2)} s in τ, {figure(b, 2)} in R" for a, b in zip(tau, R, strict=True)
    ]
    return np.array(words, dtype=object)
