"""The choice of method, the corruptions, and what the method is told."""

from collections.abc import Sequence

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
}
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
    clean = {name: DEFAULTS[name] for name in (*KINDS, *HAND_EDITS, "time_shift")}
    return [
        Slider("spurious", KINDS["spurious"], 0, 40, step=1),
        Slider("sine_size", KINDS["sine_size"], 0, 0.5, step=0.01),
        Slider("amplitude_noise", KINDS["amplitude_noise"], 1e-5, 0.1, log=True, off=0),
        Slider("time_jitter", KINDS["time_jitter"], unit * 1e-7, unit * 1e-2, log=True, off=0),
        Slider("threshold", KINDS["threshold"], 1e-6, 0.5, log=True, off=0),
        Slider("remove_share", KINDS["remove_share"], 0, 1, step=0.01),
        row(
            Button("New draw", lambda s: {"corruption_seed": s.corruption_seed + 1}),
            Button(
                "Clean data",
                lambda s: clean,
                disabled=all(getattr(s, name) == value for name, value in clean.items()),
            ),
        ),
        Slider(
            "record_extra",
            "Record longer by (s)",
            0,
            unit / 2,
            step=unit / 200,
            hint="How long the record runs on after the last primary",
        ),
        Fold(
            "More",
            [
                Slider("sine_window", "Sine from (share of record)", 0, 1, index=0, step=0.01),
                Slider("sine_window", "Sine to", 0, 1, index=1, step=0.01),
                Number("sine_frequency", "Sine frequency", unit="Hz"),
                Number("spurious_size", "Spurious up to ±"),
                Slider("time_shift", "Time shift (s)", -unit / 5, unit / 5, step=unit / 500),
                Number("corruption_seed", "Draw number"),
                Switch("remove_primaries", "Random removal takes primaries too"),
                Switch("tell_end", "Tell the method the record's length"),
                Switch("tell_noise", "Tell the method the noise levels"),
                Button("Save this data (CSV)", _save_data),
                Button("Save the result (CSV)", _save_result),
            ],
        ),
    ]


def _of_opened(s: Snapshot) -> Sequence[Item]:
    source = f"{counted(len(s.opened.data), 'arrival')} from {s.opened.name or 'a file'}"
    return [
        Note(f"{source}. The sliders' model plays no part."),
        Number("opened_t_max", "Record ends (s)", blank="last"),
        Number("opened_time_noise", "Time noise (s.d., s)", blank="auto"),
        Number("opened_amplitude_noise", "Amplitude noise (s.d.)", blank="auto"),
        Button("Save the result (CSV)", _save_result),
        Button("Put the result on the sliders", _adopt),
        Button("Close the data", lambda s: {"opened": None, "zoom": ()}),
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
