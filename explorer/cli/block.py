"""`echolattice block`: a well log as a few layers."""

from argparse import ArgumentParser, Namespace

from engine.earth import block
from engine.files import earth_columns
from explorer.cli.files import check_output, reading, write_table
from explorer.cli.logs import add_log_choices, log_choices, log_in
from explorer.cli.options import TABLE_HELP, add_input, add_output, number
from explorer.cli.streams import DONE, remark


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add_input(parser, "WELL", "a well log: LAS, or a table with depth, sonic or velocity, and density")
    add = parser.add_argument
    add("--layers", metavar="M", type=int, required=True, help="layers between top medium and half-space")
    add("--min-thickness", metavar="METRES", type=number, help="(default: a tenth of the mean thickness)")
    add_output(parser, TABLE_HELP)
    add_log_choices(parser)


def run(options: Namespace) -> int:
    """Write the earth table of a blocked log."""
    check_output(options)
    choices = log_choices(options)
    with reading(options) as content:
        log = log_in(content, choices)
    blocks = block(log, options.layers, options.min_thickness)
    remark(
        f"The blocks are at least {blocks.least_thickness:.3g} m thick and explain {blocks.explained:.0%} of "
        "the variance of log impedance. The receiver is at the top of the log."
    )
    write_table(options, earth_columns(blocks.earth))
    return DONE
