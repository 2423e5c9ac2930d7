"""The blocks over the log, and their trace beside that of the whole log."""

from collections.abc import Sequence

import numpy as np

from engine.core import Floats
from explorer.derived import NotComputedError, Snapshot
from explorer.derived.earth import blocked_traces, blocks, earth, log_traces, well_log
from explorer.earth.blocking import is_blocked
from explorer.earth.controls import vertical_choice
from explorer.earth.layered import ROCK_CURVES, Vertical, rock_values, trace_footer, vertical
from explorer.earth.tracks import Curve, Scale, Sheet, Tracks, steps
from explorer.frame import palette
from explorer.frame.items import Item

#: A log is reduced to its least and greatest value in each of this many rows of the window.
_ROWS = 700


class WellLog(Tracks):
    """Velocity, density and impedance as logged and as blocked, and both traces."""

    title = "The log and its blocks"
    key = "well"

    def __init__(self) -> None:
        super().__init__(5)
        for n, name in enumerate(ROCK_CURVES):
            self.curve(f"log {name}", palette.MUTED, 1, "" if n else "log", line_alpha=0.6)
        for n, name in enumerate(ROCK_CURVES):
            self.curve(name, palette.INK, 2, "" if n else "blocks")
        self.wiggle("log trace", palette.MUTED)
        self.wiggle("blocked trace", palette.INK)
        self.read_out()

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the choice of axis."""
        return [vertical_choice(s)]

    def compute(self, s: Snapshot) -> Sheet:
        """Return the tracks. The blocks are the scene's model, so they follow the sliders too."""
        log, rock = well_log(s)[0], earth(s)
        blocks(s)  # its error, if it has one, is this picture's
        logged, blocked = (vertical(s, part, "Depth", float(log.depth[0])) for part in (log.earth, rock))
        y = logged.at(log.earth.times.cumsum() - log.earth.times / 2)
        top, base = logged.at(np.array([0, log.two_way_time])).tolist()
        interfaces = blocked.at(rock.times[:-1].cumsum())
        edges = np.concatenate([[top], interfaces, [max(base, interfaces[-1])]])
        window = self.zoomed(s)
        scales, curves = [], {}
        for n, (title, values) in enumerate(rock_values(s, log.earth)):
            scales.append(Scale.spanning(title, values))
            curves[f"log {ROCK_CURVES[n]}"] = _reduced(n, values, y, window[2:] if window else (top, base))
            curves[ROCK_CURVES[n]] = steps(n, rock_values(s, rock)[n][1], edges)
        traces, caption = _traces(s, logged, blocked)
        swings = [curve.values for curve in traces.values()]
        scales += [Scale.about_zero(f"Trace of\nthe {what}", *swings) for what in ("whole log", "blocks")]
        footer = trace_footer(s, ["free surface"] * s.free_surface)
        return Sheet(scales, curves | traces, logged.label, (top, base), footer, caption)


def _traces(s: Snapshot, logged: Vertical, blocked: Vertical) -> tuple[dict[str, Curve], str]:
    """Return both traces, and the caption."""
    found = blocked_traces(s)
    curves = {"blocked trace": Curve(4, found.full, blocked.at(found.times))}
    try:
        curves["log trace"] = Curve(3, log_traces(s).full, logged.at(found.times))
    except NotComputedError as error:
        return curves, f"The whole log's trace is not computed: {error}."
    if is_blocked(s):
        caption = (
            f"The blocks keep the two-way time and fit {blocks(s).explained:.0%} of the impedance variation."
        )
    else:
        caption = "The model has changed since the log was blocked."
    if s.receiver_on_top:
        caption += " On this page the receiver stays at the top of the log."
    return curves, caption


def _reduced(track: int, values: Floats, y: Floats, window: Sequence[float]) -> Curve:
    """Return the part of a log in `window`, in few enough points to draw but with no spike lost."""
    first, last = y.searchsorted(window)
    part = slice(max(first - 1, 0), last + 1)
    values, y = values[part], y[part]
    if len(y) <= 2 * _ROWS:
        return Curve(track, values, y)
    starts = np.linspace(0, len(y), _ROWS, endpoint=False).astype(int)
    extremes = np.column_stack([np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)])
    return Curve(track, extremes.ravel(), y[starts].repeat(2))
