"""Background jobs that several views show, or several visitors: one does the work, and the others watch."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from explorer.derived import Progress

#: In seconds.
_WATCH_EVERY = 0.03


@dataclass(eq=False)
class _Job:
    working: threading.Lock = field(default_factory=threading.Lock)
    share: float = 0.0
    so_far: Any = None
    result: Any = None


class SharedJobs:
    """The latest `kept` jobs, by a key that holds all their input."""

    def __init__(self, kept: int) -> None:
        self._jobs: OrderedDict[Hashable, _Job] = OrderedDict()
        self._kept, self._lock = kept, threading.Lock()

    def so_far(self, key: Hashable) -> Any:
        """Return what a job last reported, or None."""
        return self._job(key).so_far

    def finished(self, key: Hashable) -> Any:
        """Return a job's result, or None."""
        return self._job(key).result

    def result(self, key: Hashable, work: Callable[[Progress], Any], progress: Progress) -> Any:
        """Return `work(progress)`. If whoever is doing it is cancelled, one who watches starts it again."""
        job = self._job(key)

        def note(share: float, so_far: Any = None) -> None:
            job.share, job.so_far = share, job.so_far if so_far is None else so_far
            progress(job.share, job.so_far)

        while not job.working.acquire(timeout=_WATCH_EVERY):
            progress(job.share, job.so_far)
        try:
            if job.result is None:
                progress(0.0, None)  # a watcher may be as outdated as the one who gave up
                job.result = work(note)
            return job.result
        finally:
            job.working.release()

    def _job(self, key: Hashable) -> _Job:
        with self._lock:
            job = self._jobs.setdefault(key, _Job())
            self._jobs.move_to_end(key)
            idle = [other for other, each in self._jobs.items() if not each.working.locked()]
            for other in idle[: -self._kept]:
                del self._jobs[other]
            return job
