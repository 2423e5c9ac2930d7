"""The likelihood of a `Fit`. Sharp times and amplitudes agree or do not, so each term has one value."""

import numpy as np

from engine.core import Floats
from engine.inverse.findings import Findings, Role
from engine.inverse.likelihood import EXACT, Likelihood
from engine.inverse.record import GATE, STEP, Record
from engine.inverse.sharp.fit import NEGLIGIBLE, Fit, Reflector
from engine.inverse.sharp.screening import on_grid


class FitOdds:
    """Scores the fits of one record."""

    def __init__(self, record: Record) -> None:
        self._record, self._likelihood = record, Likelihood(record)
        self._for_time = self._likelihood.of_time(5 * record.time_noise)
        self._for_amplitude = self._amplitude_odds(record.alpha)

    def score(self, fit: Fit) -> float:
        """Return the odds of every coincidence, less one for each number fitted and less what is missing."""
        record = self._record
        record.spend(STEP + len(record) / 4 + 20 * len(fit.reflectors))
        gain = self._for_time @ fit.explained + self._for_amplitude @ (fit.explained & ~fit.misfits)
        timed = self._for_time[record.nearest(np.array(fit.primaries))]
        # A primary under a multiple is a coincidence too, unless times are round or the record ends there.
        if any(hidden := [reflector.hidden for reflector in fit.reflectors]):
            timed[hidden] = 0 if on_grid(fit) else EXACT
            timed[-1] *= not (hidden[-1] and record.at_end(fit.primaries[-1]))
        lost = self._likelihood.of_losses(fit.missing, int(np.count_nonzero(fit.explained)))
        return float(
            gain - timed.sum() - self._cost_of_R(fit).sum() + lost - 0.1 * np.count_nonzero(fit.misfits)
        )

    def of_findings(self, fit: Fit, found: Findings) -> tuple[Floats, float]:
        """Return the odds of each reflector's multiples and of the whole, where round times prove less."""
        record, likelihood, roles = self._record, self._likelihood, found.account.roles
        for_time = likelihood.of_time(max(5 * record.time_noise, 2 * record.grid))
        right, wrong = roles == Role.MULTIPLE, roles == Role.DISTORTED
        spread, off = fit.tolerance / GATE + 1e3 * NEGLIGIBLE, record.alpha - fit.predicted
        # Of several nodes near an arrival the best was taken, and it is a little off in time.
        each = np.where(
            right, for_time - bool(record.time_noise) + likelihood.of_amplitude(record.alpha, spread, off), 0
        )
        # Without a sound primary, a reflector was fitted to one of its multiples.
        primaries = np.array([reflector.where[0] for reflector in fit.reflectors])
        fitted = ((primaries < 0) | fit.misfits[primaries]) * self._cost_of_R(fit)
        fitted += (primaries < 0) * for_time[record.nearest(np.array(fit.primaries))]
        fitted[0] *= not record.geometry.free_surface
        misfits, strays = int(np.count_nonzero(fit.misfits)), int(np.count_nonzero(~fit.explained))
        odds = each.sum() + for_time @ wrong - fitted.sum()
        odds += likelihood.of_losses(fit.missing, len(record) - strays) + likelihood.of_losses(
            misfits, right.sum()
        )
        lacking = [np.count_nonzero(one.due[1:] & (one.where[1:] < 0)) for one in fit.reflectors]
        evidence = fit.by_reflector(each) - fitted - bool(record.time_noise) * np.array(lacking)
        return evidence, odds + likelihood.of_counts(len(fit.R), strays)

    def _cost_of_R(self, fit: Fit) -> Floats:
        costs = np.array([self._cost_of_one(reflector) for reflector in fit.reflectors])
        last = fit.reflectors[-1]
        costs[-1] *= not (last.hidden and last.where[0] < 0 and self._record.at_end(fit.primaries[-1]))
        return costs

    def _cost_of_one(self, reflector: Reflector) -> float:
        """Return the odds of the one amplitude that any R could be chosen to fit."""
        own = self._amplitude_odds(reflector.amplitudes[:1])[0]
        if reflector.where[0] >= 0:
            return float(self._for_amplitude[reflector.where[0]] if reflector.hidden else own)
        return float(self._for_amplitude[reflector.where[reflector.where >= 0]].max(initial=own))

    def _amplitude_odds(self, alpha: Floats) -> Floats:
        return self._likelihood.of_amplitude(alpha, 3 * self._record.amplitude_noise + 1e3 * NEGLIGIBLE)
