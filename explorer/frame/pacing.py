"""Gives light updates the right of way over other visitors' heavy work.

Threads share one interpreter, and a light update lets go of it hundreds of times; beside a busy thread it
takes several times as long, and a room falls behind. So a heavy job stands still while one is served.
"""

import asyncio
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")

#: However busy the room is, a heavy job waits at most so many seconds, and then runs for at least so many.
_LONGEST_WAIT, _SHORTEST_RUN = 0.1, 0.01
#: An update's message is written after its callback has returned, within about so many seconds.
_SENDING = 0.003
#: About how many times as long plain Python takes in `giving_way`.
OVERHEAD = 2


class _Road:
    """Whose turn it is."""

    def __init__(self) -> None:
        #: The update that the event loop is serving, if any.
        self.update: object | None = None
        self.clear = threading.Event()

    def release(self, update: object) -> None:
        if self.update is update:
            self.update = None
            self.clear.set()


_ROAD = _Road()


@contextmanager
def right_of_way() -> Iterator[object]:
    """On the event loop, hold heavy jobs back during one update. Yields what stands for that update."""
    _ROAD.clear.clear()
    _ROAD.update = update = object()
    try:
        yield update
    finally:
        asyncio.get_running_loop().call_later(_SENDING, _ROAD.release, update)


def give_way() -> None:
    """In a job, wait for the update that is being served, if there is one."""
    if _ROAD.update is not None:
        _ROAD.clear.wait(_LONGEST_WAIT)


def giving_way(job: Callable[[], T], own: object) -> T:
    """Run `job`, giving way at every call that it makes, except to the update `own`.

    The checks slow the job down, so this is only for a server with several visitors.
    """
    resumed = 0.0

    def check(frame: Any, event: str, argument: Any) -> None:
        nonlocal resumed
        if _ROAD.update is not None and _ROAD.update is not own and time.monotonic() > resumed:
            give_way()
            resumed = time.monotonic() + (0 if _ROAD.update is None else _SHORTEST_RUN)

    sys.setprofile(check)
    try:
        return job()
    finally:
        sys.setprofile(None)
