"""The part of the scene that says what is on screen, and how."""

from typing import Any

import param

from explorer.scene import earth, explore, genericity, invert
from explorer.scene.fields import Field, Role, choice, flag, integer, many, number, optional, record, text

#: Every page's title. A page's name is its tab's, then for all but the tab's first page "/" and its own.
PAGES = {**explore.PAGES, **genericity.PAGES, **invert.PAGES, **earth.PAGES}

Window = tuple[float, float, float, float]


def _window(name: str, value: Any) -> Any:
    window = many(number(-1e150, 1e150), 4, 4)(name, value)
    if not (window[0] < window[1] and window[2] < window[3]):
        raise ValueError(f"{name} must be x low, x high, y low, y high, with each low under its high")
    return window


def with_zoom(zoom: tuple[tuple[str, Window], ...], key: str, window: Window | None) -> dict[str, Any]:
    """Return the change that zooms the picture `key` to `window`, or back out if that is None."""
    others = tuple(entry for entry in zoom if entry[0] != key)
    return {"zoom": others if window is None else (*others, (key, window))}


class DisplayPart(param.Parameterized):
    """The page, the zooms and the look."""

    page = Field("explore", choice(PAGES), Role.VIEW)
    #: (picture, window) for each picture that is zoomed.
    zoom = Field((), many(record(text(40), _window), most=100), Role.VIEW)
    #: The sliders that stay out in present mode, such as "tau1" and "R0".
    in_use = Field(("tau1",), many(text(8), most=50), Role.VIEW)
    theme = Field("light", choice(["light", "dark"]), Role.VISITOR)
    present = Field(False, flag, Role.VISITOR)
    on_release = Field(False, flag, Role.VISITOR)
    #: A drag or an animation is under way: axes hold still, and nothing is recorded for undo.
    dragging = Field(False, flag, Role.LIVE)
    #: τ as it was when the drag began.
    held_tau = Field(None, optional(many(number())), Role.LIVE)
    #: Whether a step can be undone, and whether one can be redone.
    undoable = Field((False, False), record(flag, flag), Role.LIVE)
    #: How many pixel columns a wide picture has to fill.
    columns = Field(700, integer(100, 50_000), Role.LIVE)
