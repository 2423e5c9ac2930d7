"""The command line's grammar and help. Nothing here loads numpy, so that help is instant."""

import difflib
import io
import math
import re
import sys
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from pathlib import Path

METHODS = ("robust", "basic", "filtered", "corrected", "coupled")
PARTS = ("full", "primaries", "reflectivity", "multiples")

_MODEL = "JSON or a table with tau and R, or a table with thickness, velocity and density"
_TABLE = "write to FILE (.csv, .tsv or .json) instead of standard output"


def parse(words: list[str]) -> Namespace:
    """Return the options, with `command` set to the name of a function in `commands`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if words and words[0] in _COMMANDS:
        summary, add_arguments = _COMMANDS[words[0]]
        parser = ArgumentParser(f"echolattice {words[0]}", description=summary, allow_abbrev=False)
        add_arguments(parser)
        parser.add_argument("--version", action="version", version=_version(words), help=SUPPRESS)
        return parser.parse_args(words[1:], Namespace(command=words[0]))
    parser = _dashboard(words)
    if words and words[0].isalpha() and not Path(words[0][:200]).exists():
        close = difflib.get_close_matches(words[0], _COMMANDS, 1)
        hint = f"did you mean '{close[0]}'?" if close else f"the commands are {', '.join(_COMMANDS)}"
        parser.error(f"'{words[0]}' is neither a command nor a file; {hint}")
    return parser.parse_args(words, Namespace(command="dashboard"))


def _dashboard(words: list[str]) -> ArgumentParser:
    listing = "\n".join(f"  {name:9}{summary}" for name, (summary, _) in _COMMANDS.items())
    parser = ArgumentParser(
        "echolattice",
        usage="%(prog)s [FILE] [options]\n       %(prog)s {forward,invert,block,trace} ...",
        description="Explore the 1-D acoustic reflection problem. With no command, open the dashboard.",
        epilog=f"commands (each has its own --help):\n{listing}\n\n"
        "Exit status: 0 done, 1 the inversion failed, 2 bad input.",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", type=Path, help="a scene, lesson, model, arrival table or LAS log")
    add("--port", metavar="N", type=_whole(0, 65535), help="the port to listen on")
    add(
        "--address",
        metavar="HOST",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets anyone on the network connect (default: %(default)s)",
    )
    add("--no-browser", action="store_true", help="do not open a browser")
    add("--workers", metavar="N", type=_whole(1, 64), default=1, help="server processes (default: 1)")
    add(
        "--allow-origin",
        metavar="HOST",
        action="extend",
        nargs="+",
        default=[],
        help="other names that visitors reach the server by, as behind a proxy",
    )
    add("--update-on-release", action="store_true", help="redraw when a slider is let go, for busy rooms")
    add("--version", action="version", version=_version(words))
    return parser


def _forward(parser: ArgumentParser) -> None:
    _input(parser, "MODEL", _MODEL)
    parser.add_argument(
        "--t-max", metavar="T", type=_number, help="the record's end (default: the last primary)"
    )
    _geometry(parser)
    _output(parser, _TABLE)


def _invert(parser: ArgumentParser) -> None:
    _input(parser, "DATA", "a table of arrival times and amplitudes, in the paper's sign")
    add = parser.add_argument
    add("--method", choices=METHODS, default="robust", help="(default: %(default)s)")
    add("--t-max", metavar="T", type=_number, help="the record's end (default: the last arrival)")
    add(
        "--time-noise",
        metavar="SD",
        type=_number,
        help="standard deviation of the times (default: exact, then their printed precision)",
    )
    add("--amplitude-noise", metavar="SD", type=_number, help="standard deviation of the amplitudes")
    _output(parser, _TABLE)


def _block(parser: ArgumentParser) -> None:
    _input(parser, "WELL.las", "a LAS well log")
    add = parser.add_argument
    add("--layers", metavar="M", type=int, required=True, help="layers between top medium and half-space")
    add("--min-thickness", metavar="METRES", type=_number, help="(default: a tenth of the mean thickness)")
    add("--top", metavar="METRES", type=_number, help="leave out the log above this depth")
    add("--base", metavar="METRES", type=_number, help="leave out the log below this depth")
    add("--sonic", metavar="CURVE", default="", help="the sonic or velocity curve (default: DT, VP, ...)")
    density = parser.add_mutually_exclusive_group().add_argument
    density("--density", metavar="CURVE", default="", help="the density curve (default: RHOB, DEN, ...)")
    density("--gardner", action="store_true", help="take density from velocity, by Gardner's relation")
    for role, example in (("depth", "m or ft"), ("sonic", "us/ft or m/s"), ("density", "g/cm3 or kg/m3")):
        add(f"--{role}-unit", metavar="UNIT", default="", help=f"overrides the file's, such as {example}")
    _output(parser, _TABLE)


def _trace(parser: ArgumentParser) -> None:
    _input(parser, "MODEL", _MODEL + "; times in seconds")
    wavelet = parser.add_mutually_exclusive_group().add_argument
    wavelet("--ricker", metavar="HZ", type=_number, default=25.0, help="a Ricker wavelet (default: 25 Hz)")
    wavelet("--ormsby", metavar="F1,F2,F3,F4", type=_numbers, help="an Ormsby wavelet with these corners")
    wavelet("--klauder", metavar="F1,F2", type=_numbers, help="a Klauder wavelet for this sweep")
    add = parser.add_argument
    add("--phase", metavar="DEGREES", type=_number, default=0.0, help="rotate the wavelet (default: 0)")
    add("--wavelet-length", metavar="S", type=_number, help="taper slow tails to this whole length")
    add("--dt", metavar="S", type=_number, default=0.001, help="the sample interval (default: %(default)s)")
    add(
        "--t-max",
        metavar="T",
        type=_number,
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
    _geometry(parser)
    add(
        "--noise", metavar="SHARE", type=_number, default=0.0, help="RMS of added noise over the trace's peak"
    )
    add("--seed", metavar="N", type=_whole(0, 2**63), default=0, help="which noise is drawn (default: 0)")
    _output(parser, "write to FILE (.csv, .tsv, .json, or .sgy for SEG-Y) instead of standard output")


_COMMANDS: dict[str, tuple[str, Callable[[ArgumentParser], None]]] = {
    "forward": ("Compute a model's exact arrivals, as CSV: sigma,alpha.", _forward),
    "invert": ("Recover a model from arrivals, as CSV: tau,R,confirmed.", _invert),
    "block": ("Block a well log into layers, as CSV in SI: thickness,velocity,density.", _block),
    "trace": ("Make a synthetic seismogram, as CSV: time,amplitude; or as SEG-Y.", _trace),
}


def _input(parser: ArgumentParser, name: str, meaning: str) -> None:
    parser.add_argument("file", metavar=name, type=Path, help=f"{meaning}; - for standard input")


def _output(parser: ArgumentParser, meaning: str) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help=meaning)


def _geometry(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--receiver-on-top", action="store_true", help="put source and receiver on the top interface")
    add("--free-surface", action="store_true", help="add a free surface at the receiver, with its multiples")


def _version(words: list[str]) -> str:
    if "--version" not in words:
        return ""  # reading the metadata takes longer than all the rest of the parsing
    from importlib.metadata import version

    return f"echolattice {version('echolattice')}"


def _number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a finite number")


def _numbers(text: str) -> list[float]:
    return [_number(part) for part in re.split(r"[,/]|(?<=\d)-", text)]


def _whole(low: int, high: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not (re.fullmatch(r"[0-9]{1,20}", text) and low <= int(text) <= high):
            raise ArgumentTypeError(f"{text!r} is not a whole number from {low} to {high}")
        return int(text)

    return convert
