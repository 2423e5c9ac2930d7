"""Reading sampled traces, from a table of time and amplitude or from SEG-Y."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.core import frozen
from engine.earth import POLARITIES
from engine.files.headers import ALPHA, SIGMA
from engine.files.layouts import find_header, first_rows
from engine.files.sampled import OpenedTraces, SampledTrace
from engine.files.segy import HEADERS, is_segy, open_segy, scratch_path
from engine.files.sheets import sheets
from engine.files.tables import Table, read_table
from engine.files.text import check_size, shown

TRACE = (
    replace(SIGMA, name="time", aliases=f"sigma|{SIGMA.aliases}"),
    replace(ALPHA, name="amplitude", aliases=f"alpha|trace|seismic|seismogram|signal|{ALPHA.aliases}"),
)
#: An opened file's traces are kept until they hold so many samples.
MOST_OPENED_SAMPLES = 250_000


class UnevenError(ValueError):
    """A table's times are not evenly spaced."""


def read_trace(content: bytes, number: int | None = None) -> SampledTrace:
    r"""Return a file's trace; of several the first, or that with this `number`, counted from 1.

    >>> found = read_trace(b"TWT (ms);Amp\n100;0,5\n104;-1,5\n108;0,25\n")
    >>> found.t0, found.dt, found.samples.tolist()
    (0.1, 0.004, [0.5, -1.5, 0.25])
    """
    check_size(len(content))
    if is_segy(content):
        with scratch_path(content) as path:
            return read_segy_trace(path, number)
    found = _table_trace(content)
    if number not in (None, 1):
        raise ValueError(f"there is no trace {number}: a table holds one trace")
    return found


def is_segy_file(path: Path) -> bool:
    """Tell whether a file on disk is SEG-Y. A pipe is left unread."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return is_segy(file.read(HEADERS))
    return False


def read_segy_trace(path: Path, number: int | None = None) -> SampledTrace:
    """Return one trace of a SEG-Y file of any size."""
    with open_segy(path) as file:
        found = file.trace(1 if number is None else number)
        if number is None and file.count > 1:
            return replace(found, remarks=(f"Read trace 1 of {file.count:,}.", *found.remarks))
        return found


def open_traces(content: bytes, name: str) -> OpenedTraces:
    """Return as many of a file's traces as a scene holds."""
    if is_segy(content):
        with scratch_path(content) as path, open_segy(path) as file:
            count = min(max(MOST_OPENED_SAMPLES // max(file.length, 250), 1), file.count)
            traces, total = tuple(map(file.trace, range(1, count + 1))), file.count
    else:
        traces, total = (read_trace(content),), 1
    if len(traces[0].samples) > MOST_OPENED_SAMPLES:
        raise ValueError(
            f"the trace is too long: it has {len(traces[0].samples):,} samples, and the page takes "
            f"{MOST_OPENED_SAMPLES:,}; use `echolattice invert-trace` with --window"
        )
    return OpenedTraces(shown(name, 80), traces, total)


def _table_trace(content: bytes) -> SampledTrace:
    table = read_table(content, [TRACE])
    times, samples = (column.values for column in table.columns)
    if len(times) != len(samples):
        raise ValueError(f"there are {len(times):,} times, but {len(samples):,} amplitudes")
    if len(times) < 2:
        raise ValueError("the trace is too short: it has one sample")
    _check_even(table)
    remarks = table.remarks
    if times[-1] < times[0]:
        times, samples, remarks = times[::-1], samples[::-1], (*remarks, "Sorted the samples by time.")
    dt = float(f"{(times[-1] - times[0]) / (len(times) - 1):.12g}")
    polarity = _polarity(content) if "polarity" in map(_plain, table.headings) else None
    return SampledTrace(frozen(samples), dt, float(times[0]), polarity=polarity, remarks=remarks)


def _check_even(table: Table) -> None:
    """Refuse times that are further from an even spacing than printing them would explain."""
    times, printed = table.columns[0].values, table.columns[0].step
    steps, even = np.diff(times), np.linspace(times[0], times[-1], len(times))
    usual = float(np.sort(steps)[(len(steps) - 1) // 2])
    allowed = min(printed, 0.3 * abs(usual)) + 0.01 * abs(usual)
    if usual and np.abs(times - even).max() <= allowed:
        return
    odd = np.abs(steps - usual) > allowed
    if odd.mean() > 0.5 or not usual:
        raise UnevenError("the times are not evenly spaced, as a trace's are")
    n = 1 + int(odd.argmax() if odd.any() else np.abs(times - even)[1:].argmax())
    raise UnevenError(
        f"{table.place(n)}the time {times[n]:.10g} follows {times[n - 1]:.10g}, but a trace's samples must "
        f"be evenly spaced, here by {abs(usual):.6g}"
    )


def _polarity(content: bytes) -> str | None:
    """Return what the first row says in the column "polarity", which the dashboard's tables have."""
    source = sheets(content)
    if isinstance(source, dict):
        return None
    header = find_header(source, [TRACE])
    place = [*map(_plain, header.cells)].index("polarity")
    below = (cells[place : place + 1] for number, cells in first_rows(header.sheet) if number > header.row)
    return next((_plain(cell) for cells in below for cell in cells if _plain(cell) in POLARITIES), None)


def _plain(cell: str) -> str:
    return cell.strip().lower()
