"""A Python script that reproduces the scene's numbers, with nothing but the engine's public names."""

from dataclasses import asdict
from typing import Any

from engine import Corruption, Model
from engine.inverse import METHODS, given_record
from explorer.derived import NotComputedError, Snapshot, cells, earth, forward, genericity, inversion

_OPENING = '''\
"""The numbers of an echolattice scene."""

import engine

model = engine.Model(
    tau={tau},
    R={R},
)
found = engine.enumeration(model{end})
data = found.data  # in the paper's sign and geometry
print(len(data), "arrivals;", "generic" if found.generic else found.reason)
print(data.sigma, data.alpha, sep="\\n")
'''
_CELL = """\
cell = engine.cell(model.tau)
print("cell", cell.name, [cell.interval(n) for n in range(1, len(model.tau))])
"""
_RESULT = """\
print(result.model, result.ok, result.reason, result.confirmed, sep="\\n")
"""
_EVERY_METHOD = """
results = {{method: engine.invert({arguments}) for method in {methods}}}
for method, each in results.items():
    print(method, each.ok, each.model)
"""
_DASHBOARD_ONLY = {
    "genericity/precision": "the map and the shares",
    "invert/ratios": "the sets Cₙ",
    "invert/breaking": "the rates over many draws",
    "earth/wedge": "the wedge",
    "earth/well": "the log",
}


def script(s: Snapshot) -> str:
    """Return the script: the response and the cell, then the inversion and the traces if they are in use."""
    tab = s.page.partition("/")[0]
    end = "" if forward.complete(s) else f", t_max={float(forward.lattice(s).tree.t_max)!r}"
    parts = [_OPENING.format(tau=list(s.tau), R=list(s.R), end=end)]
    if cells.bounds(s) is not None:
        parts.append(_CELL)
    if forward.selected_slot(s) is not None:
        parts.append(f'k = {s.selected}\nprint("a(R,k) =", engine.amplitude(model.R, k))\n')
    if s.polarity == "seg":
        parts.append('print("in SEG normal polarity:", -data.alpha)\n')
    if s.page == "genericity/twins" and s.show_twin and isinstance(twin := genericity.twin(s), Model):
        deeper = _call("engine.Model", tau=twin.tau.tolist(), R=twin.R.tolist())
        parts.append(
            f'twin = {deeper}\nprint(engine.forward(twin).sigma, engine.forward(twin).alpha, sep="\\n")\n'
        )
    if missing := left_out(s):
        parts.append(f"# {missing}\n")
    try:
        if tab == "invert" or s.show_recovered:
            parts.append(_inversion(s))
        if tab == "earth" or earth.geometry_words(s):
            parts.append(_traces(s))
    except NotComputedError as error:
        parts.append(f"# {' '.join(str(error).split())}\n")
    return "\n".join(parts)


def left_out(s: Snapshot) -> str:
    """Say which numbers on screen the engine's public names cannot give."""
    words = [f"It leaves out {_DASHBOARD_ONLY[s.page]}."] if s.page in _DASHBOARD_ONLY else []
    if changes := earth.geometry_words(s):
        words.append(
            f"Its arrivals are in the paper's geometry; only its traces have the {' and '.join(changes)}."
        )
    return " ".join(words)


def _inversion(s: Snapshot) -> str:
    if s.opened:
        source = _call("engine.Data", sigma=s.opened.data.sigma.tolist(), alpha=s.opened.data.alpha.tolist())
    else:
        usual, whole = asdict(Corruption()), inversion.clean(s)[1] and not s.record_extra
        given = {
            name: value for name, value in asdict(inversion.corruption(s)).items() if value != usual[name]
        }
        end = "" if whole else f", t_max={float(inversion.setting(s).end)!r}"
        source = f"{_call('engine.Corruption', **given)}.record(model{end})"
    record = given_record(inversion.result(s))
    told = {"t_max": record.t_max, "time_noise": record.time_noise, "amplitude_noise": record.amplitude_noise}
    given = {name: float(value) for name, value in told.items() if value}
    call = _call("engine.invert", "recorded", method=s.method, **given)
    text = f"recorded = {source}\nresult = {call}\n{_RESULT}"
    if s.page == "invert/compare":
        each = ", ".join(["recorded", "method", *(f"{name}={value!r}" for name, value in given.items())])
        text += _EVERY_METHOD.format(methods=tuple(METHODS), arguments=each)
    return text


def _traces(s: Snapshot) -> str:
    times, settings = earth.seismogram(s)[0].times, earth.acquisition(s)
    length = settings.length(forward.model(s)) if earth.seismogram(s)[1] else times[-1]
    call = _call(
        "engine.trace",
        "model",
        dt=settings.dt,
        t_max=float(length),
        wavelet=s.wavelet,
        frequencies=earth.frequencies(s),
        phase=s.wavelet_phase,
        wavelet_length=s.wavelet_length,
        polarity=s.polarity,
        receiver_on_top=s.receiver_on_top,
        free_surface=s.free_surface,
        noise=s.trace_noise,
        seed=s.trace_seed,
    )
    return f'traces = {call}\nprint(traces.times, traces.full, sep="\\n")\n'


def _call(function: str, *names: str, **values: Any) -> str:
    arguments = [*names, *(f"{name}={value!r}" for name, value in values.items())]
    lines = "".join(f"    {argument},\n" for argument in arguments)
    return f"{function}(\n{lines})" if lines else f"{function}()"
