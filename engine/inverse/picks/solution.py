"""The likeliest account of some picks, fitted to all of them at once, and what can be claimed for it."""

from dataclasses import replace

import numpy as np

from engine.core import Floats, Ints
from engine.inverse.findings import Account, Findings, Role, Step
from engine.inverse.likelihood import CONFIRMING
from engine.inverse.picks.hypothesis import Assumptions, Hypothesis, Option
from engine.inverse.picks.prediction import predict
from engine.inverse.record import GATE, WORK, Record

#: With fewer spare picks than this, their scatter says too little about the noise.
_ENOUGH_FOR_NOISE = 3
#: An R that may be further off than this, by its error or by a rival account, is not confirmed.
_LOOSEST_R = 0.03
#: A gain that is known less well than this share of itself is not decided.
_LOOSEST_GAIN = 0.05
_UNDECIDED = "The amplitudes do not fit a gain of 1, and the multiples cannot decide another: give the gain."


class Solution:
    """The first of `accounts`, which have gone through the whole record. The others are its rivals."""

    def __init__(self, accounts: list[Hypothesis]) -> None:
        self.best, self.history = accounts[0].with_gain_of_one(), accounts[0].history()
        self.picks, self.assumed = self.best.picks, self.best.picks.assumed
        self.rivals = [other for other in accounts[1:] if other.score > self.best.score - CONFIRMING / 2]
        self.roles = np.array([step.option.role for step in self.history], np.int8)
        self._used = self.roles != Role.REJECTED
        self._nodes = np.flatnonzero((self.best.pick >= 0) & self._used[self.best.pick])
        self._refit()

    def _by_pick(self, values: Floats) -> Floats:
        """Add up, for each pick, the values of its nodes."""
        sums = np.zeros((len(self.roles), *values.shape[1:]))
        np.add.at(sums, self.best.pick[self._nodes], values[self._nodes])
        return sums

    def _refit(self) -> None:
        """Fit the amplitudes by least squares, free of the filter's first guesses and linearisations."""
        self.prediction, assumed = self.best.prediction, self.assumed
        weights = np.array([step.option.variance or np.inf for step in self.history]) ** -0.5
        scale = np.sqrt(np.abs(np.diag(self.best.x.covariance)))
        for _ in range(4):
            at = self.prediction
            off = weights * (self.picks.record.alpha - self._by_pick(at.amplitudes))
            change = np.linalg.lstsq(weights[:, None] * self._by_pick(at.slopes) * scale, off, rcond=1e-7)[0]
            self.prediction = predict(at.k, at.x + scale * change, assumed.gain, assumed.geometry) or at
        self.predicted = self._by_pick(self.prediction.amplitudes)

    def taken(self, record: Record) -> Record:
        """Return `record` as if it had been told the gain, noise and geometry of this solution."""
        assumed, told = self.assumed, record.told
        return record.assuming(
            0,
            gain=record.gain * self.prediction.gain if assumed.free_gain else told.gain,
            time_noise=assumed.time_noise,
            amplitude_noise=told.amplitude_noise or assumed.amplitude_noise * abs(record.gain),
            geometry=told.geometry if assumed.geometry == record.geometry else assumed.geometry,
        )

    def with_estimated_noise(self, record: Record) -> Assumptions | None:
        """Return the assumptions with the picks' own scatter for a guessed noise; None if there is none."""
        assumed, best = self.assumed, self.best
        spare = int(self._used.sum()) - len(best.primaries) - assumed.free_gain
        guessed = (assumed.time_noise, assumed.amplitude_noise) != (record.time_noise, record.amplitude_noise)
        if spare < _ENOUGH_FOR_NOISE or not guessed:
            return None
        late = record.sigma[best.pick[self._nodes]] - best.times[0][self._nodes]
        off, steps = (record.alpha - self.predicted)[self._used], record.amplitude_steps[self._used]
        time = _noise(late, len(late) - len(best.primaries), record.grid, record.end)
        size = _noise(off, spare, float(np.mean(steps**2)) ** 0.5, self.picks.largest)
        noises = {"time_noise": record.time_noise or time, "amplitude_noise": record.amplitude_noise or size}
        return replace(assumed, gain=self.prediction.gain, **noises)  # type: ignore[arg-type]

    def findings(self) -> Findings:
        """Return the solution as a method's findings."""
        best, at = self.best, self.prediction
        first, roles = int(not self.assumed.geometry.free_surface), self.roles.copy()
        self.picks.record.work = WORK
        steps = [self._step(best, 0, "primary")] * (1 - first)
        for pick, step in enumerate(self.history):
            if step.option.role == Role.PRIMARY:
                kind = "hidden" if len(step.option.nodes) else "primary"
                steps.append(self._step(best, len(step.primaries), kind))
            elif step.option.role == Role.REJECTED:
                steps.append(self._step_aside(step))
                false = Role.DISTORTED if len(step.option.nodes) else Role.REJECTED
                roles[pick] = Role.DOUBTFUL if steps[-1].decision == "doubtful" else false
        bearing = (self._by_pick(np.abs(at.w)) > 0) & (roles == Role.MULTIPLE)[:, None]
        # A pick's odds go to the reflectors of its main terms, and not to those of a faint one beside them.
        main = np.abs(at.amplitudes) >= self._by_pick(np.abs(at.amplitudes))[best.pick.clip(0)] / 4
        odds = np.array([step.option.odds for step in self.history])
        evidence = odds @ (bearing & (self._by_pick(np.abs(at.w) * main[:, None]) > 0))
        evidence -= CONFIRMING / 2 * best.losses[1] @ (at.w[best.absent] != 0)
        R_error = np.sqrt(best.x.variances(at.R_slopes))
        evidence[(2.5 * R_error > _LOOSEST_R) | self._disputed()] = 0
        gain_error = float(abs(best.x.covariance[0, 0]) ** 0.5 / (2 * best.x.mean[0]))
        tau_error = np.sqrt(best.p.variances(np.eye(len(at.R)) - np.eye(len(at.R), k=-1)))
        return Findings(
            best.p.mean[first:].tolist(),
            at.R[first:].tolist(),
            bearing.sum(axis=0)[first:],
            Account(steps, roles, self.predicted / at.gain, grid=self.picks.record.grid),
            round(best.losses[1].sum()),
            errors=(tau_error[first:], R_error[first:]),
            evidence=evidence[first:],
            odds=best.score,
            failure=_UNDECIDED * (gain_error > _LOOSEST_GAIN),
        )

    def _disputed(self) -> Ints:
        """Mark the reflectors that an account nearly as likely lacks, or gives another R."""
        disputed = np.zeros(len(self.prediction.R), bool)
        for rival in self.rivals:
            same = np.abs(self.best.p.mean[:, None] - rival.p.mean) <= 1.5 * self.picks.cell
            same &= np.abs(self.prediction.R[:, None] - rival.prediction.R) <= _LOOSEST_R
            disputed |= ~same.any(axis=1)
        return disputed

    def _step(self, account: Hypothesis, n: int, decision: str) -> Step:
        """Return how `account` sees reflector `n` and the multiples whose deepest it is."""
        at, first = account.prediction, int(not self.assumed.geometry.free_surface)
        due = np.zeros(len(at.k), bool)
        due[account.absent] = account.losses[1] > 0.5
        own = np.flatnonzero((at.k > 0).sum(axis=1) == n + 1)[1:]
        own = own[account.times[0][own] <= self.picks.record.end + GATE * self.picks.cell]
        multiples = account.times[0][own], np.maximum(account.pick[own], -1), due[own]
        model = account.p.mean[first : n + 1].tolist(), at.R[first : n + 1].tolist()
        return Step(float(account.p.mean[n]), decision, *model, *multiples, account.amplitudes[own] / at.gain)

    def _step_aside(self, stray: Hypothesis) -> Step:
        """Try a stray as the next primary: it is false if that is impossible, or if a multiple is missing."""
        before, time = stray.parent, float(self.picks.record.sigma[stray.count - 1])
        assert before is not None
        above = self._step(before, len(before.primaries), "rejected")
        tried = before.after(Option(Role.PRIMARY, 0.0, variance=float(self.picks.variance[before.count])))
        if tried is None:
            return Step(time, "rejected", above.primaries, above.R, np.zeros(0), np.zeros(0, int))
        step = self._step(tried, len(tried.primaries), "doubtful")
        false = tried.losses[0] < before.losses[0] - CONFIRMING / 2
        decision = "rejected" if false else "doubtful"
        return replace(step, time=time, decision=decision, primaries=above.primaries, R=above.R)


def _noise(residuals: Floats, spare: int, step: float, scale: float) -> float:
    """Return the standard deviation that rounding to `step` does not account for, or 0 if it is slight."""
    # With few spare picks a small scatter may be luck, so two fewer are counted.
    variance = float(residuals @ residuals) / (spare - 2) - step**2 / 12
    return variance**0.5 if variance > max(step**2 / 24, (1e-8 * scale) ** 2) else 0.0
