"""The corrupted data, its inversions, and the verdict on them."""

from collections.abc import Callable
from dataclasses import fields, replace

import numpy as np

from engine import Corruption, Data, Inversion, Model
from engine.core import Response, respond
from engine.files import invert_arrivals
from engine.inverse import (
    METHODS,
    SPURIOUS,
    WORK,
    Corrupted,
    Residual,
    Setting,
    Verdict,
    account,
    corrupt,
    judge,
    residual_of,
    run,
)
from explorer.derived import NotComputedError, Snapshot, derived, forward

#: The work limit while a slider is held. On release a method gets the engine's full limit.
_WORK_IN_DRAG = WORK // 8
#: The fields of a `Corruption` that the scene holds under the same name.
_AS_THEY_ARE = [
    f.name
    for f in fields(Corruption)
    if f.name not in {"seed", "shift", "removed", "heights", "grid", "gain"}
]


@derived
def clean(s: Snapshot) -> tuple[Response, bool]:
    """Return the response over the whole record, or as far as is affordable, and whether it is whole."""
    if not s.record_extra:
        return forward.response(s), forward.complete(s)
    lattice, whole = forward.affordable(s.tau, float(forward.model(s).primary_times[-1]) + s.record_extra)
    return respond(lattice, np.array(s.R)), whole


@derived
def setting(s: Snapshot) -> Setting:
    """Return the clean record, with as much of the model as lies inside it."""
    response, model = clean(s)[0], forward.model(s)
    size = len(response.lattice.primaries)
    if size < 2:
        raise NotComputedError("Not computed: the record has too many arrivals.")
    truth = Model(model.tau[:size], model.R[:size])
    return Setting(truth, response.data, response.lattice.tree.t_max, s.tell_end, s.tell_noise)


def _source(s: Snapshot, name: tuple[int, ...]) -> int | None:
    """Return the `Corrupted.source` of an arrival that was edited by hand, if it is still there."""
    if len(name) == 1:
        return SPURIOUS - len(s.added) - name[0]
    response = clean(s)[0]
    slot = response.lattice.slot(name)
    return None if slot is None or not response.psi(slot) else int(response.psi(slot)) - 1


def name_of(s: Snapshot, source: int) -> tuple[int, ...]:
    """Return the scene's name for an arrival that is the model's, or was drawn at random."""
    if source < 0:
        return (SPURIOUS - len(s.added) - source,)
    response = clean(s)[0]
    return tuple(response.lattice.vectors(response.slots[[source]])[1][0].tolist())


@derived
def corruption(s: Snapshot) -> Corruption:
    """Return what is done to the data."""
    how = Corruption(
        s.corruption_seed, shift=s.time_shift, **{name: getattr(s, name) for name in _AS_THEY_ARE}
    )
    removed = (_source(s, name) for name in s.removed)
    heights = ((_source(s, name), height) for name, height in s.heights)
    return replace(
        how,
        removed=tuple(index for index in removed if index is not None),
        heights=tuple((index, height) for index, height in heights if index is not None),
    )


@derived
def corrupted(s: Snapshot) -> Corrupted:
    """Return the model's data, corrupted."""
    given = setting(s)
    return corrupt(given.clean, corruption(s), given.end, given.model.primary_times)


def data(s: Snapshot) -> Data:
    """Return what is inverted: the opened arrivals if there are any."""
    found: Data = s.opened.data if s.opened else corrupted(s).data
    return found


def _inversion_by(method: str) -> Callable[[Snapshot], Inversion]:
    @derived
    def inversion(s: Snapshot) -> Inversion:
        if s.opened:
            told = s.opened_t_max, s.opened_time_noise, s.opened_amplitude_noise
            found, remarks = invert_arrivals(s.opened, method, *told)
            return replace(found, reason=" ".join(filter(None, [found.reason, *remarks])))
        work = _WORK_IN_DRAG if s.dragging else WORK
        return run(method, setting(s).record(corruption(s), data(s), work))

    return inversion


BY_METHOD = {method: _inversion_by(method) for method in METHODS}


def result(s: Snapshot) -> Inversion:
    """Return what the chosen method makes of the data."""
    return BY_METHOD[s.method](s)


def verdict_on(s: Snapshot, found: Inversion) -> Verdict | None:
    """Compare a result with the true model; opened arrivals have none."""
    return None if s.opened else judge(setting(s).model, found, corruption(s))


@derived
def verdict(s: Snapshot) -> Verdict | None:
    """Return the verdict on the chosen method."""
    return verdict_on(s, result(s))


@derived
def residual(s: Snapshot) -> Residual:
    """Return the data less the response of the recovered model."""
    return residual_of(result(s), min(forward.LIVE_NODES, 50_000 + 3 * len(data(s))))


def step_number(s: Snapshot) -> int:
    """Return the step on show, counted from 0."""
    steps = account(result(s)).steps
    if not steps:
        raise NotComputedError(f"There is no step to show. {result(s).reason}")
    return min(s.invert_step, len(steps)) - 1
