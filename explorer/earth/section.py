"""The model as tracks: its rock, its reflectivity and its traces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from bokeh.models import Quad, Scatter

from engine._core.checks import Floats
from engine._earth.geometry import polarity_sign
from engine._earth.layers import Earth, relative_impedance
from engine._earth.spectra import primaries
from explorer.derived import NotComputedError, Snapshot
from explorer.derived.earth import earth, geometry, geometry_words, metres, seismogram, wavelet
from explorer.derived.forward import model
from explorer.earth.controls import vertical_choice
from explorer.earth.tracks import Curve, Scale, Sheet, Tracks, spikes, steps
from explorer.frame import palette
from explorer.frame.items import Item, Switch
from explorer.frame.words import figure

VELOCITY, DENSITY, IMPEDANCE = range(3)
ROCK_CURVES = ("velocity", "density", "impedance")


@dataclass(frozen=True)
class Vertical:
    """The vertical axis: two-way time, or the depth that it stands for in `rock`."""

    rock: Earth
    label: str
    #: Metres in a unit of the axis; None for time.
    unit: float | None
    #: The depth at time 0, in metres.
    datum: float = 0.0

    def at(self, times: Floats) -> Floats:
        """Return where `times` lie on the axis."""
        return times if self.unit is None else (self.datum + self.rock.depth_at(times)) / self.unit


def vertical(s: Snapshot, rock: Earth, depth_words: str, datum: float = 0.0) -> Vertical:
    """Return the axis that the user chose."""
    if s.vertical == "time":
        return Vertical(rock, "Two-way time (s)", None)
    return Vertical(rock, f"{depth_words} ({s.length_unit})", metres(s), datum)


def rock_values(s: Snapshot, rock: Earth) -> list[tuple[str, Floats]]:
    """Return the title and the values of the velocity, density and impedance tracks."""
    speed = "km/s" if s.length_unit == "m" else "kft/s"
    velocity, density = rock.velocity / metres(s) / 1000, rock.density / 1000
    return [
        (f"Velocity\n({speed})", velocity),
        ("Density\n(g/cm³)", density),
        (f"Impedance Z\n({speed} · g/cm³)", velocity * density),
    ]


def trace_footer(s: Snapshot, changes: Sequence[str]) -> str:
    """Return the line that says how to read the traces."""
    polarity = {
        "paper": "Paper polarity (particle velocity): harder below is a trough",
        "seg": "SEG normal polarity (pressure): harder below is a peak",
    }[s.polarity]
    return " · ".join([polarity, *changes])


def layer_name(n: int, rows: int) -> str:
    """Return what row `n` of an earth table is called."""
    return "top" if n == 0 else "half-space" if n == rows - 1 else f"layer {n}"


class Layered(Tracks):
    """Tracks over bands that show the layers."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        band = Quad(
            left=0,
            right=count,
            top="top",
            bottom="base",
            fill_color=palette.ROCK,
            fill_alpha="shade",
            line_color=None,
        )
        self.extras["layers"] = self.layer(band, name="layers")
        self.hover([self.extras["layers"]], "@name: @about", point_policy="follow_mouse")
        self.extras["names"] = self.labels("names", color=palette.MUTED, text_baseline="middle", x_offset=4)

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the choice of axis."""
        return [vertical_choice()]


@dataclass(frozen=True)
class _Frame:
    """The vertical axis of a model's tracks, with the place of each row's top and base on it."""

    axis: Vertical
    edges: Floats
    span: tuple[float, float]
    extras: dict[str, dict[str, Any]]


def _frame(s: Snapshot, end: float | None) -> _Frame:
    """Lay out the layers down to the time `end`, or a little way into the half-space."""
    rock = earth(s)
    if s.receiver_on_top:
        rock = Earth(np.append(0, rock.thickness[1:]), rock.velocity, rock.density)
    axis = vertical(s, rock, "Depth below the receiver")
    times = rock.times[:-1].cumsum()
    end = times[-1] + max(rock.times[-1], 0.08 * times[-1]) if end is None else end
    # With no room above the top interface, the top medium and its reflection would be out of sight.
    start = -0.04 * end if times[0] == 0 else 0.0
    edges = axis.at(np.concatenate([[start], times, [max(end, times[-1])]]))
    span = float(edges[0]), float(axis.at(np.array([end]))[0])
    names = np.array([layer_name(n, len(rock.velocity)) for n in range(len(rock.velocity))])
    about = [
        f"{v / metres(s):,.0f} {s.length_unit}/s, {rho:,.0f} kg/m³"
        + ("" if name == "half-space" else f", {h / metres(s):.5g} {s.length_unit} thick")
        for name, h, v, rho in zip(names, rock.thickness, rock.velocity, rock.density, strict=True)
    ]
    hardness = np.log(rock.velocity) + np.log(rock.density)
    shade = 0.06 + 0.4 * (hardness - hardness.min()) / (np.ptp(hardness) or 1)
    roomy = np.diff(edges) > 0.03 * (span[1] - span[0])
    middles = ((edges[:-1] + edges[1:]) / 2)[roomy]
    extras: dict[str, dict[str, Any]] = {
        "layers": {
            "top": edges[:-1],
            "base": edges[1:],
            "shade": shade,
            "name": names.tolist(),
            "about": about,
        },
        "names": {"x": np.zeros(len(middles)), "y": middles, "text": names[roomy].tolist()},
    }
    return _Frame(axis, edges, span, extras)


def _rock_sheet(s: Snapshot, frame: _Frame) -> Sheet:
    tracks = rock_values(s, earth(s))
    scales = [(Scale.spanning if n == DENSITY else Scale.from_zero)(*track) for n, track in enumerate(tracks)]
    curves = {name: steps(n, tracks[n][1], frame.edges) for n, name in enumerate(ROCK_CURVES)}
    return Sheet(scales, curves, frame.axis.label, frame.span, "", "", frame.extras)


def _trace_notes(s: Snapshot) -> list[str]:
    return geometry_words(s) + [f"noise {s.trace_noise:.0%}"] * bool(s.trace_noise)


def _cut_short(s: Snapshot) -> str:
    found, whole = seismogram(s)
    return (
        ""
        if whole
        else f"Only the first {figure(found.times[-1])} s are drawn; lower the frequency for more. "
    )


class Rock(Layered):
    """The earth table as logs."""

    title = "The same table as logs"
    name = "rock"

    def __init__(self) -> None:
        super().__init__(3)
        for name in ROCK_CURVES:
            self.curve(name, palette.INK)

    def compute(self, s: Snapshot) -> Sheet:
        """Return the three logs."""
        caption = "Waves see only travel times and ratios of impedance, velocity × density."
        return replace(_rock_sheet(s, _frame(s, None)), caption=caption)


class Seismogram(Layered):
    """Rock, impedance, reflectivity and trace."""

    title = "From rock to trace"
    name = "seismogram"

    def __init__(self) -> None:
        super().__init__(5)
        for name in ROCK_CURVES:
            self.curve(name, palette.INK)
        self.curve(
            "recovered", palette.RECOVERED, 3, "impedance recovered by the Invert tab", line_dash=[6, 4]
        )
        self.curve("reflectivity", palette.PRIMARY)
        self.markers(
            "tips",
            Scatter(x="x", y="y", marker="diamond", size=10, fill_color=palette.PRIMARY, line_color=None),
        )
        self.wiggle("full", palette.INK)

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the overlay's switch and the choice of axis."""
        hint = "Lay the impedance that the Invert tab recovered over the true one"
        return [Switch("show_recovered", "Recovered impedance", hint=hint), vertical_choice()]

    def compute(self, s: Snapshot) -> Sheet:
        """Return the five tracks."""
        found = seismogram(s)[0]
        frame = _frame(s, max(float(found.times[-1]), 1e-15))
        sheet = _rock_sheet(s, frame)
        times, R = primaries(geometry(s).stack(model(s)), loss=False)
        R, y = polarity_sign(s.polarity) * R, frame.axis.at(times)
        curves = {
            **sheet.curves,
            "reflectivity": spikes(3, R, y, (frame.edges[0], frame.edges[-1])),
            "tips": Curve(3, R, y),
            "full": Curve(4, found.full, frame.axis.at(found.times)),
        }
        scales = [
            *sheet.scales,
            Scale.about_zero("Reflectivity\n" + ("−R" if s.polarity == "seg" else "R"), R, found.full),
            Scale.about_zero(f"Trace\n{s.wavelet.title()} {wavelet(s).dominant:.3g} Hz", R, found.full),
        ]
        caption = (
            "Each jump in impedance reflects the wavelet. A wiggle with no jump beside it is a multiple."
        )
        if s.show_recovered:
            overlay, caption = _recovered(s, frame, sheet.curves["impedance"].values[0])
            curves |= overlay
        footer = trace_footer(s, _trace_notes(s))
        return replace(sheet, scales=scales, curves=curves, footer=footer, caption=_cut_short(s) + caption)


