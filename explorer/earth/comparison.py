"""The trace with and without its multiples."""

from engine.core import Floats
from engine.earth import Traces
from explorer.derived import Snapshot
from explorer.derived.earth import seismogram
from explorer.earth.layered import Layered, cut_short, ghost_curve, layer_frame, trace_footer, trace_notes
from explorer.earth.tracks import Curve, Scale, Sheet
from explorer.frame import palette

_COMPARED = {
    "reflectivity": ("Convolution\nR ∗ wavelet", palette.MUTED),
    "primaries": ("Primaries\nwith losses", palette.PRIMARY),
    "full": ("Full\nresponse", palette.INK),
    "multiples": ("Multiples\nalone", palette.MULTIPLE),
}


class Comparison(Layered):
    """The trace as three theories give it, and the multiples alone."""

    title = "What the multiples add"
    key = "comparison"

    def __init__(self) -> None:
        super().__init__(len(_COMPARED), gutter=0.68)
        self.curve("ghost", palette.GHOST, label="ghost")
        for name, (_, color) in _COMPARED.items():
            self.wiggle(name, color)

    def compute(self, s: Snapshot) -> Sheet:
        """Return the four traces on one scale."""
        found = seismogram(s)[0]
        frame = layer_frame(s, max(float(found.times[-1]), 1e-15))
        scales, curves = compared(found, frame.axis.at(found.times))
        return Sheet(
            scales,
            curves | ghost_curve(s, frame.axis, 2),
            frame.axis.label,
            frame.span,
            trace_footer(s, trace_notes(s)),
            cut_short(s)
            + "The second trace adds transmission loss, and the third every multiple. All share one scale.",
            frame.extras,
            found.times,
        )


def compared(found: Traces, y: Floats) -> tuple[list[Scale], dict[str, Curve]]:
    """Return the four tracks' scales, which are equal, and their curves against `y`."""
    parts = [getattr(found, name) for name in _COMPARED]
    scales = [Scale.about_zero(title, *parts) for title, _ in _COMPARED.values()]
    return scales, {name: Curve(n, parts[n], y) for n, name in enumerate(_COMPARED)}
