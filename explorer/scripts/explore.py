"""The sections for the model, its response, its cell and its waves."""

from explorer.derived import Snapshot, cells, earth, forward
from explorer.scripts.text import call, literal, unusual

_RESPONSE = """\
model = {model}
found = echolattice.enumeration(model{end})
data = found.data  # in the paper's sign and geometry
print(len(data), "arrivals;", "generic" if found.generic else found.reason)
print(data.sigma, data.alpha, sep="\\n")
"""
_CELL = """
cell = echolattice.cell(model.tau)
print("cell", cell.name, [cell.interval(n) for n in range(1, len(model.tau))])
"""
_SELECTED = """
k = {k}
print("arrival", found.psi(k), "at", model.tau @ k, "has a(R,k) =", echolattice.amplitude(model.R, k))
"""
_ON_SCREEN = """
# The stems on screen: {label}.
arrivals = {arrivals}
print(arrivals.sigma, {sign}arrivals.alpha, sep="\\n")
"""
_WAVES = """\
# The waves, in the paper's sign and geometry. There can be too many to list.
try:
    waves = echolattice.waves(model{end})
    print(waves.layer, waves.down, waves.start, waves.amplitude, sep="\\n")
except ValueError as error:
    print(error)
"""


def response(s: Snapshot) -> str:
    """Set `model`, `found` and `data`; and where there are such, `cell`, `k` and `arrivals`."""
    text = _RESPONSE.format(model=call("echolattice.Model", tau=list(s.tau), R=list(s.R)), end=_end(s))
    if cells.bounds(s) is not None:
        text += _CELL
    if forward.selected_slot(s) is not None:
        text += _SELECTED.format(k=s.selected)
    if s.polarity != "paper" or geometry(s):
        shown = earth.recording(s)
        end = {} if shown.complete else {"t_max": shown.response.lattice.tree.t_max}
        arrivals = call("echolattice.forward", "model", **end, **geometry(s))
        text += _ON_SCREEN.format(label=shown.label, arrivals=arrivals, sign="-" * (shown.sign < 0))
    return text


def waves(s: Snapshot) -> str:
    """Set `waves`."""
    return _WAVES.format(end=_end(s))


def geometry(s: Snapshot) -> dict[str, bool]:
    """Return the keywords for a geometry other than the paper's."""
    return unusual({"free_surface": s.free_surface, "receiver_on_top": s.receiver_on_top})


def _end(s: Snapshot) -> str:
    return "" if forward.complete(s) else f", t_max={literal(forward.lattice(s).tree.t_max)}"
