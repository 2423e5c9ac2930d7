"""The impulse response as a stem plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import CustomJSHover, Scatter, Segment

from engine.core import Floats, Ints, amplitudes
from explorer.derived import Snapshot, cells, earth, forward
from explorer.derived.forward import Recording
from explorer.frame import look, palette
from explorer.frame.items import Item, Switch
from explorer.frame.layers import Layer, fill
from explorer.frame.picture import Picture
from explorer.frame.pointing import Point
from explorer.frame.spans import Span
from explorer.frame.stems import (
    add_zero_line,
    amplitude_top,
    in_span,
    nearest_stem,
    stem_layer,
    time_span,
    visible,
)
from explorer.frame.words import counted, figure, short_k
from explorer.scene import Values

#: How many of a merged arrival's k are listed. With no more than that, they are drawn as its parts.
_LISTED = 10
_MOST_MERGED_DRAWN = 60
_TOOLTIPS = [
    ("arrival", "@number{0,0}"),
    ("time σ", "@x{%.10g} s"),
    ("amplitude α", "@alpha{%.6g}"),
    ("k", "@row{k}"),
]
# The vectors travel as one flat array, which is far cheaper than a string for each stem.
_SHOW_K = """
const {k} = vectors.data, width = vectors.tags[0], first = Math.floor(value)
const count = counts.data.count[first], listed = []
for (let row = first; row < first + Math.min(count, 10); row++)
  listed.push(`(${k.slice(row * width, (row + 1) * width).join(",")})`)
