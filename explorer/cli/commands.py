"""What each command does. Each takes the parsed options and returns the exit status."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine._earth import logs
from engine._earth.geometry import POLARITIES, Geometry, record
from engine._earth.traces import PARTS, Acquisition, traces
from engine._earth.wavelets import Wavelet
from engine._files import segy, writing
from engine._files.arrivals import invert_arrivals, read_arrivals
from engine._files.las import read_las
from engine._files.models import ModelFile, read_model
from engine._files.text import MOST_BYTES, read_bytes
from engine._files.wells import Choices, NoDensityError, clean_log
from explorer.cli.streams import emit, remark

DONE, FAILED = 0, 1
_STREAM = Path("-")
_SEGY = (".sgy", ".segy")


def dashboard(options: Namespace) -> int:
    """Serve the dashboard until it is stopped."""
    from explorer.server import serve

    serve(
        options.file,
        port=options.port,
        address=options.address,
        open_browser=not options.no_browser,
        workers=options.workers,
        origins=options.allow_origin,
        on_release=options.update_on_release,
    )
    return DONE


def forward(options: Namespace) -> int:
    """Write a model's arrivals."""
    _check_output(options)
    geometry = Geometry(options.receiver_on_top, options.free_surface)
    _write(options, writing.data_columns(record(_model(options).model, geometry, options.t_max)))
    return DONE


def invert(options: Namespace) -> int:
    """Write the model behind some arrivals. After a failure, what was recovered goes to standard output."""
    _check_output(options)
    with _reading(options) as content:
        arrivals, remarks = read_arrivals(content)
    remark(*remarks)
    result, remarks = invert_arrivals(
        arrivals, options.method, options.t_max, options.time_noise, options.amplitude_noise
    )
    remark(*remarks)
    for why, times in (("but possibly reflectors", result.doubtful), ("as false", result.rejected)):
        if len(times):
            listed = ", ".join(f"{time:.10g}" for time in times[:20]) + ", ..." * (len(times) > 20)
            remark(f"Left out of the model, {why}: the arrivals at {listed}.")
    if not result.ok:
        remark(f"The inversion failed: {result.reason}")
        if result.model is not None:
            # A file that a script goes on to use must not look like a success, nor replace one.
            remark("The part that was recovered is on standard output; no file was written.")
            options.output = None
    elif result.reason:
        remark(result.reason)
    if result.model is not None:
        _write(options, {**writing.model_columns(result.model), "confirmed": result.confirmed})
    return DONE if result.ok else FAILED


def block(options: Namespace) -> int:
    """Write the earth table of a blocked log."""
    _check_output(options)
    choices = Choices(**{name: getattr(options, name) for name in Choices.__dataclass_fields__})
    with _reading(options) as content:
        try:
            log, remarks = clean_log(read_las(content), choices)
        except NoDensityError as error:
            raise ValueError(
                f"{error}. Name a density curve with --density, or estimate density from velocity with "
                "--gardner (Gardner's relation)"
            ) from error
    remark(*remarks)
    blocks = logs.block(log, options.layers, options.min_thickness)
    remark(
        f"The blocks are at least {blocks.least_thickness:.3g} m thick and explain {blocks.explained:.0%} of "
        "the variance of log impedance. The receiver is at the top of the log."
    )
    _write(options, writing.earth_columns(blocks.earth))
    return DONE


def trace(options: Namespace) -> int:
    """Write a synthetic seismogram."""
    wants_segy = _suffix(options) in _SEGY
    _check_output(options, *_SEGY)
    if options.noise and options.response != "full":
        raise ValueError("--noise is added to the full response only; leave out --noise or --response")
    kind = "ormsby" if options.ormsby else "klauder" if options.klauder else "ricker"
    frequencies = options.ormsby or options.klauder or [options.ricker]
    acquisition = Acquisition(
        Wavelet(kind, frequencies, options.phase, options.wavelet_length),
        options.dt,
        options.t_max,
        Geometry(options.receiver_on_top, options.free_surface),
        options.polarity,
        options.noise,
        options.seed,
    )
    if wants_segy:
        segy.microseconds(acquisition.dt)
    found = traces(_model(options).model, acquisition)
    amplitude, name = getattr(found, options.response), PARTS[options.response]
    remark(f"{name.capitalize()}; {acquisition.wavelet}; {POLARITIES[acquisition.polarity][1]}.")
    if acquisition.aliased:
        remark(
            f"The trace is aliased: this wavelet needs --dt {0.5 / acquisition.wavelet.highest:.2g} or less."
        )
    if not wants_segy:
        _write(options, {"time": found.times, "amplitude": amplitude})
        return DONE
    if len(amplitude) > segy.MOST_IN_REVISION_1:
        remark(f"{len(amplitude):,} samples need SEG-Y revision 2, which older programs cannot read.")
    writing.write_whole(options.output, segy.as_segy({name: amplitude}, acquisition, options.file.name))
    return DONE


def _model(options: Namespace) -> ModelFile:
    with _reading(options) as content:
        found = read_model(content)
    remark(*found.remarks)
    return found


@contextmanager
def _reading(options: Namespace) -> Iterator[bytes]:
    """Give the input's bytes, and put its name in front of any complaint about them."""
    piped = options.file == _STREAM
    try:
        if piped and sys.stdin is None:
            raise ValueError("it is closed")
        yield sys.stdin.buffer.read(MOST_BYTES + 1) if piped else read_bytes(options.file)
    except ValueError as error:
        raise ValueError(f"{'standard input' if piped else options.file}: {error}") from error


def _suffix(options: Namespace) -> str:
    return options.output.suffix.lower() if options.output else ""


def _check_output(options: Namespace, *also: str) -> None:
    """Refuse, before any work, an output that would mislead or would replace the input."""
    output, suffix = options.output, _suffix(options)
    if suffix in (".xlsx", ".xls", ".las", *_SEGY) and suffix not in also:
        kinds = ", ".join((".csv", ".tsv", ".json", *also))
        raise ValueError(f"{options.command} cannot write {suffix} files; it writes {kinds}")
    if output and output.is_file() and options.file.exists() and output.samefile(options.file):
        raise ValueError(f"{output} is the input file; choose another name for the output")


def _write(options: Namespace, columns: writing.Columns) -> None:
    suffix = _suffix(options)
    separator = "\t" if suffix == ".tsv" else ","
    content = writing.as_json(columns) if suffix == ".json" else writing.as_csv(columns, separator)
    if options.output in (None, _STREAM):
        emit(content)
    else:
        writing.write_whole(options.output, content)
