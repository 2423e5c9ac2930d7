"""One account of the first so many picks: which are primaries, which multiples, and which strays.

A Kalman filter carries the model's parameters. Each pick is scored against what the earlier ones predicted
for it, so the scores add up to the log odds of the whole account, with no reward for a free parameter.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.core import Bools, Floats, Geometry, Ints, cached_property
from engine.inverse.findings import Role
from engine.inverse.likelihood import CONFIRMING, Likelihood
from engine.inverse.picks.prediction import Prediction, deepened, predict
from engine.inverse.record import GATE, STEP, Record

#: Entries of `Hypothesis.pick` for a node with no pick, and for one too small to be noticed in a pick.
OPEN, UNNOTICED = -1, -2
#: Of the nodes near a pick, every subset of so many of the largest is tried. The others count as noise.
_LARGEST = 5
_SUBSETS = [((np.arange(2**n)[:, None] >> np.arange(n)) & 1).astype(float) for n in range(_LARGEST + 1)]
#: The prediction is made anew when a parameter has moved by this share, which keeps it good to `_LINEAR`.
_MOVED, _LINEAR = 3e-3, 1e-4
#: The detection threshold lies under one of the smallest picks. A pick under it has this chance.
_SMALLEST, _UNDER_THRESHOLD = 8, 0.05
#: A primary under this share of the largest pick is the less likely, the smaller it is.
_FAINT = 0.1
#: The log odds that an arrival with a wild amplitude is a distorted multiple, and no stray.
_DISTORTION = -3.0
_NONE = np.zeros(0, np.intp)


@dataclass(frozen=True)
class Assumptions:
    """How the picks were made. Noise levels are standard deviations, on top of any rounding."""

    geometry: Geometry
    time_noise: float
    amplitude_noise: float
    gain: float = 1.0
    #: Whether `gain` is only a first guess.
    free_gain: bool = False
    #: The log odds of these assumptions, against what the method was told.
    prior: float = 0.0


class Picks:
    """A record under some assumptions."""

    def __init__(self, record: Record, likelihood: Likelihood, assumed: Assumptions) -> None:
        self.record, self.likelihood, self.assumed = record, likelihood, assumed
        sizes = np.abs(record.alpha)
        self.time_variance = assumed.time_noise**2 + record.grid**2 / 12 + (1e-8 * record.end) ** 2
        self.variance = assumed.amplitude_noise**2 + record.amplitude_steps**2 / 12
        self.variance += (_LINEAR * sizes) ** 2 + (1e-9 * sizes.max()) ** 2
        #: Arrivals this near to each other can make one pick.
        self.cell = (12 * self.time_variance) ** 0.5
        self.time_odds = likelihood.of_time(self.cell)
        self.noise = float(self.variance.min()) ** 0.5
        #: The detection thresholds that are tried, and the log odds of the picks that lie under each.
        self.thresholds = np.sort(sizes)[:_SMALLEST, None]
        seen = np.log(_UNDER_THRESHOLD + _above(self.thresholds.T - self.thresholds, self.noise)).sum(axis=1)
        self.threshold_odds = (seen - seen[0]).tolist()
        #: An arrival under this may or may not be part of a pick at its time.
        self.faintest = 0.95 * sizes.min() - 2 * self.noise
        self.largest = float(sizes.max())
        self.least = max(sizes.min(), self.noise, 1e-7 * sizes.max()) / 8
        self.later = np.append(record.sigma, np.inf)

    def primary_odds(self, alpha: float) -> float:
        """Return the log odds that a primary has the amplitude `alpha`."""
        return math.log(min(abs(alpha) / (_FAINT * self.largest) + 1e-3, 1))


class Gaussian(NamedTuple):
    """What is known of some parameters."""

    mean: Floats
    covariance: Floats

    def variances(self, rows: Floats) -> Floats:
        """Return the variance of each of `rows` times the parameters."""
        return np.abs(((rows @ self.covariance) * rows).sum(axis=1))

    def observing(self, row: Floats, off: float, variance: float) -> "Gaussian":
        """Take in that `row` times the parameters was measured, and is `off` from its mean."""
        shared = self.covariance @ row
        weight = shared / (row @ shared + variance)
        return Gaussian(self.mean + weight * off, self.covariance - weight[:, None] * shared)

    def extended(self, mean: float, variance: float, row: Floats) -> "Gaussian":
        """Add a parameter: a measurement, less `row` times the others."""
        covariance = np.empty((len(row) + 1,) * 2)
        covariance[:-1, :-1] = self.covariance
        covariance[-1, :-1] = covariance[:-1, -1] = shared = -self.covariance @ row
        covariance[-1, -1] = variance - row @ shared
        return Gaussian(np.append(self.mean, mean), covariance)


class Option(NamedTuple):
    """What the next pick could be: the sum of `nodes`, with a new primary or without; or a stray."""

    role: Role
    odds: float
    nodes: Ints = _NONE
    #: The small nodes that may lie in the pick too, and the variance of its amplitude with them.
    unnoticed: Ints = _NONE
    variance: float = 0.0


_NO_OPTION = Option(Role.UNEXPLAINED, 0.0)


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """An account of the first `count` picks. `option` is what it made of the last of them."""

    picks: Picks
    #: The primaries' times p, and the parameters x of the amplitudes.
    p: Gaussian
    x: Gaussian
    prediction: Prediction
    #: The pick that each node is part of, or `OPEN` or `UNNOTICED`.
    pick: Ints
    count: int = 0
    primaries: tuple[int, ...] = ()
    strays: int = 0
    #: The odds of the multiples that were found.
    evidence: float = 0.0
    parent: "Hypothesis | None" = None
    option: Option = _NO_OPTION

    @classmethod
    def first(cls, picks: Picks) -> "Hypothesis":
        """Return the account of no picks."""
        assumed = picks.assumed
        p = Gaussian(np.zeros(1), np.zeros((1, 1)))
        x = Gaussian(np.ones(1), np.full((1, 1), 0.6**2 * assumed.free_gain))
        prediction = predict(np.ones((1, 1), np.intp), x.mean, assumed.gain, assumed.geometry)
        assert prediction is not None
        return cls(picks, p, x, prediction, np.array([UNNOTICED]))

    @cached_property
    def times(self) -> tuple[Floats, Floats]:
        """When each node is due, and its pick's standard deviation from that."""
        w = self.prediction.w
        return w @ self.p.mean, np.sqrt(self.p.variances(w) + self.picks.time_variance)

    @cached_property
    def amplitudes(self) -> Floats:
        """The amplitude of each node, in the data's unit."""
        return self.prediction.amplitudes + self.prediction.slopes @ (self.x.mean - self.prediction.x)

    @cached_property
    def absent(self) -> Ints:
        """The nodes inside the record that have no pick, and none still to come."""
        (times, spread), picks = self.times, self.picks
        reach, left = GATE * spread, picks.later[self.count :]
        hopeless = left[left.searchsorted(times - reach)] > times + reach
        return np.flatnonzero(hopeless & (self.pick == OPEN) & (times + 2 * spread < picks.record.end))

    @cached_property
    def losses(self) -> tuple[float, Floats]:
        """The odds of the absent nodes at the likeliest threshold, and the chance that each is above it."""
        picks, found = self.picks, self.count - self.strays
        if not len(self.absent):
            return picks.likelihood.of_losses(0, found), np.zeros(0)
        spread = np.sqrt(self.x.variances(self.prediction.slopes[self.absent]) + picks.noise**2)
        due = _above(np.abs(self.amplitudes[self.absent]) - picks.thresholds, spread)
        odds = [
            picks.likelihood.of_losses(missing, found) + prior
            for missing, prior in zip(due.sum(axis=1).tolist(), picks.threshold_odds, strict=True)
        ]
        return max(odds), due[odds.index(max(odds))]

    @cached_property
    def score(self) -> float:
        """The log odds of the account so far."""
        counts = self.picks.likelihood.of_counts(len(self.primaries), self.strays)
        return self.picks.assumed.prior + self.evidence + counts + self.losses[0]

    def history(self) -> list["Hypothesis"]:
        """Return the accounts after each pick, from the first."""
        chain = [self]
        while (parent := chain[-1].parent) is not None:
            chain.append(parent)
        return chain[-2::-1]

    def leaves_nothing(self) -> bool:
        """Tell whether other assumptions can hardly do better: all is explained, with evidence to spare."""
        multiples, size = self.count - len(self.primaries), len(self.primaries)
        hidden = sum(
            step.option.role == Role.PRIMARY and len(step.option.nodes) > 0 for step in self.history()
        )
        whole = self.strays + hidden + self.losses[1].sum() < 0.5 + multiples // 12
        return bool(whole and 2 * multiples >= size and self.evidence > 3 * CONFIRMING)

    def with_gain_of_one(self) -> "Hypothesis":
        """Return the account with its free gain fixed at 1, if it is known well and cannot be told from 1."""
        assumed, mean, spread = self.picks.assumed, self.x.mean[0], abs(self.x.covariance[0, 0]) ** 0.5
        if not (assumed.free_gain and abs(assumed.gain**2 - mean) < 3 * spread < 0.3 * mean):
            return self
        x = self.x.observing(np.eye(len(self.x.mean))[0], assumed.gain**2 - mean, 0.0)
        if (prediction := predict(self.prediction.k, x.mean, assumed.gain, assumed.geometry)) is None:
            return self
        picks = Picks(self.picks.record, self.picks.likelihood, replace(assumed, free_gain=False))
        return replace(self, picks=picks, x=x, prediction=prediction)

    def promise_of(self, option: Option) -> float:
        """Return about the most that `option` can add to the score."""
        counts, size = self.picks.likelihood.of_counts, len(self.primaries)
        after = counts(size + (option.role == Role.PRIMARY), self.strays + (option.role == Role.REJECTED))
        return option.odds + after - counts(size, self.strays)

    def options(self) -> Iterator[Option]:
        """Yield the likely accounts of the next pick."""
        picks, (times, spread) = self.picks, self.times
        alpha, variance = picks.record.alpha[self.count], float(picks.variance[self.count])
        yield Option(Role.REJECTED, 0.0)
        off = (times - picks.record.sigma[self.count]) / spread
        near = np.flatnonzero((np.abs(off) <= GATE) & (self.pick < 0))
        if not len(near):
            yield Option(Role.PRIMARY, picks.primary_odds(alpha), variance=variance)
            return
        # The log chance that each falls in the pick's cell.
        inside = np.minimum(np.log(picks.cell / (2.5 * spread[near])) - off[near] ** 2 / 2, 0)
        sizes = np.abs(self.amplitudes[near])
        # The largest is always tried, since the gain may be far off. If it is faint, it is noise as well.
        tried: Bools = (sizes > max(variance**0.5, picks.faintest)) | (sizes == sizes.max())
        tried[np.argsort(-np.log(sizes) - inside)[_LARGEST:]] = False
        faint = ~tried | (sizes < picks.faintest) & (sizes < abs(alpha) / 2)
        variance += float(sizes[faint] ** 2 @ np.exp(inside[faint]))
        unnoticed = near[sizes < 2 * variance**0.5]
        near, subsets = near[tried], _SUBSETS[tried.sum()]
        together, sums = subsets @ inside[tried], subsets @ self.amplitudes[near]
        sum_spread = np.sqrt(self.x.variances(subsets @ self.prediction.slopes[near]) + variance)
        odds = picks.time_odds[self.count] + together
        odds += picks.likelihood.of_amplitude(alpha, sum_spread, alpha - sums)
        odds[0] = -np.inf
        for n in np.argsort(-odds)[:3]:
            if abs(alpha - sums[n]) <= GATE * sum_spread[n] and n:
                yield Option(Role.MULTIPLE, float(odds[n]), near[subsets[n] > 0], unnoticed, variance)
        for n in np.argsort(-together)[:6]:
            if not n or abs(alpha - sums[n]) > GATE * sum_spread[n]:
                odds_here = float(together[n]) + picks.primary_odds(alpha - sums[n])
                yield Option(Role.PRIMARY, odds_here, near[subsets[n] > 0], unnoticed, variance)
        due = (inside[tried] > -2) & (sizes[tried] > picks.thresholds[0])
        if due.any():
            odds_here = picks.time_odds[self.count] + inside[tried][due].sum() + _DISTORTION
            yield Option(Role.REJECTED, float(odds_here), near[due], unnoticed)

    def after(self, option: Option) -> "Hypothesis | None":
        """Return the account with one more pick, or None if that takes an impossible model."""
        picks, nodes = self.picks, option.nodes
        picks.record.spend(STEP + self.prediction.k.size / 8)
        time, alpha = picks.record.sigma[self.count], picks.record.alpha[self.count]
        pick, p = self.pick.copy(), self.p
        pick[option.unnoticed], pick[nodes] = UNNOTICED, self.count
        for w in self.prediction.w[nodes if option.role != Role.REJECTED else _NONE]:
            p = p.observing(w, time - w @ p.mean, picks.time_variance)
        evidence = self.evidence + option.odds
        new = replace(
            self, p=p, pick=pick, count=self.count + 1, evidence=evidence, parent=self, option=option
        )
        if option.role == Role.REJECTED:
            return replace(new, strays=self.strays + 1)
        if option.role == Role.PRIMARY:
            return new._with_primary(time, alpha - self.amplitudes[nodes].sum())
        return new._with_multiple(alpha)

    def _with_multiple(self, alpha: float) -> "Hypothesis | None":
        at, nodes = self.prediction, self.option.nodes
        for _ in range(5):
            row = at.slopes[nodes].sum(axis=0)
            off = alpha - at.amplitudes[nodes].sum() - row @ (self.x.mean - at.x)
            x = self.x.observing(row, off, self.option.variance)
            if (np.abs(x.mean - at.x) <= _MOVED * np.abs(at.x) + self.picks.noise * (row != row[0])).all():
                return replace(self, x=x, prediction=at)
            if (anew := self._predict(at.k, x.mean)) is None:
                break
            at = anew
        return None

    def _with_primary(self, time: float, alpha: float) -> "Hypothesis | None":
        picks, old, step = self.picks, self.prediction, time - self.p.mean[-1]
        if self.primaries and step <= picks.cell / 2:
            return None
        x = self.x.extended(alpha, self.option.variance, old.slopes[self.option.nodes].sum(axis=0))
        p = self.p.extended(time, picks.time_variance, np.zeros(len(self.p.mean)))
        end = picks.record.end + 2 * GATE * picks.cell
        rings = self.primaries or picks.assumed.geometry.free_surface
        k = deepened(old.k, old.w @ self.p.mean, max(step, picks.cell), end if rings else -np.inf)
        if (prediction := self._predict(k, x.mean)) is None:
            return None
        prediction = prediction.above(picks.least)
        pick = np.append(self.pick, np.full(len(prediction.k) - len(old.k), OPEN))
        pick[len(old.k)] = self.count - 1
        primaries = (*self.primaries, self.count - 1)
        return replace(self, p=p, x=x, prediction=prediction, pick=pick, primaries=primaries)

    def _predict(self, k: Ints, x: Floats) -> Prediction | None:
        self.picks.record.spend(2 * STEP + k.size)
        return predict(k, x, self.picks.assumed.gain, self.picks.assumed.geometry)


def _above(excess: Floats, spread: Floats | float) -> Floats:
    """Return, to within 0.01, the chance that a normal variable of mean `excess` is positive."""
    return (1 + np.tanh(0.85 * excess / spread)) / 2
