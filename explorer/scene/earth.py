"""The Earth tab's part of the scene."""

from functools import cache
from typing import Any

import param

from engine.earth import KINDS, POLARITIES, Earth, Wavelet
from engine.files import MOST_MICROSECONDS, OpenedWell, open_well, well_as_json, well_from_json
from explorer.assets import ASSETS
from explorer.scene.fields import (
    Check,
    Field,
    attachment,
    choice,
    flag,
    integer,
    many,
    number,
    optional,
    record,
    text,
)
from explorer.scene.model import MOST_LAYERS

PAGES = {
    "earth": "Seismogram",
    "earth/multiples": "Multiples",
    "earth/table": "Table",
    "earth/wedge": "Wedge",
    "earth/well": "Well log",
}
#: The logs in assets/samples. A scene stores these by name, so that they fit into a link.
SAMPLE_WELLS = ("synthetic-well", "synthetic-awkward", "synthetic-no-density")


@cache
def sample_well(name: str) -> OpenedWell:
    """Return one of `SAMPLE_WELLS`."""
    file = f"{choice(SAMPLE_WELLS)('the sample', name)}.las"
    return open_well((ASSETS / "samples" / file).read_bytes(), file)


def _encode_well(opened: OpenedWell) -> Any:
    name = opened.file.removesuffix(".las")
    return name if name in SAMPLE_WELLS and opened is sample_well(name) else well_as_json(opened)


def _decode_well(stored: Any) -> OpenedWell:
    return sample_well(stored) if isinstance(stored, str) else well_from_json(stored)


def _rows(name: str, value: Any) -> Any:
    rows = many(record(number(), number(), number()), 3, MOST_LAYERS + 2)(name, value)
    Earth(*zip(*rows, strict=True)).model()
    return rows


def _band(kind: str) -> Check:
    return lambda name, value: Wavelet(kind, many(number(), 1, 4)(name, value)).frequencies


class EarthPart(param.Parameterized):
    """The rock behind τ and R, how it is recorded, and the opened well. Lengths are in metres."""

    #: (thickness, velocity, density) rows as last typed, opened or blocked. Once τ or R has moved, only
    #: their densities and top velocity count.
    earth = Field(None, optional(_rows))
    length_unit = Field("m", choice(["m", "ft"]))
    vertical = Field("time", choice(["time", "depth"]))
    show_recovered = Field(False, flag)

    polarity = Field("paper", choice(POLARITIES))
    receiver_on_top = Field(False, flag)
    free_surface = Field(False, flag)

    wavelet = Field("ricker", choice(KINDS))
    # The paper's model is 3 s deep: at a usual 30 Hz its wiggles would be too fine for a projector.
    ricker_hz = Field(10.0, number(1e-6, 1e12))
    ormsby_hz = Field((2.0, 5.0, 15.0, 20.0), _band("ormsby"))
    klauder_hz = Field((4.0, 20.0), _band("klauder"))
    wavelet_phase = Field(0.0, number(-360, 360))
    #: In seconds; None for a length that suits the wavelet.
    wavelet_length = Field(None, optional(number(1e-15, 1e9)))
    trace_noise = Field(0.0, number(0, 100))
    trace_seed = Field(0, integer())
    #: In seconds; None to end after the last primary.
    trace_length = Field(None, optional(number(1e-15, 1e9)))
    #: Of saved traces, in µs; None for that of the screen.
    sample_interval = Field(None, optional(integer(1, MOST_MICROSECONDS)))

    #: A model with fewer layers uses its last.
    wedge_layer = Field(2, integer(1, MOST_LAYERS))
    #: The wedge's thick end, as two-way time in periods of the wavelet.
    wedge_periods = Field(1.5, number(0.1, 10))
    wedge_shows = Field("full", choice(["full", "primaries", "multiples"]))

    well = attachment(OpenedWell, _encode_well, _decode_well)
    #: The curves' names; "" for the usual one.
    log_sonic = Field("", text())
    log_density = Field("", text())
    log_gardner = Field(False, flag)
    #: Of depth, sonic and density; "" for the file's own.
    log_units = Field(("", "", ""), many(text(20), 3, 3))
    log_top = Field(None, optional(number(-1e9, 1e9)))
    log_base = Field(None, optional(number(-1e9, 1e9)))
    log_layers = Field(6, integer(1, MOST_LAYERS))
    log_least_thickness = Field(None, optional(number(0, 1e9)))
