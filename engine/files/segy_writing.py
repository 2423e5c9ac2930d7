"""Writing traces as SEG-Y."""

import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.core import Floats
from engine.earth import PARTS, Acquisition, Traces
from engine.files.sampled import SampledTrace
from engine.files.segy import HEADERS, load_segyio, scratch_path
from engine.files.segy_text import MARK, recording_lines, text_header
from engine.files.text import shown

SEGY_SUFFIXES = (".sgy", ".segy")
#: In revision 1 the headers' values are signed 16-bit numbers. Revision 2 takes the sample count unsigned.
MOST_MICROSECONDS = MOST_IN_REVISION_1 = 32_767
_MOST_UNSIGNED = 65_535
_IEEE_FLOAT, _STACKED = 5, 4
#: Whether a rise in pressure, or an upward motion, is a negative number (1) or a positive one (2).
_POLARITY_CODES = {None: 0, "paper": 1, "seg": 2}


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
    """Return a SEG-Y file of equally long synthetic `traces`. Their names go into the text header."""
    noise = f"RMS {acquisition.noise:g} of the full trace's peak, seed {acquisition.seed}"
    about = [
        f"Synthetic 1-D normal-incidence seismogram, {MARK}",
        f"Model: {shown(source, 68) or 'unnamed'}",
        *recording_lines(acquisition.wavelet, acquisition.polarity, acquisition.geometry),
        f"Noise: {noise if acquisition.noise else 'none'}",
    ]
    return _file(traces, acquisition.dt, 0.0, acquisition.polarity, about)


def traces_as_segy(found: Traces | SampledTrace, source: str = "") -> bytes:
    """Return a SEG-Y file of a model's four traces, the full response first, or of a trace that was read."""
    if isinstance(found, Traces):
        parts = sorted(PARTS, key=lambda part: part != "full")
        return as_segy({PARTS[part]: getattr(found, part) for part in parts}, found.acquisition, source)
    about = [f"Seismic trace, {MARK}", *recording_lines(found.wavelet, found.polarity, found.geometry)]
    return _file({"amplitude": found.samples}, found.dt, found.t0, found.polarity, about)


def _file(
    traces: Mapping[str, Floats], dt: float, t0: float, polarity: str | None, about: list[str]
) -> bytes:
    segyio, values = load_segyio(), np.array([*traces.values()])
    if (np.abs(values) > np.finfo(np.float32).max).any():
        raise ValueError("the samples are too large for SEG-Y's 4-byte floats; write CSV")
    interval, (delay, scalar), count = microseconds(dt), _delay(t0), values.shape[1]
    revision, short_count = 1 if count <= MOST_IN_REVISION_1 else 2, count if count <= _MOST_UNSIGNED else 0
    paragraphs = [*about, f"Samples: {count} at {interval} microseconds from time {t0:g}, IEEE float"]
    paragraphs += [f"Trace {n}: {name}" for n, name in enumerate(traces, start=1)]
    spec: Any = segyio.spec()
    spec.format, spec.tracecount, spec.samples = _IEEE_FLOAT, len(traces), np.arange(count) * interval / 1000
    binary, field = segyio.BinField, segyio.TraceField
    with scratch_path() as path:
        with segyio.create(path, spec) as file:
            file.text[0] = text_header(paragraphs, revision)
            # segyio truncates the interval that it works out from the times: 20 µs would become 19.
            file.bin.update(
                {
                    binary.Interval: interval,
                    binary.IntervalOriginal: interval,
                    binary.Traces: 1,
                    binary.AuxTraces: 0,
                    binary.EnsembleFold: 1,
                    binary.SortingCode: _STACKED,
                    binary.MeasurementSystem: 1,
                    binary.ImpulseSignalPolarity: _POLARITY_CODES[polarity],
                    binary.SEGYRevision: revision,
                    binary.TraceFlag: 1,
                }
            )
            for n, samples in enumerate(values):
                file.header[n] = {
                    field.TRACE_SEQUENCE_LINE: n + 1,
                    field.TRACE_SEQUENCE_FILE: n + 1,
                    field.CDP: n + 1,
                    field.CDP_TRACE: 1,
                    field.INLINE_3D: 1,
                    field.CROSSLINE_3D: n + 1,
                    field.TraceIdentificationCode: 1,
                    field.NStackedTraces: 1,
                    field.DelayRecordingTime: delay,
                    field.ScalarTraceHeader: scalar,
                    field.TRACE_SAMPLE_COUNT: short_count,
                    field.TRACE_SAMPLE_INTERVAL: interval,
                }
                file.trace[n] = samples.astype(np.float32)
        content = bytearray(path.read_bytes())
    if revision == 2:
        # segyio has no names for the byte-order mark, the count of traces, or where the first one starts.
        struct.pack_into(">HH", content, 3220, short_count, short_count)
        struct.pack_into(">iddi", content, 3268, count, interval, interval, count)
        struct.pack_into(">I", content, 3296, 0x01020304)
        struct.pack_into(">QQ", content, 3512, len(traces), HEADERS)
    return bytes(content)


def _delay(t0: float) -> tuple[int, int]:
    """Return the first sample's time as a 16-bit number, and the scalar that turns that into ms."""
    for scalar in (1, -10, -100, -1000, 10, 100, 1000):
        delay = 1000 * t0 * (-scalar if scalar < 0 else 1 / scalar)
        if abs(delay) <= MOST_IN_REVISION_1 and abs(delay - round(delay)) < 1e-6:
            return round(delay), scalar
    raise ValueError(f"the trace starts at {t0:.10g} s, which has too many digits for SEG-Y; write CSV")
