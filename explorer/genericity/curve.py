"""The selected arrival's amplitude against one Rₙ, with its zeros."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from bokeh.models import HSpan, Line, Scatter, VStrip

from engine.core import Floats
from engine.rays import Curve, curve
from explorer.derived import Snapshot, forward
from explorer.frame import palette
from explorer.frame.items import Button, Choice, Item
from explorer.frame.picture import Picture
from explorer.frame.pointing import Point
from explorer.frame.spans import round_up
from explorer.frame.words import sub
from explorer.genericity.polynomial import selected_k
from explorer.scene import Values


@dataclass(frozen=True)
class _Shown:
    n: int
    curve: Curve
    now: tuple[float, float]
    too_small: Floats


class CurvePicture(Picture):
    """A click on a zero moves Rₙ there."""

    key, title, zooms = "curve", "Amplitude against R", "x"

    def __init__(self) -> None:
        super().__init__("", "amplitude a(R,k)")
        at = {"x": "x", "y": "y"}
        shade = VStrip(x0="x0", x1="x1", fill_color=palette.FAINT, fill_alpha=0.45, line_color=None)
        self._shade = self.layer(shade, name="shade")
        self.layer(HSpan(y="y", line_color=palette.MUTED), name="axis").show(y=[0.0])
        self._curve = self.layer(Line(line_color=palette.SELECTED, line_width=2, **at), name="curve")
        self._now = self.layer(
            Scatter(size=15, fill_color=None, line_color=palette.SELECTED, line_width=2.5, **at), label="now"
        )
        self._zeros = self.layer(
            Scatter(size=9, fill_color=palette.PAPER, line_color=palette.INK, line_width=2, **at),
            label="zero",
        )
        self.hover([self._zeros], "R = @x{%.12g}", formatters={"@x": "printf"})

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the choice of an Rₙ that the arrival depends on, and the keyboard's way to a zero."""
        options = {n: sub("R", n) for n, count in enumerate(selected_k(s)) if count}
        return [
            Choice(
                "curve_interface",
                "",
                options,
                value=_interface(s),
                change=lambda s, n: {"curve_interface": n},
                hint="Which R to vary",
            ),
            Button("Go to a zero", _to_nearest_zero),
        ]

    def compute(self, s: Snapshot) -> _Shown:
        """Compute the curve."""
        n = _interface(s)
        found = curve(s.R, selected_k(s), n)
        return _Shown(n, found, (s.R[n], forward.selected_amplitude(s)), found.under(s.amplitude_precision))

    def draw(self, shown: _Shown) -> None:
        """Fill the layers."""
        zeros, top = shown.curve.zeros, round_up(1.05 * float(np.abs(shown.curve.amplitude).max()))
        self._shade.show(x0=shown.too_small[:, 0].copy(), x1=shown.too_small[:, 1].copy())
        self._curve.show(x=shown.curve.x, y=shown.curve.amplitude)
        self._zeros.show(x=zeros, y=np.zeros(len(zeros)))
        self._now.show(x=[shown.now[0]], y=[shown.now[1]])
        self.x_axis.axis_label = f"reflection coefficient {sub('R', shown.n)}"
        self.fit((-1.02, 1.02), (-top, top))
        lead = "Click a zero: the arrival vanishes." if len(zeros) else "This R has no zero inside ±1."
        self.caption(f"{lead} Grey: under the precision.")

    def tapped(self, s: Snapshot, point: Point) -> Values:
        """Move Rₙ onto the zero that was clicked."""
        zeros = curve(s.R, selected_k(s), _interface(s)).zeros
        hit = point.nearest(zeros, np.zeros(len(zeros)))
        return {} if hit is None else _with_r(s, float(zeros[hit]))


def _interface(s: Snapshot) -> int:
    return int(min(s.curve_interface, np.count_nonzero(selected_k(s)) - 1))


def _with_r(s: Snapshot, value: float) -> Values:
    n = _interface(s)
    return {"R": (*s.R[:n], value, *s.R[n + 1 :])}


def _to_nearest_zero(s: Snapshot) -> Values:
    n = _interface(s)
    zeros = curve(s.R, selected_k(s), n).zeros
    if not len(zeros):
        raise ValueError(f"this amplitude has no zero in {sub('R', n)}; choose another R")
    return _with_r(s, float(zeros[np.abs(zeros - s.R[n]).argmin()]))
