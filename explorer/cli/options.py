"""Options and types of value that several commands share."""

import math
import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from pathlib import Path

MODEL_HELP = "JSON or a table with tau and R, or a table with thickness, velocity and density"
TABLE_HELP = "write to FILE (.csv, .tsv or .json) instead of standard output"


def add_input(parser: ArgumentParser, name: str, meaning: str) -> None:
    """Add the input file."""
    parser.add_argument("file", metavar=name, type=Path, help=f"{meaning}; - for standard input")


def add_output(parser: ArgumentParser, meaning: str) -> None:
    """Add the output file."""
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help=meaning)


def add_geometry(parser: ArgumentParser) -> None:
    """Add the flags for the receiver and the free surface."""
    add = parser.add_argument
    add("--receiver-on-top", action="store_true", help="put source and receiver on the top interface")
    add("--free-surface", action="store_true", help="add a free surface at the receiver, with its multiples")


def number(text: str) -> float:
    """Read a finite number."""
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a finite number")


def numbers(text: str) -> list[float]:
    """Read numbers between commas, slashes or hyphens."""
    return [number(part) for part in re.split(r"[,/]|(?<=\d)-", text)]


def whole(low: int, high: int) -> Callable[[str], int]:
    """Return a reader of whole numbers from `low` to `high`."""

    def convert(text: str) -> int:
        if not (re.fullmatch(r"[0-9]{1,20}", text) and low <= int(text) <= high):
            raise ArgumentTypeError(f"{text!r} is not a whole number from {low} to {high}")
        return int(text)

    return convert
