"""`echolattice trace`: a synthetic seismogram."""

from argparse import ArgumentParser, Namespace

from engine.earth import PARTS, POLARITIES, Acquisition, Geometry, Wavelet, traces
from engine.files import (
    MOST_IN_REVISION_1,
    as_segy,
    microseconds,
    write_whole,
)
from explorer.cli.files import SEGY_SUFFIXES, check_output, input_model, output_suffix, write_table
from explorer.cli.options import (
    MODEL_HELP,
    add_geometry,
    add_input,
    add_output,
    number,
    numbers,
    whole,
)
from explorer.cli.streams import DONE, remark


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add_input(parser, "MODEL", MODEL_HELP + "; times in seconds")
    wavelet = parser.add_mutually_exclusive_group().add_argument
    wavelet("--ricker", metavar="HZ", type=number, default=25.0, help="a Ricker wavelet (default: 25 Hz)")
    wavelet("--ormsby", metavar="F1,F2,F3,F4", type=numbers, help="an Ormsby wavelet with these corners")
    wavelet("--klauder", metavar="F1,F2", type=numbers, help="a Klauder wavelet for this sweep")
    add = parser.add_argument
    add("--phase", metavar="DEGREES", type=number, default=0.0, help="rotate the wavelet (default: 0)")
    add("--wavelet-length", metavar="S", type=number, help="taper slow tails to this whole length")
    add("--dt", metavar="S", type=number, default=0.001, help="the sample interval (default: %(default)s)")
    add(
        "--t-max",
        metavar="T",
        type=number,
        help="the trace's end (default: after the last primary's wavelet)",
    )
    add(
        "--polarity",
        type=str.lower,
        choices=("paper", "seg"),
        default="paper",
        help="paper: particle velocity; seg: SEG normal, an impedance increase is a peak (default: paper)",
    )
    add(
        "--response",
        choices=PARTS,
        default="full",
        help="with every multiple; primaries with transmission loss; plain reflectivity; or multiples alone "
        "(default: full)",
    )
    add_geometry(parser)
    add("--noise", metavar="SHARE", type=number, default=0.0, help="RMS of added noise over the trace's peak")
    add("--seed", metavar="N", type=whole(0, 2**63), default=0, help="which noise is drawn (default: 0)")
    add_output(parser, "write to FILE (.csv, .tsv, .json, or .sgy for SEG-Y) instead of standard output")


def run(options: Namespace) -> int:
    """Write a synthetic seismogram."""
    wants_segy = output_suffix(options) in SEGY_SUFFIXES
    check_output(options, *SEGY_SUFFIXES)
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
        microseconds(acquisition.dt)
    found = traces(input_model(options).model, acquisition)
    amplitude, name = getattr(found, options.response), PARTS[options.response]
    remark(f"{name.capitalize()}; {acquisition.wavelet}; {POLARITIES[acquisition.polarity][1]}.")
    if acquisition.aliased:
        remark(
            f"The trace is aliased: this wavelet needs --dt {0.5 / acquisition.wavelet.highest:.2g} or less."
        )
    if not wants_segy:
        write_table(options, {"time": found.times, "amplitude": amplitude})
        return DONE
    if len(amplitude) > MOST_IN_REVISION_1:
        remark(f"{len(amplitude):,} samples need SEG-Y revision 2, which older programs cannot read.")
    write_whole(options.output, as_segy({name: amplitude}, acquisition, options.file.name))
    return DONE
