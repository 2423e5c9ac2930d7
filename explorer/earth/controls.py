"""The controls that the Earth tab's pages share: wavelet, polarity and geometry."""

from collections.abc import Sequence
from typing import Any

from engine.core import check_number
from engine.earth import KINDS
from explorer.derived import Snapshot
from explorer.derived.earth import frequencies, geometry_words
from explorer.frame.items import Button, Choice, Group, Item, Menu, Note, Number, Slider, Switch, row
from explorer.scene import Values

_TRACK_PICTURES = ("seismogram", "comparison", "rock", "well")
_POLARITY_HINT = (
    "Paper: particle velocity, so an impedance increase is a trough. SEG normal: pressure, so it is a peak."
)


def strip(s: Snapshot) -> Sequence[Item]:
    """Return the row of controls at the top of a page."""
    return [
        Choice("wavelet", "Wavelet", {kind: kind.title() for kind in KINDS}),
        frequency_slider(s, "inline wide"),
        polarity_choice(),
        row(geometry_menu(s), Menu("More", _more(s), style="leftward"), style="push"),
    ]


def frequency_slider(s: Snapshot, style: str = "") -> Item:
    """Return the slider that moves the whole of the wavelet's band."""
    return Slider(
        "frequency",
        "Frequency (Hz)",
        2,
        100,
        step=1,
        value=float(f"{_middle(s):.6g}"),
        change=with_frequency,
        style=style,
        hint="The wavelet's peak frequency, or the middle of its band",
    )


def polarity_choice() -> Item:
    """Return the polarity switch."""
    options = {"paper": "Paper", "seg": "SEG normal"}
    return Choice("polarity", "Polarity", options, buttons=True, hint=_POLARITY_HINT)


def geometry_switches() -> Sequence[Item]:
    """Return the switches for where the receiver is, and what lies above it."""
    return [
        Switch("receiver_on_top", "Receiver on the top interface (section 7.1)"),
        Switch("free_surface", "Free surface at the receiver, with its multiples"),
    ]


def geometry_menu(s: Snapshot) -> Item:
    """Return the geometry's switches as a menu."""
    items = [
        *geometry_switches(),
        Note(
            "With both, the free surface replaces the top interface. These change the traces and the Explore "
            "tab's stems; the lattice, the cells and the inversion keep the paper's geometry."
        ),
    ]
    return Menu("Geometry", items, style="leftward warn" if geometry_words(s) else "leftward")


def vertical_choice(s: Snapshot) -> Item:
    """Return the switch between time and depth."""
    return _axis_choice(s, "vertical", "Axis", {"time": "Time", "depth": "Depth"}, "unlabelled")


def unit_choice(s: Snapshot) -> Item:
    """Return the switch between metres and feet."""
    return _axis_choice(s, "length_unit", "Lengths in", {"m": "Metres", "ft": "Feet"}, "")


def _axis_choice(s: Snapshot, field: str, label: str, options: dict[str, str], style: str) -> Item:
    """Return a switch that also zooms the tracks out, since their window was in the old unit."""

    def change(s: Snapshot, value: Any) -> Values:
        return {field: value, "zoom": [entry for entry in s.zoom if entry[0] not in _TRACK_PICTURES]}

    return Choice(field, label, options, buttons=True, value=getattr(s, field), change=change, style=style)


def wavelet_shape(s: Snapshot) -> Sequence[Item]:
    """Return the wavelet's own frequencies, if it has several, and its phase."""
    corners: list[Item] = []
    if s.wavelet != "ricker":
        boxes = [Number(f"{s.wavelet}_hz", f"Frequency {n + 1}", index=n) for n in range(KINDS[s.wavelet])]
        hint = "The corners of the spectrum" if s.wavelet == "ormsby" else "The ends of the sweep"
        corners.append(Group("", [Note("Hz"), *boxes], style="cells", hint=hint))
    return [*corners, Slider("wavelet_phase", "Phase °", -180, 180, step=5, style="inline")]


def wavelet_details(s: Snapshot) -> Sequence[Item]:
    """Return the rest of what shapes a trace."""
    return [
        *wavelet_shape(s),
        Slider(
            "trace_noise",
            "Noise",
            0,
            0.5,
            step=0.01,
            style="inline",
            hint="The RMS of the noise in the full response, as a share of that trace's peak",
            disabled=s.page in ("earth/wedge", "earth/well"),
        ),
    ]


def with_frequency(s: Snapshot, hertz: Any) -> Values:
    """Return the change that moves the wavelet's middle frequency to `hertz`, keeping its shape."""
    if s.wavelet == "ricker":
        return {"ricker_hz": hertz}
    factor = check_number("the frequency", hertz) / _middle(s)
    return {f"{s.wavelet}_hz": [float(f"{f * factor:.6g}") for f in frequencies(s)]}


def _middle(s: Snapshot) -> float:
    return sum(frequencies(s)) / len(frequencies(s))


def _more(s: Snapshot) -> list[Item]:
    return [
        *(wavelet_details(s) if s.page != "earth/multiples" else ()),
        Button(
            "New draw of the noise", lambda s: {"trace_seed": s.trace_seed + 1}, disabled=not s.trace_noise
        ),
        Number("wavelet_length", "Taper the wavelet's tails to", unit="s", blank="auto"),
        Number("trace_length", "Trace length", unit="s", blank="auto"),
        Number("sample_interval", "Sample interval of saved traces", unit="µs", blank="auto"),
        unit_choice(s),
    ]
