"""`echolattice forward`: a model's exact arrivals."""

from argparse import ArgumentParser, Namespace

from engine.earth import Geometry, record
from engine.files import (
    data_columns,
)
from explorer.cli.files import check_output, input_model, write_table
from explorer.cli.options import (
    MODEL_HELP,
    TABLE_HELP,
    add_geometry,
    add_input,
    add_output,
    number,
)
from explorer.cli.streams import DONE


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add_input(parser, "MODEL", MODEL_HELP)
    parser.add_argument(
        "--t-max", metavar="T", type=number, help="the record's end (default: the last primary)"
    )
    add_geometry(parser)
    add_output(parser, TABLE_HELP)


def run(options: Namespace) -> int:
    """Write a model's arrivals."""
    check_output(options)
    geometry = Geometry(options.receiver_on_top, options.free_surface)
    write_table(options, data_columns(record(input_model(options).model, geometry, options.t_max)))
    return DONE
