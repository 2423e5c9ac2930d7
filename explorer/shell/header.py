"""The header's menus, the address bar, and files that are opened."""

import base64
from collections.abc import Sequence
from functools import cache
from typing import Any

from engine.files import MOST_BYTES, check_size, shown
from explorer.derived import Snapshot
from explorer.examples import Example, examples
from explorer.frame.actions import Action, Outcome
from explorer.frame.items import Button, Item, Menu, Note, Switch
from explorer.frame.view import View
from explorer.invert.hiding import hide_switch
from explorer.lessons import current_step, step_scene
from explorer.scene.checks import text
from explorer.scene.lesson import LESSONS, lesson_of
from explorer.scene.publishing import Order
from explorer.scripts import script
from explorer.shell import files
from explorer.shell.about import ABOUT
from explorer.shell.documents import save_scene
from explorer.shell.export import export_page
from explorer.shell.link import link
from explorer.shell.sharing import share

_TOO_LARGE = "This scene is too large for a link, because of its opened file."
_LESSON_TITLES = {name: f"{n}. {lesson_of(name).title}" for n, name in enumerate(LESSONS, start=1)}


def look(s: Snapshot) -> dict[str, Any]:
    """Return what the page's styles and scripts know of the lesson."""
    step = current_step(s)
    point = step.words.get("point", "") if step else ""
    return {"lesson": step is not None, "point": point, "step": step.title if step else ""}


class Header(View):
    """Examples, lessons, files, undo, the link, exports and the look."""

    style = "bar"

    def __init__(self, room: str = "") -> None:
        super().__init__()
        too_large = "the file is larger than the limit of 50 MB"
        self.state.update(mostBytes=MOST_BYTES, tooLarge=too_large)
        self._upload = bytearray()
        #: The server's address on its network, if it listens there.
        self._room = room

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the menus and buttons."""
        undo, redo = s.undoable
        whole = s.dragging or link(s).whole
        return _menus(
            undo=undo, redo=redo, dark=s.theme == "dark", present=s.present, whole=whole, hidden=s.hide_earth
        )

    def compute(self, s: Snapshot) -> tuple[dict[str, Any], Any]:
        """Return the look, and the link unless a drag is still going on."""
        return look(s), None if s.dragging else link(s)

    def draw(self, shown: tuple[dict[str, Any], Any]) -> None:
        """Hand both to the page."""
        self.state["look"], latest = shown
        if latest is not None:
            self.state.update(query=f"?scene={latest.text}", whole=latest.whole)

    def gesture(self, message: dict[str, Any]) -> Action:
        """Return the action for a message; a file comes as several."""
        if message["key"] == "@upload":
            return lambda s: self._receive_piece(s, **message["value"])
        if message["key"] == "@share":
            return lambda s: share(s, text(2000)("the address", message["value"]), self._room)
        return super().gesture(message)

    def _receive_piece(self, s: Snapshot, name: str, start: int, last: bool, **piece: str) -> Outcome:
        # Taken out first, so that a refusal leaves nothing behind.
        content, self._upload = self._upload[:0] if start == 0 else self._upload, bytearray()
        try:
            if start != len(content):
                raise ValueError("a piece of it did not arrive")
            content += base64.b64decode(piece["base64"])
            check_size(len(content))
            if last:
                return files.open_file(s, bytes(content), name)
        except ValueError as error:
            raise ValueError(f"{shown(name, 80)} was not opened: {error}") from error
        self._upload = content
        return Outcome()


@cache
def _menus(*, undo: bool, redo: bool, dark: bool, present: bool, whole: bool, hidden: bool) -> Sequence[Item]:
    return [
        Menu(
            "Example",
            [Button(e.title, _load(e), name=f"example-{name}") for name, e in examples().items()],
        ),
        Menu(
            "Lesson",
            [Button(t, _begin(name), name=f"lesson-{name}") for name, t in _LESSON_TITLES.items()],
        ),
        Menu(
            "File",
            [
                Button("Open…", browser="open"),
                Note("A scene, lesson, model, arrival table, trace or well log, up to 50 MB."),
                Button("Save scene (JSON)", save_scene),
                *(() if hidden else files.save_items()),
            ],
            style="leftward",
        ),
        Button(
            "Undo",
            lambda s: Outcome(travel=-1),
            keys=("Ctrl+Z",),
            disabled=not undo,
            hint="Undo (Ctrl+Z)",
            style="undo",
        ),
        Button(
            "Redo",
            lambda s: Outcome(travel=1),
            keys=("Ctrl+Y", "Ctrl+Shift+Z"),
            disabled=not redo,
            hint="Redo (Ctrl+Y)",
            style="redo",
        ),
        _link_item(whole=whole),
        Menu(
            "Export",
            [
                Button(
                    "Publish a live page…", lambda s: {"publishing": s.publishing or Order()}, disabled=hidden
                ),
                Button("This tab as one HTML file", export_page),
                Button("Copy as Python", _copy_script, disabled=hidden),
                Button(
                    "Save as Python",
                    lambda s: Outcome(download=("scene.py", script(s).encode())),
                    disabled=hidden,
                ),
                Note("For SVG and PNG, use the ⋯ menu of a picture."),
            ],
            style="leftward",
        ),
        Menu(
            "View",
            [
                Switch("theme", "Dark theme", value=dark, change=_darken),
                Switch("on_release", "Update on release only (for a busy room)"),
                hide_switch(),
            ],
            style="leftward",
        ),
        Button("Present", lambda s: {"present": not s.present}, style="main" if present else "present"),
        ABOUT,
    ]


def _link_item(*, whole: bool) -> Item:
    if whole:
        return Button("Link", browser="link", hint="Copy a link to this scene, and show it as a QR code")
    offer = Button("Save the scene instead", save_scene)
    return Menu("Too large for a link", [Note(_TOO_LARGE), offer], hint=_TOO_LARGE, style="leftward warn")


def _load(example: Example) -> Action:
    return lambda s: Outcome({**example.changes, "ghost": s.ghost, "pictures": s.pictures}, example.about)


def _begin(name: str) -> Action:
    return lambda s: step_scene(name, 0)


def _darken(s: Snapshot, dark: bool) -> dict[str, str]:
    return {"theme": "dark" if dark else "light"}


def _copy_script(s: Snapshot) -> Outcome:
    return Outcome(remark="Copied a Python script that reproduces this page's numbers.", clipboard=script(s))
