"""Settings of the whole process, for a server that has a room to keep up with."""

import ctypes
import gc
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import panel.io.document
from bokeh.core.has_props import HasProps
from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.property.validation import validate
from bokeh.settings import settings

from explorer.examples import examples
from explorer.frame.workers import LOADED

#: The room is at rest when the last second took less CPU time than this.
_AT_REST = 0.02


def prepare() -> None:
    """Set the process up, before it serves anyone."""
    examples()
    # A slow computation in a thread must hand the interpreter back to the event loop promptly.
    sys.setswitchinterval(0.0005)
    # Bokeh's checks of its own models are a third of the cost of a visit. Pages under test keep them.
    validate(False)
    settings.perform_document_validation.set_value(False)
    for owner, name, quicker in default_shortcuts():
        setattr(owner, name, quicker)
    gc.collect()
    gc.freeze()
    # A full collection walks every visitor's models and stops the room meanwhile, so `Sweeper` times them.
    gc.set_threshold(20_000, 20, 100)
    panel.io.document._garbage_collect = lambda: None  # Panel would start one whenever anyone leaves


def default_shortcuts() -> list[tuple[type, str, Any]]:
    """Return quicker stand-ins for the methods by which Bokeh finds a default, as (class, name, method).

    Their answers depend on a model's class, yet Bokeh works them out for each property of each model. That
    is over a third of the cost of building a page.
    """
    unstable: Any = cache(PropertyDescriptor.has_unstable_default)  # it reads only a class attribute
    overridden: Any = cache(vars(HasProps)["_overridden_defaults"].__func__)
    return [
        (PropertyDescriptor, "has_unstable_default", lambda self, model: unstable(self, type(model))),
        (HasProps, "_overridden_defaults", classmethod(overridden)),
        (HasProps, "themed_values", lambda self: vars(self).get("__themed_values__")),
    ]


class Sweeper:
    """Called every second, it gives the memory of departed visitors back to the system."""

    def __init__(self, sessions: Callable[[], Sequence[Any]]) -> None:
        self._sessions = sessions
        self._seen: set[str] = set()
        self._spent = time.process_time()

    def __call__(self) -> None:
        """Collect while the room is at rest, or once as many have left as remain."""
        sessions = self._sessions()
        present = {session.id for session in sessions}
        # A page never reconnects, so a visitor who has left need not be waited for.
        for session in sessions:
            if session.document in LOADED and not session.connection_count:
                session.request_expiration()
        self._seen |= present
        departed = len(self._seen - present)
        before, self._spent = self._spent, time.process_time()
        if departed and (self._spent - before < _AT_REST or departed >= len(present)):
            self._seen = present
            gc.collect()
            with suppress(AttributeError, OSError, TypeError):  # only glibc has this
                ctypes.CDLL(None).malloc_trim(0)
