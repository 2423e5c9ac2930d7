"""The page that fits a blocky earth to a sampled trace."""

from explorer.frame.layout import Grid, Layout
from explorer.frame.view import Controls
from explorer.invert.trace import controls, judging
from explorer.invert.trace.fit import FitPicture
from explorer.invert.trace.reflectors import ReflectorsPicture

_CONTROLS = "calc(15*var(--type))"
_PICTURES = ["controls trace trace", "controls model model"]
#: An opened trace has no verdict, and more to be said of it.
_OF_OPENED = Grid(
    ["controls claim claim", *_PICTURES], f"{_CONTROLS} 1fr 1fr", "calc(9.9*var(--type)) 6fr 5fr"
)


def page() -> Layout:
    """Return the page."""
    return Layout(
        ["controls claim verdict", *_PICTURES],
        columns=f"{_CONTROLS} 5fr 4fr",
        rows="calc(7.1*var(--type)) 6fr 5fr",
        arrange=lambda s: _OF_OPENED if s.opened_traces else None,
        controls=Controls(controls.everything, style="panel"),
        claim=judging.FitWords(judging.claim, "boxed"),
        verdict=judging.FitWords(judging.verdict, "boxed referee"),
        trace=FitPicture(),
        model=ReflectorsPicture(),
    )
