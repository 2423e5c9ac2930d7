"""The model's controls: a slider and a typed value for every τₙ and Rₙ."""

from collections.abc import Sequence
from typing import Any

from engine.core import random_model, resized, rounded
from explorer.derived import Snapshot, cells, forward
from explorer.frame.actions import Action, Outcome
from explorer.frame.items import Button, Fold, Group, Item, Note, Number, Slider, row
from explorer.frame.spans import round_up
from explorer.frame.view import View
from explorer.frame.words import sub
from explorer.scene import DEFAULTS, Values
from explorer.scene.checks import integer
from explorer.scene.model import MOST_LAYERS, new_model

#: How many of the sliders last moved stay out in present mode.
_KEPT_OUT = 4


class Sidebar(View):
    """Layers, travel times, reflection coefficients, and what can be done to all of them at once."""

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the controls; in present mode, the sliders in use with the rest folded away."""
        times, coefficients = _tau_sliders(s), _r_sliders(s)
        rounding = row(
            Button("Round τ", _round), Number("round_step", "to", unit="s", called="The rounding step")
        )
        everything = [
            *_model_buttons(s),
            Group("Travel times τ (s)", times, style="tight", hint="Two-way time across each layer"),
            Note("Inside its blue band a τ keeps the arrivals in order. A number is a thin band's width.")
            if cells.cell(s)
            else _no_bands(s),
            Group("Reflection coefficients R", coefficients, style="tight"),
            rounding,
            row(
                Button(
                    "Pin as ghost",
                    _pin,
                    hint="Keep this model's echoes, trace and reflectors on screen, to compare against",
                ),
                Button("Unpin", lambda s: {"ghost": None}, disabled=s.ghost is None),
            ),
        ]
        if not s.present:
            return everything
        in_use = [slider for slider in (*times, *coefficients) if slider.key in s.in_use]
        return [
            Group("In use", [*in_use, *[rounding] * ("round" in s.in_use)]),
            Fold("All controls", everything),
        ]

    def gesture(self, message: dict[str, Any]) -> Action:
        """Return a control's action; a slider that is let go counts as in use."""
        action, key = super().gesture(message), message["key"]
        if not (message["final"] and isinstance(self.items.get(key), Slider)):
            return action

        def use(s: Snapshot) -> Values | Outcome:
            changes = action(s)
            if isinstance(changes, Outcome) or key in s.in_use:
                return changes
            return {**changes, "in_use": (*s.in_use, key)[-_KEPT_OUT:]}

        return use


def _model_buttons(s: Snapshot) -> list[Item]:
    layers = len(s.tau) - 1
    return [
        row(
            Number("layers", "Layers", value=layers, change=_resize, style="short"),
            Button("−", lambda s: _resize(s, len(s.tau) - 2), disabled=layers == 1, hint="Remove a layer"),
            Button("+", lambda s: _resize(s, len(s.tau)), disabled=layers == MOST_LAYERS, hint="Add a layer"),
        ),
        row(
            Button("Random model", _randomise),
            Button("Reset", _reset, hint="Back to the paper's three layers"),
        ),
    ]


def _tau_sliders(s: Snapshot) -> list[Slider]:
    high, bands = round_up(1.15 * max(s.tau[1:]), (2, 5, 20)), cells.bands(s)
    top = max(high, round_up(s.tau[0] or high))
    return [
        Slider("tau", "τ₀", 0, top, index=0, style="inline", hint="Receiver to top interface: only a delay")
    ] + [
        Slider(
            "tau",
            sub("τ", n),
            high / 200,
            high,
            index=n,
            band=None if bands is None else (bands[n][0], min(bands[n][1], 2 * high)),
            hint="" if bands is None else f"ψ stays the same from {bands[n][0]:.10g} to {bands[n][1]:.10g} s",
            style="inline",
        )
        for n in range(1, len(s.tau))
    ]


def _r_sliders(s: Snapshot) -> list[Slider]:
    return [
        Slider("R", sub("R", n), -0.99, 0.99, index=n, step=0.01, style="inline") for n in range(len(s.R))
    ]


def _no_bands(s: Snapshot) -> Note:
    if not forward.complete(s):
        return Note("Bands not computed: there are too many arrivals to list.")
    if cells.bounds(s) is None:
        return Note("No bands: τ is on a wall, where arrivals coincide.")
    return Note("The blue bands come back when you let go of the slider.")


def _resize(s: Snapshot, layers: Any) -> Values:
    return new_model(
        resized(forward.model(s), integer(1, MOST_LAYERS)("the number of layers", layers)), s.selected
    )


def _randomise(s: Snapshot) -> Values:
    return new_model(random_model(len(s.tau) - 1, s.model_seed), s.selected) | {
        "model_seed": s.model_seed + 1
    }


def _reset(s: Snapshot) -> Values:
    return {name: DEFAULTS[name] for name in ("tau", "R", "before", "zoom", "selected")}


def _round(s: Snapshot) -> Values:
    return {"tau": rounded(forward.model(s), s.round_step).tau}


def _pin(s: Snapshot) -> Values:
    return {"ghost": (s.tau, s.R)}
