"""Opening a well and blocking it: the changes that this makes to the scene."""

from typing import Any

from engine.core import counted
from engine.files import WARNING, OpenedWell
from explorer.derived import NotComputedError, Snapshot
from explorer.derived.earth import blocks, well_log
from explorer.derived.forward import model
from explorer.earth.table import earth_changes
from explorer.frame.actions import Outcome
from explorer.scene import DEFAULTS, Values
from explorer.scene.earth import EarthPart

_WELL_FIELDS = [name for name in DEFAULTS if name in EarthPart.param and name.startswith("log_")]
#: What belongs to the last model, and means nothing for a new one.
NEW_MODEL: Values = {"selected": None, "before": None, "zoom": (), "opened": None, "opened_traces": None}


def with_well(s: Snapshot, opened: OpenedWell) -> Outcome:
    """Return the outcome of opening a well. One that needs a choice first opens too, and asks for it."""
    changes = {name: DEFAULTS[name] for name in _WELL_FIELDS}
    changes |= {"well": opened, "page": "earth/well"}
    try:
        blocked = reblocked(s, changes, fewer=True)
    except NotComputedError as error:
        return Outcome(changes, str(error))
    layers = counted(blocked["log_layers"], "layer")
    remark = f"Blocked {opened.name} into {layers}. That model now drives every tab."
    remarks = well_log(s.after(changes))[1]
    return Outcome(blocked, "\n".join([remark, *(text for text in remarks if text.startswith(WARNING))]))


def reblocked(s: Snapshot, changes: Values, fewer: bool = False) -> dict[str, Any]:
    """Return `changes` to the log's settings, together with the model that they lead to.

    With `fewer`, a log that is too short for its number of layers gets as many as it has room for.
    """
    if fewer:
        after = s.after(changes)
        changes = {**changes, "log_layers": min(after.log_layers, len(well_log(after)[0]) - 2)}
    rock = blocks(s.after(changes)).earth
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
