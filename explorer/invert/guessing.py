"""Find the primaries: the user peels the data, with the earth hidden or in sight."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from engine.core import random_model
from engine.inverse import HandPeeling, Role, account
from explorer.derived import Snapshot, inversion
from explorer.frame import palette
from explorer.frame.actions import Outcome
from explorer.frame.items import Button, Choice, Item
from explorer.frame.picture import PRINTF
from explorer.frame.pointing import Point
from explorer.frame.stems import nearest_stem, stem_layer
from explorer.frame.words import badge, counted, figure
from explorer.invert.arrivals import TOOLTIPS, Drawing, TimePicture, record_span
from explorer.invert.hiding import hide_switch
from explorer.invert.judging import cut_short, outcome_badge, tally
from explorer.scene import Values
from explorer.scene.invert import MOST_GUESSES
from explorer.scene.model import new_model

#: The list, which is for those without a pointer, holds the first so many arrivals.
_LISTED = 200
#: Exports leave out what is `live`.
_LIVE = Markup('<span class="live">{}</span>')
_TASK = _LIVE.format(
    "Click the arrivals that you take for primaries, from the left. Click again to take one back."
)


def controls(s: Snapshot) -> Sequence[Item]:
    """Return the switch, the buttons, and a list to choose arrivals from."""
    chosen = inversion.by_hand(s).chosen
    times = inversion.data(s).sigma[: min(_LISTED, len(_roles(s)))]
    options = {-1: "choose…"} | {n: f"{figure(t, 6)} s" + " ✔" * (n in chosen) for n, t in enumerate(times)}
    return [
        hide_switch(),
        Button("Reveal", lambda s: {"hide_earth": False}, disabled=not s.hide_earth, style="main"),
        Button("Start again", lambda s: {"guesses": ()}, disabled=not s.guesses),
        Button("New hidden earth", _new_earth, hint="A random model with as many layers"),
        Choice("guess", "Take or drop", options, value=-1, change=_toggled, style="push"),
    ]


def _new_earth(s: Snapshot) -> Values:
    model = new_model(random_model(len(s.tau) - 1, s.model_seed), None)
    return model | {"model_seed": s.model_seed + 1, "hide_earth": True, "guesses": (), "opened": None}


def _roles(s: Snapshot) -> np.ndarray:
    return account(inversion.by_hand(s).result).roles


def _toggled(s: Snapshot, arrival: int) -> Values:
    sigma = inversion.data(s).sigma[: len(_roles(s))]
    if arrival not in range(len(sigma)):
        return {}
    others = tuple(time for time in s.guesses if np.abs(sigma - time).argmin() != arrival)
    if len(others) == MOST_GUESSES:
        raise ValueError(f"at most {MOST_GUESSES} arrivals can be taken for primaries")
    return {"guesses": others if others != s.guesses else (*others, float(sigma[int(arrival)]))}


def progress(s: Snapshot) -> str:
    """Return what the latest choice did and what is left; with the earth in sight, the verdict too."""
    peeled = inversion.by_hand(s)
    if not len(peeled.chosen):
        return Markup("<p><b>Which arrivals are primaries?</b> {} {}</p>").format(_TASK, cut_short(s))
    counts = np.bincount(_roles(s), minlength=len(Role))
    left, lacking = counts[Role.UNEXPLAINED] + counts[Role.DISTORTED], len(peeled.missing[0])
    struck = counted(counts[Role.MULTIPLE], "multiple")
    state = f"{struck} struck out, {lacking:,} missing, {left:,} left to explain."
    if not left and not lacking:
        state = "Every arrival is accounted for." + _LIVE.format(
            " Reveal the earth to compare." * s.hide_earth
        )
    lines = [Markup("{} <b>{}</b>").format(_latest(s, peeled), state)]
    if not s.hide_earth and (judged := inversion.verdict(s)) is not None:
        lines.append(
            Markup("<b>Against the true model</b> {} {}").format(outcome_badge(judged), tally(judged))
        )
    return Markup().join(Markup("<p>{}</p>").format(line) for line in lines)


def _latest(s: Snapshot, peeled: HandPeeling) -> Markup:
    steps, roles = account(peeled.result).steps, _roles(s)
    if peeled.failure:
        return Markup("{} Not computed: {}.").format(badge("bad", "Too many"), peeled.failure)
    times = inversion.data(s).sigma[peeled.chosen]
    n = int(np.abs(times - s.guesses[-1]).argmin())
    step, at = steps[n], f"As a primary, the arrival at {figure(times[n], 4)} s"
    met, missing = roles[np.unique(step.found)], int(step.missing.sum())
    found, wrong = int((met == Role.MULTIPLE).sum()), int((met == Role.DISTORTED).sum())
    if step.decision == "hidden" and abs(step.R[n]) < 1e-6:
        return badge("bad", "A multiple") + " Your earlier primaries explain that arrival already."
    if missing:
        return badge("bad", "Missing") + f" {at} predicts {counted(missing, 'multiple')} that the data lacks."
    if wrong and 2 * wrong >= found:
        words = f"predicts {counted(found + wrong, 'multiple')} on time, but {wrong:,} of another size."
        return badge("warn", "Wrong size") + f" {at} {words}"
    if found:
        return badge("good", "Found") + f" {at} explains {counted(found, 'multiple')}."
    return badge("warn", "Untested") + f" {at} adds no multiple to the record."


class GuessPicture(TimePicture):
    """The data, with what the user's primaries predict. It knows nothing of the model."""

    key, title = "guess", "Find the primaries"

    def __init__(self) -> None:
        super().__init__("amplitude α")
        self.layers = {
            Role.MULTIPLE: self.struck_layer("struck out", palette.MULTIPLE),
            Role.UNEXPLAINED: stem_layer(self, "left to explain", palette.UNEXPLAINED, "triangle", 11),
            Role.DISTORTED: self.distorted_layer(),
            "missing": stem_layer(self, "predicted, missing", palette.SPURIOUS, size=11, hollow=True),
            Role.PRIMARY: stem_layer(self, "your primary", palette.PRIMARY, "diamond", 18),
        }
        self.hover(list(self.layers.values()), TOOLTIPS, formatters=PRINTF)

    def compute(self, s: Snapshot) -> Drawing:
        """Sort the arrivals by what the choice makes of them."""
        data = inversion.data(s)
        layers = self.by_role(s, data, _roles(s))
        layers["missing"] = self.stems(s, *inversion.by_hand(s).missing)
        caption = "Click an arrival to take it for a primary. A true one strikes out its multiples."
        return Drawing(layers, record_span(s), self.heights(s, data), caption)

    def tapped(self, s: Snapshot, point: Point) -> Values | Outcome:
        """Take the arrival for a primary, or take that back."""
        data = inversion.data(s)
        hit = nearest_stem(point, data.sigma, data.alpha)
        return (
            Outcome(remark="There is no arrival there. Click on a stem.") if hit is None else _toggled(s, hit)
        )
