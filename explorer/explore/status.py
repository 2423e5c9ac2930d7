"""The line over the pictures: what is shown, whether it is generic, and what was just crossed."""

from collections.abc import Sequence

from markupsafe import Markup

from engine.core import Ints, Response
from explorer.derived import Snapshot, cells, forward
from explorer.frame.items import Button, Item
from explorer.frame.view import View, Words
from explorer.frame.words import badge, counted, figure, short_k, sub
from explorer.lessons import step_scene
from explorer.scene.lesson import LESSONS

#: One wall can swap many pairs; so many are named.
_NAMED = 2


class Opening(View):
    """One plain sentence, and the way into the lessons. The terms come only when a model calls for them."""

    style = "status oneline opening"

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the button, unless somebody is teaching already."""
        start = Button("Start the first lesson", lambda s: step_scene(next(iter(LESSONS)), 0), style="main")
        return () if s.lesson or s.present else [start]

    def compute(self, s: Snapshot) -> str:
        """Return the sentence."""
        response, layers = forward.response(s), len(s.tau) - 1
        if not (forward.complete(s) and response.generic):
            return status(s)
        echoes = counted(len(response.data), "echo", "echoes")
        if words := crossed(s):
            return Markup("{} come back now: <mark>{}</mark>").format(echoes, words)
        order = ", whose order is set by the blue cell" * (layers > 1 and not (s.lesson or s.present))
        return f"A pulse goes down through {counted(layers, 'layer')} and comes back as {echoes}{order}."


def status_line() -> View:
    """Return the view. It keeps to one line, so that the pictures under it never move."""
    return Words(status, style="status oneline")


def status(s: Snapshot) -> str:
    """Return the line."""
    response = forward.response(s)
    lattice, arrivals = response.lattice, counted(len(response.data), "arrival")
    if not forward.complete(s):
        end, whole = figure(lattice.tree.t_max, 6), figure(forward.model(s).primary_times[-1], 6)
        verdict = (
            "genericity and cell not computed" if response.generic else f"not generic: {reason(response)}"
        )
        parts = [
            badge("warn", "Too many arrivals"),
            f"exact up to {end} s of {whole} s",
            f"{arrivals} so far",
            verdict,
        ]
    elif response.generic:
        parts = [badge("good", "Generic"), arrivals]
    else:
        parts = [
            badge("warn", "Not generic"),
            reason(response),
            f"{arrivals} from {counted(lattice.size, 'k', 'k')}",
        ]
    if response.smallest_gap is not None:
        parts.append(f"closest two {figure(response.smallest_gap, 2)} s apart")
    if cell := cells.cell(s):
        parts.append(f"cell {cell.name}")
    if words := crossed(s):
        parts.append(Markup("<mark>{}</mark>").format(words))
    return parts[0] + " " + Markup(" · ").join(parts[1:])


def reason(response: Response) -> str:
    """Say why a model is not generic."""
    reasons = []
    if response.tie:
        first, second, time = response.tie
        reasons.append(f"{short_k(first)} and {short_k(second)} arrive together at {figure(time, 6)} s")
    if response.vanished:
        k, n = response.vanished
        cause = (
            "its waves cancel"
            if n is None
            else f"{sub('R', n)} = {figure(response.R[n], 6)} is a zero of a(R,k)"
        )
        reasons.append(f"{short_k(k)} vanishes: {cause}")
    return "; ".join(reasons)


def crossed(s: Snapshot) -> str:
    """Say what the last move of τ changed, or nothing if it stayed in its cell."""
    change = cells.change_in_data(s)
    if change is None:
        return ""
    crossing, response = change.crossing, forward.response(s)
    if not len(change.k):
        counts = {"changed order": crossing.moved, "entered": crossing.entered, "left": crossing.left}
        return "crossed walls: " + ", ".join(
            f"{len(some):,} {did}" for did, some in counts.items() if len(some)
        )
    entered, named = response.lattice.vectors(crossing.entered)[1], crossing.reordered[:_NAMED]
    runs = response.psi(named).tolist()
    swaps = ", ".join(f"{first} and {last}" for first, last in runs if last == first + 1)
    more = int((crossing.moved > named.max(initial=0)).sum())
    return "; ".join(
        [f"arrivals {swaps} swapped"] * bool(swaps)
        + [f"arrivals {first} to {last} changed order" for first, last in runs if last > first + 1]
        + [f"{more} others moved too"] * bool(more)
        + [
            f"{_some(k)} {did} the record"
            for did, k in (("entered", entered), ("left", change.left))
            if len(k)
        ]
    )


def _some(vectors: Ints) -> str:
    names = [short_k(k) for k in vectors[:_NAMED]]
    return f"{', '.join(names)} and {more} more" if (more := len(vectors[_NAMED:])) else " and ".join(names)
