"""The part of the scene that says what is on screen, and how."""

from typing import Any

import param

from engine.cells import Window
from explorer.scene import earth, explore, genericity, invert
from explorer.scene.checks import flag, many, number, record, text
from explorer.scene.fields import Boolean, Integer, Role, Selector, String, Tuple

#: Every page's title. A page's name is its tab's, then for all but the tab's first page "/" and its own.
PAGES = {**explore.PAGES, **genericity.PAGES, **invert.PAGES, **earth.PAGES}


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

    page = Selector("explore", PAGES, role=Role.VIEW, doc="The page on screen.")
    zoom = Tuple(
        (),
        many(record(text(40), _window), most=100),
        role=Role.VIEW,
        doc="(picture, window) for each picture that is zoomed.",
    )
    in_use = Tuple(
        ("tau1",),
        many(text(40), most=50),
        role=Role.VIEW,
        doc='The sliders that stay out in present mode, such as "tau1" and "R0".',
    )
    pictures = Tuple(
        (),
        many(record(text(40), text(40)), most=100),
        role=Role.VIEW,
        doc="(page, area) of the one or two pictures that present mode shows of a page, if they were chosen.",
    )
    theme = Selector("light", ["light", "dark"], role=Role.VISITOR, doc="The colours of the page.")
    present = Boolean(False, role=Role.VISITOR, doc="Whether the page is set for a projector.")
    on_release = Boolean(False, role=Role.VISITOR, doc="Whether pictures wait until a slider is let go.")
    dragging = Boolean(
        False, role=Role.LIVE, doc="Whether a drag or an animation is under way. Undo skips its steps."
    )
    continuous = Boolean(
        False,
        role=Role.LIVE,
        doc="Whether the last change came from a slider or a drag, so that axes keep their place.",
    )
    grabbed = String("", role=Role.LIVE, doc='What is being dragged in a picture, as "picture.handle".')
    held_tau = Tuple(None, many(number()), role=Role.LIVE, doc="τ as it was when the drag began.")
    undoable = Tuple(
        (False, False),
        record(flag, flag),
        role=Role.LIVE,
        doc="Whether a step can be undone, and whether one can be redone.",
    )
    columns = Integer(
        700, (100, 50_000), role=Role.LIVE, doc="How many pixel columns a wide picture has to fill."
    )
    left_out = Tuple(
        (),
        many(record(text(40), text(40)), 0, 20),
        doc="The field and fingerprint of each file that a link could not hold, until it is opened again.",
    )
