"""Opening a file of traces: the changes that this makes to the scene."""

from typing import Any

from engine.files import OpenedTraces, SampledTrace
from engine.waveform import ESTIMATES, MOST_PERIODS, peak_frequency
from explorer.derived import Snapshot
from explorer.earth.controls import with_frequency
from explorer.frame.actions import Outcome
from explorer.frame.words import counted
from explorer.scene import DEFAULTS, Values
from explorer.scene.trace import TracePart

#: What belongs to the last trace, and means nothing for a new one.
CLOSED: Values = {name: DEFAULTS[name] for name in DEFAULTS if name in TracePart.param} | {"zoom": ()}


def with_traces(s: Snapshot, opened: OpenedTraces) -> Outcome:
    """Return the outcome of opening traces. What the file does not say of its wavelet is estimated."""
    first = opened.traces[0]
    changes = {**CLOSED, "opened_traces": opened, "page": "invert/trace", **_stated(first)}
    words = [f"Opened {counted(len(opened.traces), 'trace')} from {opened.name}.", *first.remarks]
    hertz = first.wavelet.dominant if first.wavelet else peak_frequency(first.samples, first.dt)
    if first.wavelet is None:
        changes |= {"fit_estimates": ESTIMATES, **(with_frequency(s, float(f"{hertz:.2g}")) if hertz else {})}
        words.append("The file names no wavelet, so its gain, frequency and phase are estimated.")
    if hertz * first.dt * len(first.samples) > 0.9 * MOST_PERIODS:
        changes["fit_to"] = float(f"{first.t0 + MOST_PERIODS / 2 / hertz:.4g}")
        words.append(f"The trace is long, so the window ends at {changes['fit_to']:g} s.")
    return Outcome(changes, " ".join(words))


def _stated(trace: SampledTrace) -> dict[str, Any]:
    fields: dict[str, Any] = {"polarity": trace.polarity} if trace.polarity else {}
    if trace.geometry:
        fields |= {"receiver_on_top": trace.geometry.on_top, "free_surface": trace.geometry.free_surface}
    if wavelet := trace.wavelet:
        fields |= {
            "wavelet": wavelet.kind,
            f"{wavelet.kind}_hz": wavelet.frequencies[0] if wavelet.kind == "ricker" else wavelet.frequencies,
            "wavelet_phase": (wavelet.phase + 180) % 360 - 180,
            "wavelet_length": wavelet.length if wavelet.tapered else None,
        }
    return fields
