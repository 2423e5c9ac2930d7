"""The sections for the pages of the Earth tab."""

from typing import Any

import numpy as np

from engine import Log
from explorer.derived import Snapshot, earth, forward
from explorer.scripts import invert
from explorer.scripts.explore import geometry
from explorer.scripts.text import call, changed, comment, literal, unusual

_TRACES = """\
source = {source}
traces = {traces}
print(traces.times, traces.reflectivity, traces.primaries, traces.full, traces.multiples, sep="\\n")
"""
_TABLE = """\
rock = {rock}
print("m, m/s and kg/m3:", rock.thickness, rock.velocity, rock.density, sep="\\n")
"""
_WEDGE = """\
source = {source}
n, period, top = {n}, {period!r}, {top}
thicknesses = np.linspace(0, {periods!r} * period, {count})  # in two-way time
end = top + thicknesses[-1] + 2.5 * period
wedge = []
for thickness in thicknesses:
    tau = [*model.tau[:n], max(thickness, 1e-9 * period), *model.tau[n + 1 :]]
    wedge.append(echolattice.trace(echolattice.Model(tau, model.R), period / 64, end, **source))

# The tuning curve follows the peak or trough that the layer's top makes by itself.
times, near = wedge[0].times, top + period * np.linspace(-0.5, 0.5, 65)
alone = echolattice.Model(model.tau[: n + 1], [*np.zeros(n - 1), model.R[n - 1], 0])
swing = np.interp(near, times, echolattice.trace(alone, period / 64, end, **source).reflectivity)
side = np.sign(swing[abs(swing).argmax()])
tuning = {{}}
for part in ("full", "primaries"):
    swings = np.array([np.interp(near, times, getattr(each, part)) for each in wedge])
    tuning[part] = (side * swings if side else abs(swings)).max(axis=1).clip(0)
print(thicknesses, tuning, sep="\\n")
"""
_WELL = """\
log = {log}
blocks = {blocks}
print(log, blocks.thickness, blocks.velocity, blocks.density, sep="\\n")

source = {source}
dt, end = {dt!r}, {end!r}
whole = echolattice.trace(log.model(), dt, end, **source)
blocked = echolattice.trace(model, dt, end, **source)
print(whole.times, whole.full, blocked.full, sep="\\n")
"""
#: A log of more samples than this is read from its file, and not written into the script.
_MOST_WRITTEN = 5000


def traces(s: Snapshot) -> str:
    """Set `traces`."""
    (found, whole), settings = earth.seismogram(s), earth.acquisition(s)
    length = settings.length(forward.model(s)) if whole else found.times[-1]
    noise = {"noise": s.trace_noise, "seed": s.trace_seed} if s.trace_noise else {}
    arguments = "model", literal(settings.dt), literal(length), "**source"
    return _TRACES.format(source=source(s), traces=call("echolattice.trace", *arguments, **noise))


def table(s: Snapshot) -> str:
    """Set `rock`."""
    rock = earth.earth(s)
    columns = {name: getattr(rock, name) for name in ("thickness", "velocity", "density")}
    return _TABLE.format(rock=call("echolattice.Earth", **columns))


def recovered(s: Snapshot) -> str:
    """Set `result`, if it is laid over the rock."""
    return invert.result(s) if s.show_recovered else ""


def wedge(s: Snapshot) -> str:
    """Set `wedge` and `tuning`. The samples are finer than those on screen, which are interpolated."""
    found, period = earth.wedge_traces(s), 1 / earth.wavelet(s).dominant
    sizes = {"n": earth.wedge_layer(s), "periods": s.wedge_periods, "count": len(found.thicknesses)}
    early = "These traces start at time 0. The page also looks before that, so its tuning curve can differ."
    return comment(early) * (found.top < period / 2) + _WEDGE.format(
        source=source(s), period=float(period), top=literal(found.top), **sizes
    )


def well(s: Snapshot) -> str:
    """Set `log`, its `blocks`, and the traces `whole` and `blocked`."""
    log, settings = earth.well_log(s)[0], earth.log_acquisition(s)
    earth.blocks(s)  # its error, if it has one, ends the script
    choices = changed(earth.log_choices(s))
    reading = call("echolattice.read", literal(s.well.file), **choices)
    columns = log.to_dict()
    if len(log) <= _MOST_WRITTEN and np.array_equal(Log(**columns).edges, log.edges):
        note, reading = (
            f"The log is what {' '.join(reading.split())} gives.",
            call("echolattice.Log", **columns),
        )
    else:
        note = "Run this in the folder that holds the log."
    blocks = call("log.block", str(s.log_layers), min_thickness=s.log_least_thickness)
    sampling = {"dt": float(settings.dt), "end": float(settings.t_max or 0)}
    return comment(note) + _WELL.format(
        log=reading, blocks=blocks, source=source(s, receiver_on_top=False), **sampling
    )


def source(s: Snapshot, **changes: Any) -> str:
    """Return the keywords of `trace` for the wavelet, the polarity and the geometry, as a dict."""
    wavelet = {"wavelet": s.wavelet, "frequencies": earth.frequencies(s), "phase": s.wavelet_phase}
    rest = {"wavelet_length": s.wavelet_length, "polarity": s.polarity}
    return call("dict", **unusual(wavelet | rest | geometry(s) | changes))
