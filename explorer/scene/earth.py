"""The Earth tab's part of the scene."""

from functools import cache
from typing import Any

import param

from engine.earth import KINDS, POLARITIES, Earth, Wavelet
from engine.files import AXIS_KINDS, MOST_MICROSECONDS, OpenedWell, open_well, well_as_json, well_from_json
from explorer.assets import ASSETS
from explorer.scene.checks import Check, choice, many, number, record, text
from explorer.scene.fields import Attachment, Boolean, Integer, Number, Selector, String, Tuple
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

    earth = Tuple(
        None,
        _rows,
        doc="(thickness, velocity, density) rows as last typed, opened or blocked. Once τ or R has moved, "
        "only their densities and top velocity count.",
    )
    length_unit = Selector("m", ["m", "ft"], doc="The unit in which lengths are shown.")
    vertical = Selector("time", ["time", "depth"], doc="The tracks' vertical axis.")
    show_recovered = Boolean(False, doc="Whether the recovered impedance is laid over the true one.")

    polarity = Selector("paper", POLARITIES, doc="The sign in which records are shown.")
    receiver_on_top = Boolean(False, doc="Whether source and receiver sit on the top interface.")
    free_surface = Boolean(False, doc="Whether there is a free surface at the receiver.")

    wavelet = Selector("ricker", KINDS, doc="The kind of source wavelet.")
    # The paper's model is 3 s deep: at a usual 30 Hz its wiggles would be too fine for a projector.
    ricker_hz = Number(10.0, (1e-6, 1e12), doc="The Ricker wavelet's peak frequency, in Hz.")
    ormsby_hz = Tuple((2.0, 5.0, 15.0, 20.0), _band("ormsby"), doc="The Ormsby wavelet's corners, in Hz.")
    klauder_hz = Tuple((4.0, 20.0), _band("klauder"), doc="The ends of the Klauder wavelet's sweep, in Hz.")
    wavelet_phase = Number(0.0, (-360, 360), doc="The wavelet's rotation, in degrees.")
    wavelet_length = Number(None, (1e-15, 1e9), doc="In seconds; None for a length that suits the wavelet.")
    trace_noise = Number(0.0, (0, 100), doc="The RMS of the noise, over the trace's peak.")
    trace_seed = Integer(0, doc="Which noise is drawn.")
    trace_length = Number(None, (1e-15, 1e9), doc="In seconds; None to end after the last primary.")
    sample_interval = Integer(
        None, (1, MOST_MICROSECONDS), doc="Of saved traces, in µs; None for that of the screen."
    )

    wedge_layer = Integer(2, (1, MOST_LAYERS), doc="The layer that thins. A shorter model uses its last.")
    wedge_periods = Number(1.5, (0.1, 10), doc="The wedge's thick end, in periods of the wavelet.")
    wedge_shows = Selector("full", ["full", "primaries", "multiples"], doc="What the wedge's traces hold.")

    well = Attachment(OpenedWell, _encode_well, _decode_well, doc="The opened well log.")
    log_axis = String("", doc="The depth or time curve; empty for the one that is found.")
    log_axis_kind = Selector("", ["", *AXIS_KINDS], doc="What that curve holds; empty for what is found.")
    log_sonic = String("", doc="The sonic or velocity curve; empty for the usual one.")
    log_density = String("", doc="The density curve; empty for the usual one.")
    log_gardner = Boolean(False, doc="Whether all density comes from Gardner's relation.")
    log_gardner_gaps = Boolean(False, doc="Whether it does so where density was not measured.")
    log_units = Tuple(
        ("", "", ""), many(text(20), 3, 3), doc="Of depth, sonic and density; empty for the file's own."
    )
    log_top = Number(None, (-1e9, 1e9), doc="The depth above which the log is left out.")
    log_base = Number(None, (-1e9, 1e9), doc="The depth below which the log is left out.")
    log_layers = Integer(6, (1, MOST_LAYERS), doc="Into how many layers the log is blocked.")
    log_least_thickness = Number(None, (0, 1e9), doc="Of a block; None for a tenth of the mean.")
