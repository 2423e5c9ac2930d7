"""The section for the page that inverts a sampled trace."""

from explorer.derived import Snapshot, trace
from explorer.scripts import earth
from explorer.scripts.text import call, literal, unusual

_RESULT = """\
samples = {samples}
told = {told}
result = echolattice.invert_trace(samples, {dt!r}, **told)
print(result.model, result.ok, result.reason, result.firm, result.R_error, sep="\\n")
"""


def result(s: Snapshot) -> str:
    """Set `samples`, `told` and `result`; for the model's own trace, also `traces`."""
    given = trace.recording(s)
    if s.opened_traces:
        source, samples = "", literal(given.samples)
    else:
        first = round(given.t0 / given.dt)
        source, samples = earth.traces(s), f"traces.full[{first}:{first + len(given.samples)}]"
    told = earth.source(s, phase=given.wavelet.phase)
    options = unusual({"t0": given.t0, "estimate": given.estimate})
    options |= {"gain": given.gain} if given.gain != 1 else {}
    options |= {"noise": given.noise} if given.noise is not None else {}
    options |= {"multiples": False} if s.fit_ignores_multiples else {}
    told += f" | {call('dict', **options)}" * bool(options)
    return source + _RESULT.format(samples=samples, told=told, dt=given.dt)
