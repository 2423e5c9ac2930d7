"""Threads for all computing, so that the event loop only ever draws."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any
from weakref import WeakSet

from panel.io.state import set_curdoc

from explorer.frame.wire import connections, one_message, send_at_once

log = logging.getLogger("echolattice")

# A visitor uses one foreground thread at a time, so a slow scene delays nobody else's.
_FOREGROUND = ThreadPoolExecutor(64, "echolattice")
_BACKGROUND = ThreadPoolExecutor(32, "echolattice-slow")
#: A job of up to so many seconds is worth waiting for, and the wait ends after so many.
_SHORT, _PATIENCE = 0.025, 0.05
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

    def now(self, callback: Callable[[], None]) -> None:
        """Run `callback`, from the event loop."""
        callback()

    def later(self, callback: Callable[[], None]) -> None:
        """Run `callback` on the event loop, from any thread."""
        callback()


class Threaded(Inline):
    """Does jobs in threads, for the Bokeh document of one visitor.

    The event loop waits a moment for a job that should be short. Light updates are so served one after
    another; side by side they would only pass the interpreter back and forth, and all finish late.
    """

    strict = False

    def __init__(self, document: Any) -> None:
        self._document = document
        #: What waits for the browser to finish loading the page; None once it has.
        self._early: list[Callable[[], None]] | None = []
        #: The CPU time of this visitor's dearest recent job, and until when the event loop may wait for one.
        self._cost, self._deadline = 0.0, 0.0
        document.on_event("document_ready", self._ready)

    def close(self) -> None:
        """Drop all results from now on: the visitor has left."""
        self._document = None

    def start(self, job: Callable[[], Any], then: Callable[[Any], None], *, slow: bool = False) -> None:
        """Run `job`, and hand its result to `then` on the event loop."""
        patience = 0.0 if slow or self._cost > _SHORT else self._deadline - time.monotonic()
        future = _BACKGROUND.submit(job) if slow else _FOREGROUND.submit(self._urgently, job)
        if patience > 0 and wait([future], patience).done:
            then(future.result())
        else:
            future.add_done_callback(lambda done: self.later(lambda: then(done.result())))

    def now(self, callback: Callable[[], None]) -> None:
        """Run `callback` under the document's lock; what it changes goes to the browser as one message."""
        document = self._document
        if document is None:
            return
        # Panel drops changes made after the browser has fetched the page and before it has drawn it.
        if self._early is not None and connections(document):
            self._early.append(callback)
            return
        self._deadline = time.monotonic() + _PATIENCE
        try:
            with set_curdoc(document), one_message(document):
                callback()
        finally:
            self._deadline = 0.0

    def later(self, callback: Callable[[], None]) -> None:
        """Run `callback` on the event loop, from any thread."""
        if (document := self._document) is not None:
            document.add_next_tick_callback(lambda: self.now(callback))

    def _urgently(self, job: Callable[[], Any]) -> Any:
        _urgent.add(job)
        start = time.thread_time()
        try:
            return job()
        finally:
            self._cost = max(time.thread_time() - start, self._cost / 2)
            with _QUIET:
                _urgent.discard(job)
                _QUIET.notify_all()

    def _ready(self, event: Any) -> None:
        if self._document is None:
            return
        LOADED.add(self._document)
        send_at_once(self._document)
        waiting, self._early = self._early or [], None
        for callback in waiting:
            self.later(callback)
