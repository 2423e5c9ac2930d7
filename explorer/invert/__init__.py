"""The Invert tab: corrupt the data, and watch each method succeed or fail."""

from collections.abc import Callable

from explorer.frame.layout import Layout
from explorer.frame.view import Controls, Words
from explorer.invert import breaking, controls, judging, stepping, trace
from explorer.invert.arrivals import ArrivalsPicture, ResidualPicture
from explorer.invert.ratios import CorrectionPicture, RatiosPicture
from explorer.invert.recovered import RecoveredPicture

_CONTROLS = "calc(17.5*var(--type))"


def _result() -> Layout:
    return Layout(
        ["controls claim verdict verdict", "controls data data data", "controls model model residual"],
        columns=f"{_CONTROLS} 9fr 3fr 7fr",
        rows="calc(8.6*var(--type)) 1fr 1fr",
        controls=Controls(controls.everything, style="panel"),
        claim=Words(judging.claim, style="boxed"),
        verdict=Words(judging.verdict, style="boxed referee"),
        data=ArrivalsPicture(),
        model=RecoveredPicture(),
        residual=ResidualPicture(),
    )


def _steps() -> Layout:
    return Layout(
        ["controls", "decision", "data", "model"],
        columns="1fr",
        rows="auto calc(4*var(--type)) 5fr 4fr",
        controls=Controls(stepping.controls, style="strip"),
        decision=Words(stepping.decision, style="boxed"),
        data=stepping.StepPicture(),
        model=RecoveredPicture(growing=True),
    )


def _compare() -> Layout:
    return Layout(
        ["controls table", "controls model"],
        columns=f"{_CONTROLS} 1fr",
        rows="calc(15*var(--type)) 1fr",
        controls=Controls(controls.everything, style="panel"),
        table=judging.MethodsTable(),
        model=RecoveredPicture(),
    )


def _ratios() -> Layout:
    return Layout(
        ["controls sets", "controls corrected"],
        columns=f"{_CONTROLS} 1fr",
        rows="1fr 1fr",
        controls=Controls(controls.of_data, style="panel"),
        sets=RatiosPicture(),
        corrected=CorrectionPicture(),
    )


def _breaking() -> Layout:
    return Layout(
        ["controls trial", "controls rates"],
        columns=f"{_CONTROLS} 1fr",
        rows="auto 1fr",
        controls=Controls(controls.of_data, style="panel"),
        trial=Controls(breaking.controls, style="strip"),
        rates=breaking.RatesPicture(),
    )


BUILDERS: dict[str, Callable[[], Layout]] = {
    "invert": _result,
    "invert/steps": _steps,
    "invert/compare": _compare,
    "invert/ratios": _ratios,
    "invert/breaking": _breaking,
    "invert/trace": trace.page,
}
