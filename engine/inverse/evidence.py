"""How strongly the data speaks for a fit, and a quick look for the first few multiples of many candidates."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from engine.core import Bools, Floats, Ints, marked_tables
from engine.inverse.fit import NEGLIGIBLE, Fit, Stratum
from engine.inverse.record import GATE, STEP, Record

#: The log odds of an exact coincidence. Round numbers coincide more often than their digits suggest.
EXACT = 12.0
#: A reflector must improve the log odds by this much to be taken on its evidence.
CONVINCING = 4.0
#: With a chance under this that its multiples were all lost, a candidate is proved false.
_PROOF = 0.005
_RINGS = np.arange(1, 4)
_EARLIEST, _STRONGEST = 12, 24


class Judge:
    """Scores fits by their log odds against arrivals that fall anywhere, with any amplitude."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._for_time = np.full(len(record), EXACT)
        if record.time_noise:
            places = np.arange(len(record))
            low, high = np.maximum(places - 4, 0), np.minimum(places + 4, len(record) - 1)
            spacing = (record.sigma[high] - record.sigma[low]) / (high - low)
            self._for_time = np.clip(np.log(spacing / (5 * record.time_noise)), 0, EXACT)
        self._for_amplitude = self._amplitude_odds(record.alpha)

    def score(self, fit: Fit) -> float:
        """Return the odds of every coincidence, less one for each number fitted and less what is missing."""
        record, found = self._record, int(np.count_nonzero(fit.explained))
        record.spend(STEP + len(record) / 4 + 20 * len(fit.strata))
        gain = self._for_time @ fit.explained + self._for_amplitude @ (fit.explained & ~fit.misfits)
        timed = self._for_time[record.nearest(np.array(fit.primaries))]
        # A primary under a multiple is a coincidence too, unless times are round or the record ends there.
        if any(hidden := [stratum.hidden for stratum in fit.strata]):
            timed[hidden] = 0 if on_grid(fit) else EXACT
            timed[-1] *= not (hidden[-1] and record.at_end(fit.primaries[-1]))
        fitted = np.array([self._cost_of_R(stratum) for stratum in fit.strata])
        fitted[-1] *= not (hidden[-1] and fit.strata[-1].where[0] < 0 and record.at_end(fit.primaries[-1]))
        # The share of arrivals that were lost is unknown, and most likely small.
        lost = (
            math.lgamma(fit.missing + 0.2) + math.lgamma(found + 1) - math.lgamma(fit.missing + found + 1.2)
        )
        return float(gain - timed.sum() - fitted.sum() + lost - 0.1 * np.count_nonzero(fit.misfits))

    def _cost_of_R(self, stratum: Stratum) -> float:
        """Return the odds of the one amplitude that any R could be chosen to fit."""
        own = self._amplitude_odds(stratum.amplitudes[:1])[0]
        if stratum.where[0] >= 0:
            return float(self._for_amplitude[stratum.where[0]] if stratum.hidden else own)
        return float(self._for_amplitude[stratum.where[stratum.where >= 0]].max(initial=own))

    def _amplitude_odds(self, alpha: Floats) -> Floats:
        noise = self._record.amplitude_noise
        return np.log(
            np.clip(np.abs(alpha) / (2 * noise + 1e3 * NEGLIGIBLE), 1, math.exp(5 if noise else EXACT))
        )


def proof_size(fit: Fit) -> float:
    """Return how many missing multiples prove a candidate false, seeing how many the fit itself lacks."""
    found = int(np.count_nonzero(fit.explained)) - len(fit.strata)
    if found <= 0 and not any(stratum.hidden for stratum in fit.strata):
        return math.inf
    lost = fit.missing / (fit.missing + max(found, 1))
    return math.log(_PROOF) / math.log(max(lost, _PROOF))


def on_grid(fit: Fit, *more: float) -> bool:
    """Tell whether the primaries, and `more`, share a step so coarse that arrivals often coincide."""
    record, (top, *others) = fit.record, (*fit.primaries, *more)
    if record.time_noise or len(others) < 2:
        return False
    unit, parts = others[0] - top, 1
    finest = min(1000 * len(record) * unit / (record.end - top), 20_000)
    for time in others[1:]:
        ratio = (time - top) / unit
        if abs(round(ratio * parts) / parts - ratio) * unit > 8 * record.rounding * (1 + ratio):
            near = Fraction(ratio).limit_denominator(max(int(finest), 1))
            parts = math.lcm(parts, near.denominator)
            if abs(near - ratio) * unit > 8 * record.rounding * (1 + ratio) or parts > finest:
                return False
    return True


@dataclass(frozen=True, eq=False)
class Glance:
    """For each candidate, a row of its earliest and strongest multiples."""

    times: Floats
    amplitudes: Floats
    #: The arrival at each or −1, whether one must be there, and whether one there is still unexplained.
    where: Ints
    due: Bools
    fresh: Bools

    @property
    def missing(self) -> Ints:
        """How many each candidate lacks."""
        return (self.due & (self.where < 0)).sum(axis=1)


def glance(fit: Fit, candidates: Ints) -> Glance:
    """Look for a few multiples of each arrival in `candidates`, as if it were the next primary."""
    record, last = fit.record, fit.strata[-1]
    delay, running, k = last.level.time - last.level.time[0], np.nan_to_num(last.running), last.level.k
    sigma = record.sigma[candidates, None]
    nodes = np.flatnonzero(delay <= max(record.end + fit.window - sigma[0, 0], 0))
    if len(nodes) > _EARLIEST + _STRONGEST:
        size = np.abs(running[nodes] * k[nodes]) * abs(last.R) ** (k[nodes] - 1)
        picked = np.argpartition(delay[nodes], _EARLIEST)[:_EARLIEST], np.argpartition(-size, _STRONGEST)
        nodes = nodes[np.union1d(picked[0], picked[1][:_STRONGEST])]
    record.spend(2 * STEP + len(delay) + k[nodes].max() + len(record) / 10 + 4 * len(nodes) * len(candidates))
    table = np.nan_to_num(next(marked_tables([last.R], [(int(k[nodes].max()), len(_RINGS))])))
    weight = (running[nodes, None] * table[k[nodes] - 1]).ravel()[1:] * (1 - last.R**2)
    delay, q = delay[nodes].repeat(len(_RINGS))[1:], np.tile(_RINGS, len(nodes))[1:]
    times = sigma + delay + (q - 1) * (sigma - fit.primaries[-1])
    R = np.clip(record.alpha[candidates, None] / fit.transmission, -1, 1)
    window = record.window(fit.order + 3) + GATE * record.time_noise * np.sqrt(2 * q**2 + 1)
    amplitudes, where = weight * R**q, record.find(times, window)
    due = (np.abs(amplitudes) > record.floor) & (times <= record.end - window * bool(record.time_noise))
    return Glance(times, amplitudes, where, due, unexplained_near(fit, times, window, sigma))


def unexplained_near(fit: Fit, times: Floats, window: Floats | float, after: Floats | float) -> Bools:
    """Tell for each of `times` whether an unexplained arrival later than `after` is within `window`."""
    left = np.append(fit.record.sigma[~fit.explained], np.nan)
    first = left.searchsorted(np.maximum(times - window, after), side="right")
    return left[np.minimum(first, len(left) - 1)] <= times + window
