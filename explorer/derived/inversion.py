"""The corrupted data, its inversions, and the verdict on them."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from engine import Corruption, Data, Inversion, Model
from engine.core import Response
from engine.files import Arrivals, invert_arrivals
from engine.inverse import (
    METHODS,
    SPURIOUS,
    WORK,
    Corrupted,
    HandPeeling,
    Record,
    Residual,
    Setting,
    Told,
    Verdict,
    account,
    as_recorded,
    corrupt,
    given_record,
    judge,
    peel_by_hand,
    residual_of,
    run,
)
from explorer.derived import NotComputedError, Progress, Snapshot, derived, earth, forward
from explorer.scene.invert import GUESSING_PAGE

#: The work limit while a slider is held. On release a method gets the engine's full limit.
_WORK_IN_DRAG = WORK // 8
#: The fields of a `Corruption` that the scene holds under the same name.
_AS_THEY_ARE = [
    f.name for f in fields(Corruption) if f.name not in {"seed", "shift", "removed", "heights", "grid"}
]


@derived
def clean(s: Snapshot) -> tuple[Response, bool, int]:
    """Return the response as far as is affordable, whether it is whole, and how many entries lead its k."""
    return earth.observed_longer(s, s.record_extra) if s.record_extra else earth.observed(s)


@derived
def setting(s: Snapshot) -> Setting:
    """Return the clean record, with as much of the model as lies inside it."""
    (response, _, lead), geometry = clean(s), earth.geometry(s)
    model, size = as_recorded(forward.model(s), geometry), len(response.lattice.primaries) - lead
    if size < 2:
        raise NotComputedError("Not computed: the record has too many arrivals.")
    truth, end = Model(model.tau[:size], model.R[:size]), response.lattice.tree.t_max
    return Setting(
        truth, response.data, end, s.tell_end, s.tell_noise, s.tell_gain, geometry, s.tell_geometry
    )


def _source(s: Snapshot, name: tuple[int, ...]) -> int | None:
    """Return the `Corrupted.source` of an arrival that was edited by hand, if it is still there."""
    if len(name) == 1:
        return SPURIOUS - len(s.added) - name[0]
    response, _, lead = clean(s)
    slot = response.lattice.slot((1,) * lead + name)
    return None if slot is None or not response.psi(slot) else int(response.psi(slot)) - 1


def name_of(s: Snapshot, source: int) -> tuple[int, ...]:
    """Return the scene's name for an arrival that is the model's, or was drawn at random."""
    if source < 0:
        return (SPURIOUS - len(s.added) - source,)
    response, _, lead = clean(s)
    return tuple(response.lattice.vectors(response.slots[[source]])[1][0][lead:].tolist())


@derived
def corruption(s: Snapshot) -> Corruption:
    """Return what is done to the data."""
    plain = {name: getattr(s, name) for name in _AS_THEY_ARE}
    how = Corruption(s.corruption_seed, shift=s.time_shift, grid=s.sample_grid, **plain)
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


def _of_model(data: Data, told: Told, work: int, method: str) -> Inversion:
    return run(method, Record(data, told, work))


def _of_opened(arrivals: Arrivals, *told: float | None, method: str, **recording: Any) -> Inversion:
    found, remarks = invert_arrivals(arrivals, method, *told, **recording)
    return replace(found, reason=" ".join(filter(None, [found.reason, *remarks])))


def inverter(s: Snapshot) -> Callable[..., Inversion]:
    """Return the function that inverts the data by the keyword `method`. It can go to another process."""
    if s.opened:
        told = s.opened_t_max, s.opened_time_noise, s.opened_amplitude_noise
        geometry = {"free_surface": s.free_surface, "receiver_on_top": s.receiver_on_top}
        return partial(_of_opened, s.opened, *told, gain=s.opened_gain, **geometry)
    return partial(_of_model, data(s), setting(s).told(corruption(s)), _WORK_IN_DRAG if s.dragging else WORK)


def _inversion_by(method: str) -> Callable[[Snapshot], Inversion]:
    return derived(lambda s: inverter(s)(method=method))


BY_METHOD = {method: _inversion_by(method) for method in METHODS}


@derived
def by_hand(s: Snapshot) -> HandPeeling:
    """Return what follows from the user's choice of primaries. All else about the record is given."""
    if s.opened:
        return peel_by_hand(given_record(BY_METHOD["robust"](s)).assuming(WORK // 4), s.guesses)
    knowing = replace(setting(s), tell_end=True, tell_noise=True, tell_gain=True, tell_geometry=True)
    return peel_by_hand(Record(data(s), knowing.told(corruption(s)), WORK // 4), s.guesses, s.sample_grid)


def result(s: Snapshot) -> Inversion:
    """Return what the chosen method makes of the data; on the page for that, what the user does."""
    return by_hand(s).result if s.page == GUESSING_PAGE else BY_METHOD[s.method](s)


def truth(s: Snapshot) -> tuple[Model, Corruption] | None:
    """Return the true model and what was done to its data; opened arrivals have neither."""
    return None if s.opened else (setting(s).model, corruption(s))


@derived
def verdict(s: Snapshot) -> Verdict | None:
    """Return the verdict on the result."""
    return None if s.opened else judge(setting(s).model, result(s), corruption(s))


@dataclass(frozen=True)
class Summary:
    """What one method says of its result, and the verdict on it."""

    ok: bool
    reason: str
    #: The reflectors, the confirmed ones, and the arrivals set aside.
    counts: tuple[int, int, int]
    verdict: Verdict | None


def every_method(s: Snapshot) -> dict[str, Summary]:
    """Invert by each method, in another process. Slow."""
    return s.in_process(_summaries, inverter(s), truth(s))


def _summaries(
    invert: Callable[..., Inversion], known: tuple[Model, Corruption] | None, progress: Progress
) -> dict[str, Summary]:
    summaries: dict[str, Summary] = {}
    for method in METHODS:
        progress(len(summaries) / len(METHODS))
        found = invert(method=method)
        counts = len(found.support), int(found.confirmed.sum()), len(found.doubtful) + len(found.rejected)
        summaries[method] = Summary(
            found.ok, found.reason, counts, known and judge(known[0], found, known[1])
        )
    return summaries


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
