"""What the Earth tab derives from the scene."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from engine import Data, Model
from engine.core import Floats, Ints, Response, respond
from engine.earth import (
    Acquisition,
    Blocks,
    Earth,
    Geometry,
    Log,
    Traces,
    Wavelet,
    Wedge,
    block,
    earth_of,
    polarity_sign,
    traces,
    wedge,
)
from engine.files import UNITS, Choices, clean_log, joinable_curves, offer, usual_curves, with_step
from engine.rays import arrival_paths
from explorer.derived import NotComputedError, Snapshot, derived
from explorer.derived.forward import Recording, affordable, complete, lattice, model, response

#: The most samples of a trace on screen, and the most layers × frequencies for a whole log.
LIVE_SAMPLES, LIVE_WORK = 12_000, 300_000_000
_SAMPLES_A_PERIOD = 20
#: How to make the choices that a log's remarks and refusals point to.
LOG_STEPS = {
    "gardner": "Choose a density curve, or tick Gardner's relation.",
    "gardner_gaps": "Gardner's relation can fill in the missing part.",
    **dict.fromkeys(("axis", "axis_kind", "sonic", "density"), "See Curves."),
    **dict.fromkeys(("depth_unit", "sonic_unit", "density_unit"), "See Units."),
}


def geometry(s: Snapshot) -> Geometry:
    """Return where the receiver is, and what lies above it."""
    return Geometry(s.receiver_on_top, s.free_surface)


def geometry_words(s: Snapshot) -> list[str]:
    """Return the ways in which the geometry differs from the paper's."""
    return ["receiver on top"] * s.receiver_on_top + ["free surface"] * s.free_surface


def polarity_words(s: Snapshot) -> str:
    """Return the polarity's short name."""
    return "SEG normal polarity" if s.polarity == "seg" else "paper polarity"


def metres(s: Snapshot) -> float:
    """Return the length of the chosen unit."""
    return UNITS[s.length_unit].size


@derived
def observed(s: Snapshot) -> tuple[Response, bool, int]:
    """Return the response in the chosen geometry, whether it is whole, and how many entries lead its k."""
    return (response(s), complete(s), 0) if geometry(s) == Geometry() else observed_longer(s, 0.0)


def observed_longer(s: Snapshot, extra: float) -> tuple[Response, bool, int]:
    """Return the same for a record that runs on for `extra` seconds after the last primary."""
    stack = geometry(s).stack(model(s))
    tau = tuple(stack.tau.tolist())
    if extra:
        grown, whole = affordable(tau, float(Model(tau, np.zeros(len(tau))).primary_times[-1]) + extra)
    else:
        grown, whole = (lattice(s), complete(s)) if tau == s.tau else affordable(tau)
    found = respond(grown, stack.R, through_top=stack.through_top)
    if stack.free:  # the surface's own echo is the source pulse
        data = Data(found.data.sigma[1:], found.data.alpha[1:])
        found = replace(found, data=data, kept=found.slots[1:])
    return found, whole, stack.added


@derived
def recording(s: Snapshot) -> Recording:
    """Return the response in the chosen geometry and polarity."""
    found, whole, lead = observed(s)
    label = ", ".join([polarity_words(s), *geometry_words(s)])
    return Recording(found, whole, polarity_sign(s.polarity), lead, label)


def arrivals_of(s: Snapshot, k: Ints) -> tuple[Floats, Floats]:
    """Return when each row of `k` would arrive, and how it would be drawn, even after the record's end."""
    stack = geometry(s).stack(model(s))
    alpha = [arrival_paths(model(s), geometry(s), row, 1).total for row in k]
    return k @ stack.tau, polarity_sign(s.polarity) * np.array(alpha)


@derived
def earth(s: Snapshot) -> Earth:
    """Return the earth table that goes with the sliders."""
    with explained("This model has no earth table: "):
        return earth_of(model(s), None if s.earth is None else Earth(*zip(*s.earth, strict=True)))


def frequencies(s: Snapshot) -> tuple[float, ...]:
    """Return the frequencies that define the chosen kind of wavelet."""
    return (s.ricker_hz,) if s.wavelet == "ricker" else getattr(s, f"{s.wavelet}_hz")


@derived
def wavelet(s: Snapshot) -> Wavelet:
    """Return the source wavelet."""
    with explained("No wavelet: "):
        return Wavelet(s.wavelet, frequencies(s), s.wavelet_phase, s.wavelet_length)


def quiet_acquisition(s: Snapshot) -> Acquisition:
    """Return the settings without noise or a record length, at a usual interval that draws smoothly."""
    halvings = math.ceil(math.log2(0.004 * _SAMPLES_A_PERIOD * wavelet(s).dominant))
    return Acquisition(wavelet(s), 0.004 / 2.0**halvings, None, geometry(s), s.polarity)