const total = count < 1e15 ? count.toLocaleString("en") : "about " + count.toExponential(2)
return count == 1 ? listed[0] : `${total} arrive together: ${listed.join(" ")}${count > 10 ? " …" : ""}`
"""

Columns = dict[str, Any]


@dataclass(frozen=True)
class _Shown:
    layers: dict[str, Columns]
    #: The rows k of the drawn arrivals, and for each row how many k its arrival has.
    k: Ints
    counts: Floats
    x: Span
    y: Span
    log: bool
    label: str
    caption: str


class ResponsePicture(Picture):
    """Every arrival in view, or where they outnumber the pixels, the tallest in each column."""

    key, title, zooms, measures = "response", "Impulse response", "x", True

    def __init__(self) -> None:
        super().__init__("time σ (s)", "amplitude α")
        add_zero_line(self)
        hollow = {"x": "x", "y": "y", "fill_color": None}
        self._layers: dict[str, Layer] = {
            "changed": self.layer(
                Scatter(x="x", y="y", size=16, line_color=None, fill_color=palette.CHANGED, fill_alpha=0.65),
                label="changed",
            ),
            "ghost": self.layer(
                Segment(x0="x", x1="x", y0="base", y1="y", line_color=palette.GHOST, line_alpha=0.5),
                Scatter(marker="x", size=7, line_color=palette.GHOST, line_width=1.5, **hollow),
                label="ghost",
            ),
            "multiples": stem_layer(self, "multiple", palette.MULTIPLE),
            "primaries": stem_layer(self, "primary", palette.PRIMARY, "diamond", 12),
            "reflectivity": self.layer(
                Scatter(marker="square", size=9, line_color=palette.INK, **hollow), label="true R"
            ),
            "parts": self.layer(
                Scatter(marker="dash", size=13, line_color=palette.INK, line_width=2, **hollow), label="parts"
            ),
            "selected": self.layer(
                Scatter(size=17, line_color=palette.SELECTED, line_width=2.5, **hollow), label="selected"
            ),
        }
        self._vectors, self._counts = self.layer(name="vectors"), self.layer(name="counts")
        show = CustomJSHover(
            args={"vectors": self._vectors.source, "counts": self._counts.source}, code=_SHOW_K
        )
        stems = [self._layers["multiples"], self._layers["primaries"]]
        self.hover(stems, _TOOLTIPS, formatters={"@x": "printf", "@alpha": "printf", "@row": show})
        self._log = False

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the switches for the overlay and the axis."""
        return [
            Switch("show_reflectivity", "true R", hint="Lay each reflection coefficient over its primary"),
            Switch("log_amplitude", "log scale"),
        ]

    def compute(self, s: Snapshot) -> _Shown:
        """Choose the stems to draw."""
        recording, zoom = earth.recording(s), self.zoomed(s)
        response, span = recording.response, zoom[:2] if zoom else None
        times, alpha = response.data.sigma, recording.sign * response.data.alpha
        scale = _Scale(alpha[in_span(times, span)], log=s.log_amplitude, tight=zoom is not None)
        primaries = response.psi(response.lattice.primaries[recording.lead :])
        primaries = primaries[primaries > 0] - 1
        drawn = np.union1d(visible(times, np.abs(alpha) if scale.log else alpha, span, s.columns), primaries)
        if (slot := _selected_slot(s, recording)) is not None and (number := int(response.psi(slot))):
            drawn = np.union1d(drawn, [number - 1])
        owner, k = response.lattice.vectors(response.slots[drawn], _LISTED)
        counts = response.lattice.multiplicity[response.slots[drawn]]
        is_primary = np.isin(drawn, primaries)
        stems = scale.stems(times[drawn], alpha[drawn]) | {
            "alpha": alpha[drawn],
            "number": (drawn + 1).astype(np.int32),
            "row": owner.searchsorted(np.arange(len(drawn))).astype(np.int32),
        }
        layers = {
            "primaries": {name: values[is_primary] for name, values in stems.items()},
            "multiples": {name: values[~is_primary] for name, values in stems.items()},
        } | _overlays(s, recording, scale, span)
        if response.lattice.starts is not None and response is forward.response(s):
            layers["parts"] = _parts(s, recording, scale, span)
        ends = [response.lattice.tree.t_max, *layers.get("ghost", {}).get("x", [])[-1:]]
        hidden = len(times[in_span(times, span)]) > len(drawn)
        k = k[:, recording.lead :]
        return _Shown(
            layers,
            k.astype(np.uint8 if k.max(initial=0) < 256 else np.int32),
            counts[owner],
            time_span(float(times.min(initial=np.inf)), max(ends)),
            scale.span(layers),
            scale.log,
            recording.label,
            _caption(s, recording, hidden=hidden),
        )

    def draw(self, shown: _Shown) -> None:
        """Fill the layers."""
        fill(self._layers, shown.layers)
        self._vectors.source.tags = [shown.k.shape[1]]
        self._vectors.show(k=shown.k.ravel())
        self._counts.show(count=shown.counts)
        if shown.log != self._log:
            self._log = shown.log
            self.y_axis.formatter.code = _POWER if shown.log else look.TICK_CODE
            self.y_axis.ticker.min_interval = float(shown.log)
        self.name_axes(f"time σ (s) · {shown.label}", "size |α|" if shown.log else "amplitude α")
        self.fit(shown.x, shown.y)
        self.caption(shown.caption)

    def tapped(self, s: Snapshot, point: Point) -> Values:
        """Select the arrival that was clicked. More clicks on a merged arrival go through its k."""
        shown: _Shown | None = self.shown
        if shown is None:
            return {}
        x, y, base, rows = (
            np.concatenate([shown.layers[kind][name] for kind in ("primaries", "multiples")])
            for name in ("x", "y", "base", "row")
        )
        hit = nearest_stem(point, x, y, float(base[0])) if len(x) else None
        if hit is None:
            return {"selected": None}
        first = rows[hit]
        listed = [tuple(k) for k in shown.k[first : first + int(min(shown.counts[first], _LISTED))].tolist()]
        following = listed.index(s.selected) + 1 if s.selected in listed else 0
        return {"selected": listed[following % len(listed)], "path_number": 1}

    def stepped(self, s: Snapshot, by: int) -> Values:
        """Select the arrival before or after the selected one, round the ends."""
        recording = earth.recording(s)
        slots, slot = recording.response.slots, _selected_slot(s, recording)
        if not len(slots):
            return {}
        place = 0 if slot is None else int(slots.searchsorted(slot, "right" if by > 0 else "left"))
        k = recording.response.lattice.vectors(slots[[(place - (by < 0)) % len(slots)]], 1)[1]
        return {"selected": k[0, recording.lead :], "path_number": 1}


_POWER = 'return "10" + [...String(tick)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")'


