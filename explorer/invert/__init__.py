"""The Invert tab: corrupt the data, and watch each method succeed or fail."""

from collections.abc import Callable

from explorer.frame.layout import Layout
from explorer.frame.view import Controls, Words
from explorer.invert import breaking, controls, guessing, judging, stepping, trace
from explorer.invert.arrivals import ArrivalsPicture, ResidualPicture
from explorer.invert.earths import EarthsPicture, GrowingEarthPicture, GuessedEarthPicture
from explorer.invert.ratios import CorrectionPicture, RatiosPicture

_BAND = "band-of-cells"


def _result() -> Layout:
    return Layout(
        ["controls controls", "claim verdict", "data model", "residual model"],
        columns="1fr 1fr",
        rows="auto calc(4.9*var(--type)) 2fr 1fr",
        controls=Controls(controls.everything, style=_BAND),
        claim=Words(judging.claim, style="boxed claim"),
        verdict=Words(judging.verdict, style="boxed claim referee"),
        data=ArrivalsPicture(),
        model=EarthsPicture(),
        residual=ResidualPicture(),
    )


def _steps() -> Layout:
    return Layout(
        ["controls controls", "decision decision", "data model"],
        columns="4fr 3fr",
        rows="auto calc(4*var(--type)) 1fr",
        controls=Controls(stepping.controls, style="strip"),
        decision=Words(stepping.decision, style="boxed"),
        data=stepping.StepPicture(),
        model=GrowingEarthPicture(),
    )


def _primaries() -> Layout:
    return Layout(
        ["controls controls", "decision decision", "data model"],
        columns="4fr 3fr",
        rows="auto calc(5.8*var(--type)) 1fr",
        controls=Controls(guessing.controls, style="strip"),
        decision=Words(guessing.progress, style="boxed"),
        data=guessing.GuessPicture(),
        model=GuessedEarthPicture(),
    )


def _compare() -> Layout:
    return Layout(
        ["controls controls", "table model"],
        columns="4fr 3fr",
        rows="auto 1fr",
        controls=Controls(controls.everything, style=_BAND),
        table=judging.MethodsTable(),
        model=EarthsPicture(),
    )


def _ratios() -> Layout:
    return Layout(
        ["controls", "sets", "corrected"],
        columns="1fr",
        rows="auto 1fr 1fr",
        controls=Controls(controls.of_data, style=_BAND),
        sets=RatiosPicture(),
        corrected=CorrectionPicture(),
    )


def _breaking() -> Layout:
    return Layout(
        ["controls", "trial", "rates"],
        columns="1fr",
        rows="auto auto 1fr",
        controls=Controls(controls.of_data, style=_BAND),
        trial=Controls(breaking.controls, style="strip"),
        rates=breaking.RatesPicture(),
    )


BUILDERS: dict[str, Callable[[], Layout]] = {
    "invert": _result,
    "invert/steps": _steps,
    "invert/primaries": _primaries,
    "invert/compare": _compare,
    "invert/ratios": _ratios,
    "invert/breaking": _breaking,
    "invert/trace": trace.page,
}
