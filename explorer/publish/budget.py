"""The time and the room that are left for frames."""

import math
import time
from collections.abc import Callable, Sequence


class Budget:
    """So many seconds from now, and so many bytes. What a share of it spends, it spends too."""

    def __init__(self, seconds: float, size: float, whole: "Budget | None" = None) -> None:
        self._deadline, self.size, self._whole = time.monotonic() + seconds, size, whole

    @property
    def seconds(self) -> float:
        """The time that is left."""
        return self._deadline - time.monotonic()

    def share(self, share: float) -> "Budget":
        """Return a share of what is left."""
        return Budget(share * self.seconds, share * self.size, self)

    def spend(self, size: int) -> None:
        """Take bytes away."""
        self.size -= size
        if self._whole:
            self._whole.spend(size)

    def work_through(self, values: Sequence[float], record: Callable[[float], int]) -> None:
        """Record all `values`, or as many as there is time and room for, evenly spaced.

        `record` returns the bytes that it took.
        """
        place, seconds, size = -1, 0.0, 0.0
        while (left := len(values) - 1 - place) and self.seconds > seconds and self.size > size:
            affordable = min(left, self.seconds / max(seconds, 1e-9), self.size / max(size, 1e-9))
            place += math.floor(left / math.floor(affordable) + 0.5)
            begun = time.monotonic()
            self.spend(took := record(values[place]))
            # The cost changes along a slider, so the latest frames count most.
            weight = 0.5 if seconds else 1.0
            seconds += weight * (time.monotonic() - begun - seconds)
            size += weight * (took - size)
