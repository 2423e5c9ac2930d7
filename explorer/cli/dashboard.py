"""`echolattice` with no command: the dashboard."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from explorer.cli.options import (
    whole,
)
from explorer.cli.streams import DONE


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", type=Path, help="a scene, lesson, model, arrival table or LAS log")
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


def run(options: Namespace) -> int:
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
