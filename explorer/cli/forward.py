"""`echolattice forward`: a model's exact arrivals."""

from argparse import ArgumentParser, Namespace

from engine import forward
from engine.files import (
    data_columns,
)
from explorer.cli.files import check_output, input_model, write_table
from explorer.cli.options import (
    TABLE_HELP,
    add_geometry,
    add_model,
    add_output,
    number,
)
from explorer.cli.streams import DONE


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add_model(parser)
    parser.add_argument(
        "--t-max", metavar="T", type=number, help="the record's end (default: the last primary)"
    )
    add_geometry(parser)
    add_output(parser, TABLE_HELP)


def run(options: Namespace) -> int:
    """Write a model's arrivals."""
    check_output(options)
    geometry = {"free_surface": options.free_surface, "receiver_on_top": options.receiver_on_top}
    write_table(options, data_columns(forward(input_model(options).model, options.t_max, **geometry)))
    return DONE
