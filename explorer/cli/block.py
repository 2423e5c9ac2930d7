"""`echolattice block`: a well log as a few layers."""

from argparse import ArgumentParser, Namespace

from engine.earth import block
from engine.files import (
    Choices,
    NoDensityError,
    clean_log,
    earth_columns,
    read_las,
)
from explorer.cli.files import check_output, reading, write_table
from explorer.cli.options import (
    TABLE_HELP,
    add_input,
    add_output,
    number,
)
from explorer.cli.streams import DONE, remark


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add_input(parser, "WELL.las", "a LAS well log")
    add = parser.add_argument
    add("--layers", metavar="M", type=int, required=True, help="layers between top medium and half-space")
    add("--min-thickness", metavar="METRES", type=number, help="(default: a tenth of the mean thickness)")
    add("--top", metavar="METRES", type=number, help="leave out the log above this depth")
    add("--base", metavar="METRES", type=number, help="leave out the log below this depth")
    add("--sonic", metavar="CURVE", default="", help="the sonic or velocity curve (default: DT, VP, ...)")
    density = parser.add_mutually_exclusive_group().add_argument
    density("--density", metavar="CURVE", default="", help="the density curve (default: RHOB, DEN, ...)")
    density("--gardner", action="store_true", help="take density from velocity, by Gardner's relation")
    for role, example in (("depth", "m or ft"), ("sonic", "us/ft or m/s"), ("density", "g/cm3 or kg/m3")):
        add(f"--{role}-unit", metavar="UNIT", default="", help=f"overrides the file's, such as {example}")
    add_output(parser, TABLE_HELP)


def run(options: Namespace) -> int:
    """Write the earth table of a blocked log."""
    check_output(options)
    choices = Choices(**{name: getattr(options, name) for name in Choices.__dataclass_fields__})
    with reading(options) as content:
        try:
            log, remarks = clean_log(read_las(content), choices)
        except NoDensityError as error:
            raise ValueError(
                f"{error}. Name a density curve with --density, or estimate density from velocity with "
                "--gardner (Gardner's relation)"
            ) from error
    remark(*remarks)
    blocks = block(log, options.layers, options.min_thickness)
    remark(
        f"The blocks are at least {blocks.least_thickness:.3g} m thick and explain {blocks.explained:.0%} of "
        "the variance of log impedance. The receiver is at the top of the log."
    )
    write_table(options, earth_columns(blocks.earth))
    return DONE