def _recovered(s: Snapshot, frame: _Frame, top: float) -> tuple[dict[str, Curve], str]:
    """Return the recovered impedance, hung from the true `top` one, and the caption for it."""
    from explorer.derived import inversion

    try:
        found = inversion.result(s).model
    except NotComputedError as error:
        return {}, f"No recovered impedance: {error}"
    if found is None:
        return {}, "The Invert tab recovered nothing from its data."
    times = frame.axis.at(found.primary_times - (s.tau[0] if s.receiver_on_top else 0))
    edges = np.concatenate([frame.edges[:1], times, [max(times[-1], frame.edges[-1])]])
    with np.errstate(over="ignore"):
        curve = steps(IMPEDANCE, top * relative_impedance(found.R), edges)
    source = "the opened arrivals, not this earth's" if s.opened else "arrivals in the paper's geometry"
    return {
        "recovered": curve
    }, f"Dashed: recovered from {source}. R fixes only ratios, so the top value is given."


_COMPARED = {
    "reflectivity": ("Plain reflectivity\nR ∗ wavelet", palette.MUTED),
    "primaries": ("Primaries with\ntransmission loss", palette.PRIMARY),
    "full": ("Full response\nall multiples", palette.INK),
    "multiples": ("Multiples alone\nfull − primaries", palette.MULTIPLE),
}


class Comparison(Layered):
    """The trace as three theories give it, and the multiples alone."""

    title = "What the multiples add"
    name = "comparison"

    def __init__(self) -> None:
        super().__init__(len(_COMPARED))
        for name, (_, color) in _COMPARED.items():
            self.wiggle(name, color)

    def compute(self, s: Snapshot) -> Sheet:
        """Return the four traces on one scale."""
        found = seismogram(s)[0]
        frame = _frame(s, max(float(found.times[-1]), 1e-15))
        parts, y = [getattr(found, name) for name in _COMPARED], frame.axis.at(found.times)
        return Sheet(
            [Scale.about_zero(title, *parts) for title, _ in _COMPARED.values()],
            {name: Curve(n, parts[n], y) for n, name in enumerate(_COMPARED)},
            frame.axis.label,
            frame.span,
            trace_footer(s, _trace_notes(s)),
            _cut_short(s)
            + "Convolution gives the first trace; the earth gives the third. All share one scale.",
            frame.extras,
        )
