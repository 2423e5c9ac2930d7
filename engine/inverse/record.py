"""What a method is given: the arrivals, the record's end, the noise levels, and a limit on its work."""

import numpy as np

from engine.core import (
    EPS,
    Data,
    Finder,
    Floats,
    Ints,
    Level,
    cached_property,
    check_number,
    next_level,
    repeated_times,
)

#: A match may be off by this many standard deviations.
GATE = 4.5
#: Amplitudes that agree to this share of their terms' size are equal.
SAME = 1e-9
#: One unit of work is about what it costs to place one lattice node and look it up.
WORK = 16_000_000
#: No level may have more nodes than this, or than four for each arrival: that bounds the memory.
_MOST_IN_LEVEL = 3_000_000
#: The fixed cost of one step, however small.
STEP = 1500


class GaveUpError(Exception):
    """A method cannot go on. The message says why; what it has so far is still returned."""


class Record:
    """The arrivals up to `end`. Work is counted and not timed, so the same data always gives one result."""

    def __init__(
        self, data: Data, t_max: float | None, time_noise: float, amplitude_noise: float, work: int = WORK
    ) -> None:
        self.t_max, self.time_noise, self.amplitude_noise = t_max, time_noise, amplitude_noise
        self.end = (float(data.sigma[-1]) if len(data) else 0.0) if t_max is None else t_max
        #: How far one step of arithmetic can move a time.
        self.rounding = 4 * EPS * self.end
        #: How far an arrival at the record's end can be from `end`.
        self.slack = 64 * self.rounding + 1.5 * GATE * time_noise
        kept = int(data.sigma.searchsorted(self.end + self.slack, side="right"))
        self.sigma, self.alpha, self.cut = data.sigma[:kept], data.alpha[:kept], len(data) - kept
        self.repeated = repeated_times(data)
        self.work = work + 40 * kept
        halves = self.sigma * 0.5
        self._before = Finder(halves[:-1] + halves[1:])

    def __len__(self) -> int:
        return len(self.sigma)

    @cached_property
    def floor(self) -> float:
        """A predicted arrival larger than this must be in the data; a smaller one may have been cut."""
        return float(np.abs(self.alpha).min()) * (1 + 1e-6) + 3 * self.amplitude_noise

    def spend(self, units: float) -> None:
        """Count some work, and give up if it is too much."""
        if units > self.work:
            raise GaveUpError("it reached its work limit")
        self.work -= int(units)

    def nearest(self, times: Floats) -> Ints:
        """Return the arrival nearest to each of `times`."""
        return self._before(times)

    def find(self, times: Floats, window: Floats | float) -> Ints:
        """Return the arrival nearest to each of `times`, or −1 if it is not within `window`."""
        found = self.nearest(times)
        off = self.sigma.take(found)
        off -= times
        found[np.abs(off, out=off) > window] = -1
        return found

    def at_end(self, time: float) -> bool:
        """Tell whether `time` is where the record ends."""
        return abs(time - self.end) <= self.slack

    def window(self, order: int) -> float:
        """Return how far rounding can move the time of a k whose entries add up to `order`.

        A travel time is a difference of two arrival times, and its error is multiplied by kₙ.
        """
        return self.rounding * (order + 2)

    def level(self, above: Level, step: float, top: float, order: int, price: float = 2) -> Level:
        """Return the nodes under `above` for a layer of travel time `step`, at `price` units each."""
        window = self.window(order)
        # Rounding and jitter can carry a node past the end: the further, the more often it rings.
        late = min(window + self.rounding * (self.end - top) / step + 5 * self.slack, step / 2) + self.slack
        span = max(self.end - top + late, float(above.time[0]) + 1.000001 * step + window)
        room = min(int(self.work / price), max(_MOST_IN_LEVEL, 4 * len(self)))
        level = next_level(above, step, span, -1.0 if self.time_noise else window, room)
        if level is None:
            raise GaveUpError(f"a layer of travel time {step:.3g} has too many multiples for its work limit")
        self.spend(STEP + price * len(level.time) + len(above.time) / 4)
        return level


def check_gain(gain: float) -> float:
    """Return a factor on the amplitudes."""
    if (value := check_number("gain", gain)) == 0:
        raise ValueError("gain is 0, but then nothing would be recorded")
    return value


def parents(level: Level) -> Ints:
    """Return each node's parent in the level above; of tied parents, one."""
    if level.members is None or level.starts is None:
        return level.parent
    return level.members[level.starts[:-1]][level.parent]
