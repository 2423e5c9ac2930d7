"""The source wavelet and its spectrum."""

import numpy as np
from bokeh.models import Line, VArea

from engine.core import Floats
from explorer.derived import Snapshot
from explorer.derived.earth import wavelet
from explorer.frame import palette
from explorer.frame.picture import PRINTF, Picture
from explorer.frame.spans import round_up

_POINTS = 601


class _Filled(Picture):
    """A curve, filled where it is positive."""

    zooms = ""

    def __init__(self, x_label: str, y_span: tuple[float, float]) -> None:
        super().__init__(x_label, "Amplitude")
        self._y_span = y_span
        self._curve = self.layer(
            VArea(x="x", y1=0, y2="peaks", fill_color=palette.FAINT),
            Line(x="x", y="y", line_color=palette.INK, line_width=2),
            name="curve",
        )
        self.hover([self._curve], "@y{%.3g} at @x{%.4g}", formatters=PRINTF)
        self.y_axis.ticker.desired_num_ticks, self.x_axis.ticker.desired_num_ticks = 3, 4

    def draw(self, shown: tuple[Floats, Floats, str]) -> None:
        """Show the curve and its caption."""
        x, y, caption = shown
        self._curve.show(x=x, y=y, peaks=np.maximum(y, 0))
        self.fit((x[0], x[-1]), self._y_span)
        self.caption(caption)


class WaveletShape(_Filled):
    """The wavelet against time."""

    title = "Wavelet"
    key = "wavelet"

    def __init__(self) -> None:
        super().__init__("Time (ms)", (-1.1, 1.1))

    def compute(self, s: Snapshot) -> tuple[Floats, Floats, str]:
        """Return the wavelet over its whole length."""
        source = wavelet(s)
        times = np.linspace(-source.reach, source.reach, _POINTS)
        caption = (
            f"Tails tapered to {1000 * source.length:g} ms in all."
            if source.tapered
            else "No taper is needed."
        )
        return 1000 * times, source(times), caption


class Spectrum(_Filled):
    """The wavelet's amplitude against frequency."""

    title = "Its spectrum"
    key = "spectrum"

    def __init__(self) -> None:
        super().__init__("Frequency (Hz)", (0, 1.1))

    def compute(self, s: Snapshot) -> tuple[Floats, Floats, str]:
        """Return the spectrum, with the taper's effect in it."""
        source = wavelet(s)
        hertz = np.linspace(0, round_up(1.25 * source.highest), _POINTS)
        return hertz, source.spectrum(hertz), "A wider band makes a shorter wavelet."
