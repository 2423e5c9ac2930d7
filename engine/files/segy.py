"""Writing traces as SEG-Y."""

import tempfile
import textwrap
import unicodedata
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from engine.core import Floats
from engine.earth import POLARITIES, Acquisition
from engine.files.text import shown

#: The interval's field is a signed 16-bit number; the sample count's is read as unsigned.
MOST_MICROSECONDS, MOST_IN_REVISION_1 = 32_767, 65_535
_IEEE_FLOAT = 5


def microseconds(dt: float) -> int:
    """Return a sample interval as SEG-Y stores it, or refuse one that it cannot hold.

    >>> microseconds(0.00002)
    20
    """
    whole = round(min(dt * 1e6, 1e9))
    if not 1 <= whole <= MOST_MICROSECONDS or abs(dt * 1e6 - whole) > 1e-9 * whole:
        raise ValueError(
            f"the sample interval is {dt * 1e6:.10g} µs, but SEG-Y holds only a whole number of µs "
            f"from 1 to {MOST_MICROSECONDS:,}; change it, or write CSV"
        )
    return whole


def as_segy(traces: Mapping[str, Floats], acquisition: Acquisition, source: str = "") -> bytes:
    """Return a SEG-Y file of equally long `traces`. Their names go into the text header."""
    import segyio

    interval, count = microseconds(acquisition.dt), len(next(iter(traces.values())))
    spec = segyio.spec()
    spec.format, spec.tracecount, spec.samples = _IEEE_FLOAT, len(traces), np.arange(count) * interval / 1000
    binary, field = segyio.BinField, segyio.TraceField
    # segyio writes to paths only.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "traces.sgy"
        with segyio.create(path, spec) as file:
            file.text[0] = _text_header(list(traces), acquisition, source, count)
            # segyio truncates the interval that it works out from the times: 20 µs would become 19.
            file.bin.update(
                {
                    binary.Interval: interval,
                    binary.IntervalOriginal: interval,
                    binary.AuxTraces: 0,
                    binary.MeasurementSystem: 1,
                    binary.SEGYRevision: 1 if count <= MOST_IN_REVISION_1 else 2,
                    binary.TraceFlag: 1,
                }
            )
            for n, values in enumerate(traces.values()):
                file.header[n] = {
                    field.TRACE_SEQUENCE_LINE: n + 1,
                    field.TRACE_SEQUENCE_FILE: n + 1,
                    field.CDP: n + 1,
                    field.INLINE_3D: 1,
                    field.CROSSLINE_3D: n + 1,
                    field.TraceIdentificationCode: 1,
                    field.TRACE_SAMPLE_COUNT: count if count <= MOST_IN_REVISION_1 else 0,
                    field.TRACE_SAMPLE_INTERVAL: interval,
                }
                file.trace[n] = values.astype(np.float32)
        return path.read_bytes()


def _text_header(names: list[str], acquisition: Acquisition, source: str, count: int) -> bytes:
    noise = f"RMS {acquisition.noise:g} of the full trace's peak, seed {acquisition.seed}"
    paragraphs = [
        "Synthetic 1-D normal-incidence seismogram, written by echolattice",
        f"Model: {shown(source, 68) or 'unnamed'}",
        f"Polarity: {POLARITIES[acquisition.polarity][1]}",
        f"Wavelet: {acquisition.wavelet}",
        f"Geometry: {acquisition.geometry}",
        f"Noise: {noise if acquisition.noise else 'none'}",
        f"Samples: {count} at {microseconds(acquisition.dt)} microseconds from time 0, IEEE float",
        *(f"Trace {n}: {name}" for n, name in enumerate(names, start=1)),
    ]
    lines = [line for paragraph in paragraphs for line in textwrap.wrap(_ascii(paragraph), 76)][:38]
    lines += [""] * (38 - len(lines))
    lines += ["SEG Y REV1" if count <= MOST_IN_REVISION_1 else "SEG-Y_REV2.0", "END TEXTUAL HEADER"]
    return "".join(f"C{n:2} {line:76}" for n, line in enumerate(lines, start=1)).encode("ascii")


def _ascii(text: str) -> str:
    """Spell `text` in the letters that EBCDIC has."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(letters).encode("ascii", errors="replace").decode()
