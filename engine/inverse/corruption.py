"""Seeded corruptions of data, which combine."""

from dataclasses import dataclass

import numpy as np

from engine.core import Data, Floats, Ints, Model, check_number, check_t_max, forward

#: Entries of `Corrupted.source` for arrivals that the model did not make.
SPURIOUS = -1
_MOST_SPURIOUS = 10_000_000


@dataclass(frozen=True)
class Corruption:
    """What is done to the data, in this order. Each kind has its own random numbers, drawn from `seed`.

    >>> len(Corruption(spurious=12, seed=1).record(Model([1, 1, 1], [0.5, -0.25, 0.125])))
    15
    """

    seed: int = 0
    #: The share of the multiples that is removed at random; with `remove_primaries`, of all arrivals.
    remove_share: float = 0.0
    remove_primaries: bool = False
    #: Arrivals added between the first and the last, with amplitudes uniform in ±`spurious_size`.
    spurious: int = 0
    spurious_size: float = 0.2
    #: Ground roll: sine_size·sin(2π·sine_frequency·t), in a window given as shares of the record.
    sine_size: float = 0.0
    sine_frequency: float = 1.3
    sine_window: tuple[float, float] = (0.25, 0.55)
    #: Standard deviations.
    amplitude_noise: float = 0.0
    time_jitter: float = 0.0
    #: Arrivals smaller than this are removed, primaries too.
    threshold: float = 0.0
    #: By hand: clean arrivals removed, or given a height, by their index; and added (time, amplitude).
    removed: tuple[int, ...] = ()
    heights: tuple[tuple[int, float], ...] = ()
    added: tuple[tuple[float, float], ...] = ()
    shift: float = 0.0

    def __post_init__(self) -> None:
        for name in ("sine_size", "sine_frequency", "shift"):
            check_number(name, getattr(self, name))
        for name in ("remove_share", "spurious_size", "amplitude_noise", "time_jitter", "threshold"):
            if check_number(name, getattr(self, name)) < 0:
                raise ValueError(f"{name} is {getattr(self, name)!r}, but it cannot be negative")
        for name, most in (("seed", 2**63), ("spurious", _MOST_SPURIOUS)):
            value = getattr(self, name)
            if not isinstance(value, int | np.integer) or not 0 <= value <= most:
                raise ValueError(f"{name} is {value!r:.40}, but it must be a whole number from 0 to {most:,}")

    def record(self, model: Model, t_max: float | None = None) -> Data:
        """Return the model's impulse response up to `t_max`, corrupted."""
        end = float(model.primary_times[-1]) if t_max is None else check_t_max(t_max)
        return corrupt(forward(model, t_max), self, end, model.primary_times).data


@dataclass(frozen=True, eq=False)
class Corrupted:
    """Corrupted data, and where each arrival came from.

    `source` is an index into the clean data, or −1 − i for the i-th added one: first by hand, then at random.
    """

    data: Data
    source: Ints


def corrupt(clean: Data, how: Corruption, end: float, primaries: Floats) -> Corrupted:
    """Return `clean`, a record up to `end` whose primaries arrive at `primaries`, corrupted."""

    def random(kind: int) -> np.random.Generator:
        return np.random.default_rng([how.seed, kind])

    count = len(clean)
    extra = np.array(how.added, dtype=float).reshape(-1, 2)
    # Drawn in pairs, so that asking for one more leaves the others where they were.
    drawn = random(0).random((how.spurious if count else 0, 2))
    first, last = clean.sigma[[0, -1]] if count else (0.0, 0.0)
    sigma = np.concatenate([clean.sigma, first + (last - first) * drawn[:, 0]])
    alpha = np.concatenate([clean.alpha, how.spurious_size * (2 * drawn[:, 1] - 1)])
    source = np.concatenate([np.arange(count), SPURIOUS - len(extra) - np.arange(len(drawn))])
    kept = np.ones(len(sigma), bool)
    if how.remove_share and count:
        kept[:count] = random(1).random(count) >= how.remove_share
        if not how.remove_primaries:
            recorded = primaries[primaries <= end * (1 + 1e-12)]
            kept[(clean.sigma[1:] / 2 + clean.sigma[:-1] / 2).searchsorted(recorded)] = True
    if how.sine_size:
        low, high = sorted(how.sine_window)
        inside = (sigma >= low * end) & ((sigma <= high * end) | (high >= 1))
        alpha[inside] += how.sine_size * np.sin(2 * np.pi * how.sine_frequency * sigma[inside])
    if how.amplitude_noise:
        alpha += how.amplitude_noise * random(2).standard_normal(len(alpha))
    if how.time_jitter:
        sigma += how.time_jitter * random(3).standard_normal(len(sigma))
    kept &= np.abs(alpha) >= how.threshold
    for index, height in how.heights:
        alpha[source == index] = height
    kept &= ~np.isin(source, how.removed)
    sigma, alpha = np.append(sigma[kept], extra[:, 0]) + how.shift, np.append(alpha[kept], extra[:, 1])
    source = np.append(source[kept], SPURIOUS - np.arange(len(extra)))
    if (sigma[1:] > sigma[:-1]).all():
        return Corrupted(Data(sigma, alpha), source)
    times, first_of, group = np.unique(sigma, return_index=True, return_inverse=True)
    return Corrupted(Data(times, np.bincount(group, alpha)), source[first_of])
