"""Threads for all computing, so that the event loop only ever draws."""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from enum import Enum
from typing import Any
from weakref import WeakSet

from panel.io.state import set_curdoc

from explorer.frame.pacing import OVERHEAD, giving_way, right_of_way
from explorer.frame.wire import connections, one_message, send_at_once

log = logging.getLogger("echolattice")

# A visitor uses one foreground thread at a time, so a slow scene delays nobody else's.
_FOREGROUND = ThreadPoolExecutor(64, "echolattice")
_BACKGROUND = ThreadPoolExecutor(32, "echolattice-slow")
#: A job of up to so many seconds of CPU time is light, and the event loop waits at most so many for one.
_LIGHT, _PATIENCE = 0.03, 0.05
#: The documents that a browser has finished loading, until their visitors leave.
LOADED: WeakSet[Any] = WeakSet()


class Cost(Enum):
    """What is known of a job beforehand."""

    AS_BEFORE = "about that of the visitor's last jobs"
    UNKNOWN = "anything"
    SLOW = "so high that it runs beside the visitor's other jobs"


class Inline:
    """Does each job at once, and lets errors through: for exports and tests, which have no event loop."""

    strict = True

    def start(self, job: Callable[[], Any], then: Callable[[Any], None], cost: Cost) -> None:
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

    The event loop waits a moment for a job that may be light. Light updates are so served one after
    another; side by side they would only pass the interpreter back and forth, and all finish late.
    """

    strict = False

    def __init__(self, document: Any) -> None:
        self._document, self._loop = document, asyncio.get_running_loop()
        #: What waits for the browser to finish loading the page; None once it has.
        self._early: list[Callable[[], None]] | None = []
        #: The CPU time of the dearest recent job.
        self._spent = 0.0
        #: This visitor's latest update, and until when it may wait for a job.
        self._update: object = None
        self._deadline = 0.0
        document.on_event("document_ready", self._ready)

    def close(self) -> None:
        """Drop all results from now on: the visitor has left."""
        LOADED.discard(self._document)
        self._document = None

    def start(self, job: Callable[[], Any], then: Callable[[Any], None], cost: Cost) -> None:
        """Run `job`, and hand its result to `then` on the event loop."""
        heavy, update = cost is Cost.SLOW or self._spent > _LIGHT, self._update
        polite = len(LOADED) > 1 and (heavy or cost is Cost.UNKNOWN)

        def work() -> Any:
            begun = time.thread_time()
            result = giving_way(job, update) if polite else job()
            if cost is not Cost.SLOW:
                spent = (time.thread_time() - begun) / (OVERHEAD if polite else 1)
                self._spent = max(spent, min(self._spent, 4 * _LIGHT) / 2)
            return result

        future = (_BACKGROUND if cost is Cost.SLOW else _FOREGROUND).submit(work)
        patience = 0.0 if heavy else self._deadline - time.monotonic()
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
            with right_of_way() as self._update, set_curdoc(document), one_message(document):
                callback()
        finally:
            self._deadline = 0.0

    def later(self, callback: Callable[[], None]) -> None:
        """Run `callback` on the event loop, from any thread."""

        def schedule() -> None:
            if self._document is not None:
                self._document.add_next_tick_callback(lambda: self.now(callback))

        # Bokeh allows this from a thread, but can lose the callback if the loop is at work on the document.
        with suppress(RuntimeError):  # the server has stopped
            self._loop.call_soon_threadsafe(schedule)

    def _ready(self, event: Any) -> None:
        if self._document is None:
            return
        LOADED.add(self._document)
        send_at_once(self._document)
        waiting, self._early = self._early or [], None
        for callback in waiting:
            self.later(callback)