def acquisition(s: Snapshot) -> Acquisition:
    """Return how the traces are made."""
    return replace(quiet_acquisition(s), t_max=s.trace_length, noise=s.trace_noise, seed=s.trace_seed)


def _within_budget(settings: Acquisition, length: float) -> Acquisition:
    return replace(settings, t_max=min(length, LIVE_SAMPLES * settings.dt))


@derived
def seismogram(s: Snapshot) -> tuple[Traces, bool]:
    """Return the model's traces as far as the live budget allows, and whether they are whole."""
    length = acquisition(s).length(model(s))
    settings = _within_budget(acquisition(s), length)
    return traces(model(s), settings), settings.t_max == length


@derived
def ghost_traces(s: Snapshot) -> Traces | None:
    """Return the pinned model's traces, made in the same way but without noise."""
    if s.ghost is None:
        return None
    pinned, settings = Model(*s.ghost), replace(acquisition(s), noise=0.0)
    return traces(pinned, _within_budget(settings, settings.length(pinned)))


def wedge_layer(s: Snapshot) -> int:
    """Return the layer whose thickness the wedge varies."""
    return min(s.wedge_layer, len(s.tau) - 1)


@derived
def wedge_traces(s: Snapshot) -> Wedge:
    """Return the wedge."""
    return wedge(model(s), wedge_layer(s), quiet_acquisition(s), s.wedge_periods / wavelet(s).dominant)


def log_choices(s: Snapshot) -> Choices:
    """Return how the opened well is read."""
    choices = Choices(s.log_sonic, s.log_density, s.log_gardner, s.log_top, s.log_base, *s.log_units)
    return replace(choices, axis=s.log_axis, axis_kind=s.log_axis_kind, gardner_gaps=s.log_gardner_gaps)


@derived
def _reading(s: Snapshot) -> tuple[Log | None, tuple[str, ...]]:
    """Return the cleaned log and the remarks on it; or no log, and the refusal as the only remark."""
    if s.well is None and "well" in dict(s.left_out):
        return None, ("The link has your settings, but not the log. Open the same file again.",)
    if s.well is None:
        return None, ("Open a well log, or try the synthetic one, to block it into layers.",)
    try:
        return clean_log(s.well.well, log_choices(s))
    except ValueError as error:
        refusal = f"This log cannot be used yet: {with_step(error, LOG_STEPS)}."
        return None, (offer(refusal, getattr(error, "choice", "")),)


def well_log(s: Snapshot) -> tuple[Log, tuple[str, ...]]:
    """Return the opened well's cleaned log, and the remarks on it."""
    log, remarks = _reading(s)
    if log is None:
        raise NotComputedError(remarks[0])
    return log, remarks


def offered_choices(s: Snapshot) -> set[str]:
    """Return the fields of `Choices` that the log's remarks, or its refusal, point to."""
    return {getattr(remark, "choice", "") for remark in _reading(s)[1]} - {""}


@derived
def found_curves(s: Snapshot) -> tuple[str, str, str]:
    """Return the names of the axis, sonic and density that are used unless others are chosen."""
    return usual_curves(s.well.well)


@derived
def joined_curves(s: Snapshot) -> tuple[str, str]:
    """Return the choices of sonic and of density that join two curves, or ""."""
    return joinable_curves(s.well.well)


@derived
def blocks(s: Snapshot) -> Blocks:
    """Return the best blocks for the log."""
    with explained("This log cannot be blocked: "):
        return block(well_log(s)[0], s.log_layers, s.log_least_thickness)


def log_acquisition(s: Snapshot) -> Acquisition:
    """Keep the receiver at the log's top: the whole log and its blocks have different top interfaces."""
    settings = replace(quiet_acquisition(s), geometry=Geometry(free_surface=s.free_surface))
    return _within_budget(settings, well_log(s)[0].two_way_time)


@derived
def log_traces(s: Snapshot) -> Traces:
    """Return the traces of the whole log, with a layer for each sample."""
    return traces(well_log(s)[0].earth.model(), log_acquisition(s), LIVE_WORK)


@derived
def blocked_traces(s: Snapshot) -> Traces:
    """Return the model's traces at the same times as the log's."""
    return traces(model(s), log_acquisition(s))


@contextmanager
def explained(opening: str) -> Iterator[None]:
    """Turn the engine's refusal into words in place of the picture."""
    try:
        yield
    except NotComputedError:
        raise
    except ValueError as error:
        raise NotComputedError(f"{opening}{error}.") from error
