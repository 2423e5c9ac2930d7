"""Reading SEG-Y through segyio, a trace at a time."""

import struct
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from engine.core import frozen
from engine.earth import PARTS
from engine.files.sampled import SampledTrace
from engine.files.segy_text import paragraphs_in, stated_recording
from engine.files.text import shown

#: The length of the text header and the binary header together.
HEADERS = 3600
#: The standard's sample formats are 1 to 16. These are fixed point with gain, and 3-byte integers.
_UNREAD_FORMATS = {4, 7, 13, 14, 15}


def load_segyio() -> Any:
    """Return the module segyio, which some platforms are installed without."""
    try:
        import segyio
    except ImportError as error:
        raise ValueError(
            "SEG-Y needs the package segyio, which is missing; run `pip install segyio`, or use a CSV table"
        ) from error
    return segyio


def is_segy(start: bytes) -> bool:
    """Tell from a file's first bytes whether it is SEG-Y, whole or cut."""
    if len(start) > 160 and start[:1] == start[80:81] == start[160:161] == b"\xc3" and b"@@@@" in start[:400]:
        return True  # lines that begin with C, in EBCDIC
    return _byte_order(start) is not None and bytes(16) in start[3200:HEADERS] and start[:2] != b"PK"


@contextmanager
def scratch_path(content: bytes = b"") -> Iterator[Path]:
    """Give a file that holds `content` for a while: segyio works on paths only."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "traces.sgy"
        path.write_bytes(content)
        yield path


class SegyFile:
    """An open file of `count` traces, each of `length` samples."""

    def __init__(self, file: Any, start: bytes) -> None:
        self._file, self._start = file, start
        self._paragraphs = paragraphs_in(start[:3200])
        self._stated = stated_recording(self._paragraphs)
        self.count, self.length = int(file.tracecount), len(file.samples)

    def trace(self, number: int) -> SampledTrace:
        """Return a trace by its number, counted from 1."""
        if (
            isinstance(number, bool)
            or not isinstance(number, int | np.integer)
            or not 0 < number <= self.count
        ):
            raise ValueError(f"there is no trace {number!r:.40}: the file's traces are 1 to {self.count:,}")
        field, header, remarks = load_segyio().TraceField, self._file.header[number - 1], []
        own, common = header[field.TRACE_SAMPLE_INTERVAL] & 0xFFFF, self._common_interval()
        if not (own or common):
            raise ValueError("neither the binary header nor the trace's header gives a sample interval")
        if own and common and abs(own - common) >= 1:
            remarks.append(
                f"Took the file's sample interval, {common:g} µs; the trace's header says {own} µs."
            )
        delay, scalar = header[field.DelayRecordingTime], header[field.ScalarTraceHeader]
        if abs(scalar) in (10, 100, 1000, 10_000):  # before revision 1 these bytes could hold anything
            delay = delay * scalar if scalar > 0 else delay / -scalar
        name = self._paragraphs.get(f"Trace {number}")
        if name in PARTS.values() and name != PARTS["full"]:
            remarks.append(f"This trace is not the full response: it holds {shown(name)}.")
        with np.errstate(invalid="ignore"):
            samples = frozen(self._file.trace[number - 1].astype(float))
        return SampledTrace(samples, (common or own) / 1e6, delay / 1000, **self._stated, remarks=(*remarks,))

    def _common_interval(self) -> float:
        """Return the binary header's interval in µs. Revision 2 may give it as a float too."""
        sign = ">" if _byte_order(self._start) == "big" else "<"
        (whole,), (exact,) = (
            struct.unpack_from(sign + f, self._start, at) for f, at in (("H", 3216), ("d", 3272))
        )
        return float(exact if self._start[3500] == 2 and 1e-6 < exact < 1e9 else whole)


@contextmanager
def open_segy(path: Path) -> Iterator[SegyFile]:
    """Open a file in either byte order, reading no more than its headers."""
    segyio = load_segyio()
    with path.open("rb") as raw:
        start = raw.read(HEADERS + 240)
    if len(start) < HEADERS + 240:
        raise ValueError("this SEG-Y file is cut short: it ends before its first trace")
    if (order := _byte_order(start)) is None:
        raise ValueError("this SEG-Y file's binary header is damaged: it names no format for the samples")
    if (code := int.from_bytes(start[3224:3226], order)) in _UNREAD_FORMATS:  # type: ignore[arg-type]
        raise ValueError(f"SEG-Y sample format {code} cannot be read; save the file with IEEE or IBM floats")
    try:
        with segyio.open(path, ignore_geometry=True, endian=order) as file:
            if not len(file.samples):
                raise ValueError("this SEG-Y file's headers give its traces no samples")
            yield SegyFile(file, start)
    except (RuntimeError, OSError, IndexError) as error:
        raise ValueError(
            "this SEG-Y file's size does not agree with its headers: it is cut short or damaged, "
            "or its traces differ in length"
        ) from error


def _byte_order(start: bytes) -> str | None:
    """Return the order in which the format's code is one of the standard's."""
    first, second = start[3224:3226].ljust(2, b"\0")
    return "big" if not first and 0 < second <= 16 else "little" if not second and 0 < first <= 16 else None
