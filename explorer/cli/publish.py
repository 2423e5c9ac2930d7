"""`echolattice publish`: a lesson or a scene as one HTML file that needs no server."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from engine.files import decode, kind_of, read_scene, write_whole
from explorer.cli.files import check_output, output_suffix, reading
from explorer.cli.options import number
from explorer.cli.streams import DONE, remark

if TYPE_CHECKING:
    from explorer.publish import Page


def add_arguments(parser: ArgumentParser) -> None:
    """Describe the command's arguments."""
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help="a lesson, a scene, or any file that the dashboard opens")
    add("-o", "--output", metavar="PAGE", type=Path, required=True, help="the HTML file to write")
    add(
        "--slider",
        metavar="NAME",
        help="a scene's live slider, such as tau2, R0 or spurious; or none (default: the last one moved)",
    )
    add("--range", metavar=("LOW", "HIGH"), nargs=2, type=number, help="its ends (default: the dashboard's)")
    add("--title", metavar="TEXT", help="a scene's heading (default: its own, or its page's)")


def run(options: Namespace) -> int:
    """Write the page."""
    _check_page(options)
    with reading(options) as content:
        page = _publish(content, options)
    _write(options.output, page)
    return DONE


def _check_page(options: Namespace) -> None:
    """Refuse an output that cannot be meant, before a minute's work."""
    output = options.output
    if output.is_dir() or output_suffix(options) not in (".html", ".htm"):
        raise ValueError(f"a page's name must end in .html, and {output} is no such file")
    if not output.parent.is_dir():
        raise ValueError(f"cannot write {output}: there is no folder {output.parent}")
    check_output(options)


def _publish(content: bytes, options: Namespace) -> "Page":
    kind = kind_of(content)
    from explorer.derived import Snapshot
    from explorer.publish import Choices, Limits, publish_scene
    from explorer.shell.files import open_file
    from explorer.shell.publishing import DASHBOARD

    outcome = open_file(Snapshot.of(), content, options.file.name)
    values, progress = Snapshot.of(**outcome.changes).values(), _Progress(options.output.name)
    fields = read_scene(decode(content)) if kind == "scene" else {}
    if outcome.remark and kind != "scene":
        remark(outcome.remark)
    title = options.title or str(fields.get("title", ""))
    slider = "" if options.slider == "none" else options.slider
    choices = Choices(slider, options.range and tuple(options.range), title[:200])
    return publish_scene(DASHBOARD, values, choices, Limits(), progress)


def _write(path: Path, page: "Page") -> None:
    write_whole(path, page.content)
    remark(f"Wrote {path}, {len(page.content) / 1e6:.1f} MB.", *page.remarks)


class _Progress:
    """Counts up in place on a terminal, and by a line for each fifth in a log."""

    def __init__(self, name: str) -> None:
        self._name, self._told = name, -1
        self._in_place = sys.stderr is not None and sys.stderr.isatty()

    def __call__(self, share: float) -> None:
        step = 1 if self._in_place else 20
        if (percent := int(100 * share) // step * step) > self._told:
            self._told = percent
            remark(f"{self._name}: {percent}%", end="\r" if self._in_place else "\n")
