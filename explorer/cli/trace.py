"""`echolattice trace`: a synthetic seismogram."""

from argparse import ArgumentParser, Namespace

from engine.earth import PARTS, POLARITIES, Acquisition, Geometry, traces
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
    add_polarity,
    add_wavelet,
    chosen_wavelet,
    number,
    whole,
)
from explorer.cli.streams import DONE, remark


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add_input(parser, "MODEL", MODEL_HELP + "; times in seconds")
    add_wavelet(parser)
    add = parser.add_argument
    add("--dt", metavar="S", type=number, default=0.001, help="the sample interval (default: %(default)s)")
    add(
        "--t-max",
        metavar="T",
        type=number,
        help="the trace's end (default: after the last primary's wavelet)",
    )
    add_polarity(parser)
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
    acquisition = Acquisition(
        chosen_wavelet(options),
        options.dt,
        options.t_max,
        Geometry(options.receiver_on_top, options.free_surface),
        options.polarity or "paper",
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
