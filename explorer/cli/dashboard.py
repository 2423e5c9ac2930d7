"""`echolattice` with no command: the dashboard."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from explorer.cli.options import (
    whole,
)
from explorer.cli.streams import DONE

_SUFFIXES = {".csv", ".json", ".las", ".segy", ".sgy", ".tsv", ".txt", ".xlsx"}


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        nargs="?",
        type=Path,
        help="a scene, lesson, model, arrival table, trace or well log",
    )
    add("--port", metavar="N", type=whole(0, 65535), help="the port to listen on")
    add(
        "--address",
        metavar="HOST",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets anyone on the network connect (default: %(default)s)",
    )
    add("--no-browser", action="store_true", help="do not open a browser")
    add("--workers", metavar="N", type=whole(1, 64), default=1, help="server processes (default: 1)")
    add(
        "--allow-origin",
        metavar="HOST",
        action="extend",
        nargs="+",
        default=[],
        help="other names that visitors reach the server by, as behind a proxy",
    )
    add("--update-on-release", action="store_true", help="redraw when a slider is let go, for busy rooms")


def _is_file(word: str) -> bool:
    looks_like_one = "://" not in word and ("/" in word or Path(word).suffix.lower() in _SUFFIXES)
    return looks_like_one or os.path.isfile(word)


def run(options: Namespace) -> int:
    """Serve the dashboard until it is stopped."""
    from explorer.server import serve

    file, origins = options.file, options.allow_origin
    # `--allow-origin` takes several names, so a file that follows it lands among them.
    if file is None and (named := [origin for origin in origins[1:] if _is_file(origin)]):
        file, origins = Path(named[-1]), [origin for origin in origins if origin != named[-1]]
    serve(
        file,
        port=options.port,
        address=options.address,
        open_browser=not options.no_browser,
        workers=options.workers,
        origins=origins,
        on_release=options.update_on_release,
    )
    return DONE
