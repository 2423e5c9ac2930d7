"""The Earth tab: the model as rock, and its response as seismic traces."""

from collections.abc import Callable

from explorer.earth.comparison import Comparison
from explorer.earth.controls import strip, wavelet_details
from explorer.earth.log_controls import well_controls, well_report
from explorer.earth.rock import Rock
from explorer.earth.seismogram import Seismogram
from explorer.earth.table import earth_table
from explorer.earth.wavelet import Spectrum, WaveletShape
from explorer.earth.wedge import TuningCurve, WedgeGather
from explorer.earth.well import WellLog
from explorer.frame.layout import Grid, Layout
from explorer.frame.view import Controls, Words


def _strip() -> Controls:
    return Controls(strip, style="strip")


def _seismogram() -> Layout:
    return Layout(["controls", "section"], "1fr", "auto 1fr", controls=_strip(), section=Seismogram())


def _multiples() -> Layout:
    return Layout(
        ["controls controls", "traces source", "traces wavelet", "traces spectrum"],
        "5fr 2fr",
        "auto auto 1fr 1fr",
        arrange=lambda s: Grid(["controls", "traces"], "1fr", "auto 1fr") if s.present else None,
        controls=_strip(),
        traces=Comparison(),
        source=Controls(wavelet_details),
        wavelet=WaveletShape(),
        spectrum=Spectrum(),
    )


def _table() -> Layout:
    return Layout(["table rock"], "1fr 1fr", "1fr", table=Controls(earth_table, "Earth table"), rock=Rock())


def _wedge() -> Layout:
    return Layout(
        ["controls", "wedge", "tuning"],
        "1fr",
        "auto 3fr 2fr",
        controls=_strip(),
        wedge=WedgeGather(),
        tuning=TuningCurve(),
    )


def _well() -> Layout:
    return Layout(
        ["controls controls", "blocking log", "report log"],
        "270px 1fr",
        "auto auto 1fr",
        controls=_strip(),
        blocking=Controls(well_controls),
        log=WellLog(),
        report=Words(well_report, "What was read"),
    )


BUILDERS: dict[str, Callable[[], Layout]] = {
    "earth": _seismogram,
    "earth/multiples": _multiples,
    "earth/table": _table,
    "earth/wedge": _wedge,
    "earth/well": _well,
}
