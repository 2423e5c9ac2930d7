"""The choice of method, the corruptions, and what the method is told."""

from collections.abc import Sequence
from typing import Any

from engine.files import as_csv, data_columns, model_columns
from explorer.derived import Snapshot, inversion
from explorer.frame.actions import Outcome
from explorer.frame.items import Button, Choice, Fold, Item, Note, Number, Slider, Switch, row
from explorer.frame.spans import round_up
from explorer.frame.words import counted
from explorer.scene import DEFAULTS, Values

METHOD_NAMES = {
    "basic": "basic (Alg. 5.2)",
    "filtered": "filtered (§5.2.1)",
    "corrected": "corrected (Alg. 5.3)",
    "coupled": "coupled (§7.2)",
    "robust": "robust",
}
#: The corruptions that have a strength.
KINDS = {
    "spurious": "Spurious arrivals",
    "sine_size": "Ground roll (sine size)",
    "amplitude_noise": "Amplitude noise (s.d.)",
    "time_jitter": "Time jitter (s.d., s)",
    "threshold": "Remove arrivals under",
    "remove_share": "Remove at random (share)",
    "grid": "Sample grid (s)",
    "gain": "Gain",
}
#: Their fields in the scene.
_FIELDS = [kind.replace("grid", "sample_grid") for kind in KINDS]
HAND_EDITS = ("removed", "heights", "added")


def method_choice() -> Item:
    """Return the list of methods."""
    return Choice("method", "Method", METHOD_NAMES)


def everything(s: Snapshot) -> Sequence[Item]:
    """Return the method and all that concerns the data."""
    return [method_choice(), *of_data(s)]


def of_data(s: Snapshot) -> Sequence[Item]:
    """Return the corruptions; for opened arrivals, what can be said about them instead."""
    if s.opened:
        return _of_opened(s)
    unit = round_up(sum(s.tau), (1, 2, 5))
    clean = {name: DEFAULTS[name] for name in (*_FIELDS, *HAND_EDITS, "time_shift")}
    untouched = all(getattr(s, name) == value for name, value in clean.items())

    def slider(field: str, label: str, low: float, high: float, hint: str, **options: Any) -> Slider:
        return Slider(field, label, low, high, hint=hint, style="full", **options)

    factors: dict[str, Any] = {"log": True, "off": 0}
    return [
        slider("spurious", "Spurious arrivals", 0, 40, "How many false arrivals are added", step=1),
        slider("sine_size", "Ground roll", 0, 0.5, "The size of a sine in the amplitudes", step=0.01),
        slider("amplitude_noise", "Amplitude noise", 1e-5, 0.1, "Its standard deviation", **factors),
        slider(
            "time_jitter", "Time jitter (s)", unit * 1e-7, unit * 1e-2, "Its standard deviation", **factors
        ),
        row(
            Button("New draw", lambda s: {"corruption_seed": s.corruption_seed + 1}),
            Button("Clean data", lambda s: clean, disabled=untouched),
        ),
        slider("threshold", "Remove under", 1e-6, 0.5, "Smaller arrivals are removed", **factors),
        slider("remove_share", "Remove a share", 0, 1, "This share is removed at random", step=0.01),
        slider(
            "sample_grid", "Sample grid (s)", unit * 1e-5, unit * 2e-2, "Times are rounded to it", **factors
        ),
        slider("gain", "Gain", 1e-3, 1e3, "The factor on every amplitude", log=True),
        slider(
            "record_extra",
            "Longer record (s)",
            0,
            unit / 2,
            "It runs on after the last primary",
            step=unit / 200,
        ),
        Fold("More", _more(unit)),
    ]


def _geometry() -> list[Item]:
    return [Switch("free_surface", "Free surface"), Switch("receiver_on_top", "Receiver on top")]


def _more(unit: float) -> list[Item]:
    return [
        Slider("sine_window", "Sine from (share of record)", 0, 1, index=0, step=0.01),
        Slider("sine_window", "Sine to", 0, 1, index=1, step=0.01),
        Slider("time_shift", "Time shift (s)", -unit / 5, unit / 5, step=unit / 500),
        Number("sine_frequency", "Sine frequency", unit="Hz"),
        Number("spurious_size", "Spurious up to ±"),
        Number("corruption_seed", "Draw number"),
        *_geometry(),
        Switch("tell_end", "Tell the method the record's length"),
        Switch("tell_noise", "Tell the method the noise levels"),
        Switch("tell_gain", "Tell the method the gain"),
        Switch("tell_geometry", "Tell the method the geometry"),
        Switch("remove_primaries", "Random removal takes primaries too"),
        Button("Save this data (CSV)", _save_data),
        Button("Save the result (CSV)", _save_result),
    ]


def _of_opened(s: Snapshot) -> Sequence[Item]:
    source = f"{counted(len(s.opened.data), 'arrival')} from {s.opened.name or 'a file'}"
    return [
        Number(
            "opened_t_max", "Ends (s)", blank="last", hint="When the record ends", called="The record's end"
        ),
        Number("opened_time_noise", "Time s.d. (s)", blank="auto", called="The time noise"),
        Number("opened_amplitude_noise", "Ampl. s.d.", blank="auto", called="The amplitude noise"),
        Number("opened_gain", "Gain", blank="auto"),
        *_geometry(),
        Button("Save the result (CSV)", _save_result),
        Button("Put it on the sliders", _adopt, name="Put the result on the sliders"),
        Button("Close the data", lambda s: {"opened": None, "zoom": ()}),
        Note(f"{source}. The sliders' model plays no part."),
    ]


def _save_data(s: Snapshot) -> Outcome:
    return Outcome(download=("corrupted.csv", as_csv(data_columns(inversion.data(s)))))


def _save_result(s: Snapshot) -> Outcome:
    found = inversion.result(s)
    if found.model is None:
        raise ValueError("nothing was recovered, so there is nothing to save")
    columns = {**model_columns(found.model), "confirmed": found.confirmed}
    return Outcome(download=("recovered.csv", as_csv(columns)))


def _adopt(s: Snapshot) -> Values:
    model = inversion.result(s).model
    if model is None:
        raise ValueError("nothing was recovered, so the sliders stay as they are")
    return {"tau": model.tau, "R": model.R, "selected": None, "before": None, "opened": None}
