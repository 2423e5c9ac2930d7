"""Opening a well and blocking it: the controls, and the changes that they make."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from markupsafe import Markup

from engine.core import check_number
from engine.files import Curve, OpenedWell, unit_names, usual_curves
from explorer.derived import NotComputedError, Snapshot
from explorer.derived.earth import blocks, metres, well_log
from explorer.derived.forward import model
from explorer.earth.table import earth_changes
from explorer.frame.actions import Outcome
from explorer.frame.items import Button, Choice, Fold, Item, Note, Number, Slider, Switch, row
from explorer.scene import DEFAULTS, Values
from explorer.scene.earth import sample_well
from explorer.scene.model import MOST_LAYERS

_UNITS = {
    "Depth unit": unit_names("length"),
    "Sonic unit": unit_names("slowness", "velocity"),
    "Density unit": unit_names("density"),
}
_WELL_FIELDS = (
    "log_sonic",
    "log_density",
    "log_gardner",
    "log_units",
    "log_top",
    "log_base",
    "log_layers",
    "log_least_thickness",
)
#: What belongs to the last model, and means nothing for a new one.
NEW_MODEL: Values = {"selected": None, "before": None, "zoom": (), "opened": None}


def with_well(s: Snapshot, opened: OpenedWell) -> Outcome:
    """Return the outcome of opening a well. One that needs a choice first opens too, and asks for it."""
    changes = {name: DEFAULTS[name] for name in _WELL_FIELDS}
    changes |= {"well": opened, "page": "earth/well"}
    try:
        samples = len(well_log(_after(s, changes))[0].depth)
        changes["log_layers"] = min(DEFAULTS["log_layers"], samples - 2)
        blocked = reblocked(s, changes)
    except NotComputedError as error:
        return Outcome(changes, str(error))
    remark = f"Blocked {opened.name} into {changes['log_layers']} layers, which now drive every tab."
    return Outcome(blocked, remark)


def reblocked(s: Snapshot, changes: Values) -> dict[str, Any]:
    """Return `changes` to the log's settings, together with the model that they lead to."""
    rock = blocks(_after(s, changes)).earth
    return {**NEW_MODEL, **changes, **earth_changes(rock), **suited_wavelet(s, float(rock.times.sum()))}


def suited_wavelet(s: Snapshot, length: float) -> Values:
    """Raise the frequencies for a short record, unless the user has set them."""
    fields = ("ricker_hz", "ormsby_hz", "klauder_hz")
    if any(getattr(s, name) != DEFAULTS[name] for name in fields):
        return {}
    factor = 5 if length < 0.4 else 3 if length < 1.2 else 2 if length < 2 else 1
    bands = {name: [factor * f for f in DEFAULTS[name]] for name in fields[1:]}
    return {"ricker_hz": factor * DEFAULTS["ricker_hz"], **bands}


def is_blocked(s: Snapshot) -> bool:
    """Tell whether the model is the log's best blocks, and has not been changed since."""
    try:
        return blocks(s).earth.makes(model(s))
    except NotComputedError:
        return False


def well_controls(s: Snapshot) -> Sequence[Item]:
    """Return the controls of the Well log page."""
    sample = Button("Synthetic log", lambda s: with_well(s, sample_well("synthetic-well")))
    opening = row(Button("Open LAS…", browser="open", style="main" if s.well is None else ""), sample)
    if s.well is None:
        return [opening, Note("A LAS file of up to 50 MB, with a sonic or velocity curve.")]
    curves, (sonic, density) = s.well.well.curves, usual_curves(s.well.well)
    units = [
        Choice(
            "log_units",
            label,
            {"": "the file's"} | {name: name for name in names},
            index=n,
            value=s.log_units[n],
            change=partial(_set_unit, n),
        )
        for n, (label, names) in enumerate(_UNITS.items())
    ]
    details = [
        _curve_choice(s, "log_sonic", "Sonic", curves, sonic),
        _curve_choice(s, "log_density", "Density", curves, density),
        Switch(
            "log_gardner",
            "Density from Gardner's relation",
            value=s.log_gardner,
            change=partial(_choose, "log_gardner"),
        ),
        _length(s, "log_top", "From depth", "top"),
        _length(s, "log_base", "Down to", "base"),
        _length(s, "log_least_thickness", "Least thickness", "auto"),
        *units,
    ]
    layers = Slider(
        "log_layers",
        "Layers",
        1,
        MOST_LAYERS,
        step=1,
        value=s.log_layers,
        change=partial(_set, "log_layers"),
        style="inline",
    )
    again = (
        [] if is_blocked(s) or not _usable(s) else [Button("Block the log again", lambda s: reblocked(s, {}))]
    )
    return [
        opening,
        layers,
        *again,
        Fold("Curves, depths and units", details, opened=not _usable(s), style="tight"),
    ]


def well_report(s: Snapshot) -> str:
    """Return every conversion and every dropped sample, or what stands in the way."""
    if s.well is None:
        return "Each conversion and each dropped sample will be listed here."
    try:
        remarks = list(well_log(s)[1])
        if _usable(s):
            remarks.append(
                f"No block is thinner than {blocks(s).least_thickness / metres(s):.4g} {s.length_unit}."
            )
        items = Markup().join(Markup("<li>{}</li>").format(remark) for remark in remarks)
        body = Markup('<ul class="Note">{}</ul>').format(items)
    except NotComputedError as error:
        body = Markup('<p class="warn">{}</p>').format(str(error))
    return Markup("<b>{}</b>{}").format(s.well.name, body)


def _after(s: Snapshot, changes: Values) -> Snapshot:
    """Return the scene as it would be. It shares the visitor's results, so the blocking is done once."""
    return s.after(changes)


def _usable(s: Snapshot) -> bool:
    try:
        blocks(s)
    except NotComputedError:
        return False
    return True


def _choose(field: str, s: Snapshot, value: Any) -> Values:
    """Accept a choice even if the log is not usable with it: it may be the first of two that are needed."""
    try:
        return reblocked(s, {field: value})
    except NotComputedError:
        return {field: value}


def _set(field: str, s: Snapshot, value: Any) -> Values:
    """Refuse a number that would spoil a usable log."""
    return reblocked(s, {field: value}) if _usable(s) else _choose(field, s, value)


def _set_unit(n: int, s: Snapshot, unit: Any) -> Values:
    return _choose("log_units", s, (*s.log_units[:n], unit, *s.log_units[n + 1 :]))


def _curve_choice(s: Snapshot, field: str, label: str, curves: Sequence[Curve], usual: object) -> Item:
    options = {"": f"{usual} (found)" if usual else "none found"}
    options |= {curve.name: f"{curve.name[:14]} ({curve.unit[:10] or 'no unit'})" for curve in curves}
    unused = field == "log_density" and s.log_gardner
    return Choice(
        field, label, options, value=getattr(s, field), change=partial(_choose, field), disabled=unused
    )


def _length(s: Snapshot, field: str, label: str, blank: str) -> Item:
    def change(s: Snapshot, value: Any) -> Values:
        return _set(field, s, None if value is None else check_number(label, value) * metres(s))

    length = getattr(s, field)
    shown = None if length is None else float(f"{length / metres(s):.8g}")
    return Number(field, label, value=shown, change=change, unit=s.length_unit, blank=blank)