class _Scale:
    """Turns amplitudes into heights. Stems from 0 cannot stand on a log axis, so they stand on a floor."""

    def __init__(self, alpha: Floats, *, log: bool, tight: bool) -> None:
        self.log, self._tight = log, tight
        sizes = np.abs(alpha)
        self._largest = float(sizes.max(initial=0)) or 1.0
        self._floor = 2 * np.floor(np.log10(sizes[sizes > 0].min(initial=0.1)) / 2 - 0.1) if log else 0.0

    def points(self, x: Any, alpha: Any) -> Columns:
        """Return the columns of markers."""
        with np.errstate(divide="ignore"):
            y = np.maximum(np.log10(np.abs(alpha)), self._floor) if self.log else np.asarray(alpha)
        return {"x": np.asarray(x, dtype=float), "y": y}

    def stems(self, x: Floats, alpha: Floats) -> Columns:
        """Return the columns of stems."""
        return self.points(x, alpha) | {"base": np.full(len(x), self._floor, np.float32)}

    def span(self, layers: dict[str, Columns]) -> Span:
        """Return the axis: zoomed in, it follows the arrivals in view, however small they are."""
        if self.log:
            return self._floor, float(np.log10(self._largest) + 0.5) if self._tight else 0.3
        others = [] if self._tight else [np.abs(columns["y"]).max(initial=0) for columns in layers.values()]
        top = amplitude_top(max([self._largest, *others]))
        return -top, top


def _overlays(s: Snapshot, recording: Recording, scale: _Scale, span: Span | None) -> dict[str, Columns]:
    """Return what is drawn over and under the stems."""
    layers, response = {}, recording.response

    def rings(slots: Ints) -> Columns:
        heights = np.append(0, response.data.alpha)[response.psi(slots)]
        return scale.points(response.lattice.times[slots], recording.sign * heights)

    if s.show_reflectivity:
        times = response.lattice.times[response.lattice.primaries[recording.lead :]]
        layers["reflectivity"] = scale.points(times, recording.sign * np.array(s.R[: len(times)]))
    if (ghost := forward.ghost(s)) is not None:
        drawn = visible(ghost.data.sigma, ghost.data.alpha, span, s.columns // 2)
        layers["ghost"] = scale.stems(ghost.data.sigma[drawn], recording.sign * ghost.data.alpha[drawn])
    if (slot := _selected_slot(s, recording)) is not None:
        layers["selected"] = rings(np.array([slot]))
    if (change := cells.change_in_data(s)) is not None and not recording.lead:
        layers["changed"] = rings(change.slots[change.slots < len(response.lattice)])
        if len(change.left):  # they left through the record's end
            layers["changed"] = rings(np.append(change.slots, len(response.lattice) - 1))
    return layers


def _parts(s: Snapshot, recording: Recording, scale: _Scale, span: Span | None) -> Columns:
    """Return a(R,k) for the k that arrive together, even if they cancel; of many such, the selected one's."""
    lattice = recording.response.lattice
    slots = np.flatnonzero((lattice.multiplicity > 1) & (lattice.multiplicity <= _LISTED))
    slots = slots[in_span(lattice.times[slots], span)]
    if len(slots) > _MOST_MERGED_DRAWN:
        slots = slots[slots == _selected_slot(s, recording)]
    owner, k = lattice.vectors(slots, _LISTED)
    return scale.points(lattice.times[slots[owner]], recording.sign * amplitudes(recording.response.R, k))


def _selected_slot(s: Snapshot, recording: Recording) -> int | None:
    return None if s.selected is None else recording.response.lattice.slot((1,) * recording.lead + s.selected)


def _caption(s: Snapshot, recording: Recording, *, hidden: bool) -> str:
    response = recording.response
    if not recording.complete:
        end = figure(response.lattice.tree.t_max, 6)
        return f"Exact up to {end} s; later echoes are too many to compute live."
    if hidden:
        return "Each stem is an echo. Some hide behind taller ones. Scroll to zoom in."
    if (slot := _selected_slot(s, recording)) is None:
        return "Each stem is an echo. Click one to follow it; scroll to zoom."
    number, together = int(response.psi(slot)), response.lattice.multiplicity[slot]
    if number == 0:
        cause = (
            "its amplitude is zero"
            if together == 1
            else f"the {counted(together, 'k', 'k')} there add up to zero"
        )
        return f"The selected k = {short_k(s.selected)} has vanished: {cause}."
    shared = f", shared by {counted(together, 'k', 'k')}" if together > 1 else ""
    size = figure(recording.sign * response.data.alpha[number - 1], 4)
    time = figure(response.data.sigma[number - 1], 6)
    opening = "" if shared else "Each stem is an echo. "
    return f"{opening}Selected: k = {short_k(s.selected)} at {time} s, size {size}{shared}."
