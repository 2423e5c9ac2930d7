"""Threads for all computing, so that the event loop only ever draws."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from weakref import WeakSet

from panel.io.state import set_curdoc

from explorer.frame.wire import connections, one_message, send_at_once

log = logging.getLogger("echolattice")

# A visitor uses one foreground thread at a time, so a slow scene delays nobody else's.
_FOREGROUND = ThreadPoolExecutor(64, "echolattice")
_BACKGROUND = ThreadPoolExecutor(32, "echolattice-slow")
#: The documents that a browser has finished loading.
LOADED: WeakSet[Any] = WeakSet()
_QUIET = threading.Condition()
_urgent: set[object] = set()


def give_way() -> None:
    """In a background job, wait a moment for anyone's live update to finish first."""
    with _QUIET:
        _QUIET.wait_for(lambda: not _urgent, timeout=0.05)


class Inline:
    """Does each job at once, and lets errors through: for exports and tests, which have no event loop."""

    strict = True

    def start(self, job: Callable[[], Any], then: Callable[[Any], None], *, slow: bool = False) -> None:
        """Run `job`, and hand its result to `then` on the event loop."""
        then(job())

    def later(self, callback: Callable[[], None]) -> None:
        """Run `callback` on the event loop."""
        callback()


class Threaded(Inline):
    """Does jobs in threads, for the Bokeh document of one visitor."""

    strict = False

    def __init__(self, document: Any) -> None:
        self._document = document
        #: What waits for the browser to finish loading the page; None once it has.
        self._early: list[Callable[[], None]] | None = []
        document.on_event("document_ready", self._ready)

    def close(self) -> None:
        """Drop all results from now on: the visitor has left."""
        self._document = None

    def start(self, job: Callable[[], Any], then: Callable[[Any], None], *, slow: bool = False) -> None:
        """Run `job`, and hand its result to `then` on the event loop."""

        def work() -> None:
            try:
                result = job()
                self.later(lambda: then(result))
            except Exception:
                log.exception("a job failed")
            finally:
                with _QUIET:
                    _urgent.discard(job)
                    _QUIET.notify_all()

        if not slow:
            _urgent.add(job)
        (_BACKGROUND if slow else _FOREGROUND).submit(work)

    def later(self, callback: Callable[[], None]) -> None:
        """Run `callback` on the event loop; all that it changes goes to the browser as one message."""
        document = self._document
        if document is None:
            return

        def held() -> None:
            if self._document is None:
                return
            # Panel drops changes made after the browser has fetched the page and before it has drawn it.
            if self._early is not None and connections(document):
                self._early.append(callback)
                return
            with set_curdoc(document), one_message(document):
                callback()

        document.add_next_tick_callback(held)

    def _ready(self, event: Any) -> None:
        if self._document is None:
            return
        LOADED.add(self._document)
        send_at_once(self._document)
        waiting, self._early = self._early or [], None
        for callback in waiting:
            self.later(callback)
