"""The robust method: times and amplitudes together, and no reflector confirmed without its multiples."""

import numpy as np

from engine.inverse.coupled import first_residual
from engine.inverse.evidence import Judge, on_grid
from engine.inverse.fit import NEGLIGIBLE, Fit
from engine.inverse.peeling import Peeling
from engine.inverse.polish import polished
from engine.inverse.record import GATE, SAME, Record
from engine.inverse.result import Findings, Role
from engine.inverse.sifting import Sifting

#: With fewer multiples than this, their scatter says too little about the noise.
_ENOUGH_FOR_NOISE = 8
#: So many arrivals offer coincidences by chance.
_ENOUGH_FOR_CHANCE = 20


def robust(record: Record) -> Findings:
    """Return the model that the data speaks for most strongly."""
    if findings := _flawless(record, 100_000 + 20 * len(record), complete=True):
        return findings
    judge, spare = Judge(record), record.work // 4
    record.work -= spare
    best = Sifting(record, judge).run()
    record.work += spare
    if best.failure or best.fit.misfits.any() or first_residual(best.fit, 0.0, unexplained=False):
        other = Sifting(record, judge, coupled=True).run()
        if _rank(other) > _rank(best):
            best = other
    # With most multiples lost the evidence can mislead, yet what is left may still peel exactly.
    misled = best.failure or (best.fit.missing and best.fit.misfits.any())
    if misled and (findings := _flawless(record, spare, complete=False)):
        return findings
    fit, findings = best.fit, best.findings()
    noise = _untold_noise(fit, findings)
    findings.remarks += _remarks(fit, noise)
    findings.failure = findings.failure or _merely_sampled(fit, findings) or _by_chance(fit, findings)
    return polished(fit, findings, noise)


def _flawless(record: Record, work: int, *, complete: bool) -> Findings | None:
    """Return what plain peeling finds, if it gives every amplitude to the last digits. That is fastest.

    With `complete`, all its multiples must be in the data too.
    """
    if record.time_noise or record.amplitude_noise:
        return None
    left, record.work = record.work, work
    peeling = Peeling(record).run(only_complete=complete)
    record.work = left
    if peeling.failure or (complete and not peeling.complete) or not np.abs(peeling.R).max() < 1:
        return None
    where, amplitudes = np.concatenate(peeling.where), peeling.amplitudes(peeling.R)
    off = np.abs(np.bincount(where + 1, amplitudes, len(record) + 1)[1:] - record.alpha)
    if (off > SAME * np.abs(record.alpha) + NEGLIGIBLE).any():
        return None
    findings = peeling.findings()
    findings.errors = np.zeros(len(peeling.R)), np.zeros(len(peeling.R))
    return findings


def _rank(sifting: Sifting) -> tuple[float, int]:
    """Order passes by their evidence; one that gave up loses a tie, and so does one with more left over."""
    return round(sifting.score - bool(sifting.failure), 3), -len(sifting.fit.absent[0])


def _untold_noise(fit: Fit, findings: Findings) -> float | None:
    """Estimate the amplitudes' noise, if none was given and yet hardly any multiple agrees."""
    multiples = findings.account.roles == Role.MULTIPLE
    if (
        fit.record.amplitude_noise
        or multiples.sum() < _ENOUGH_FOR_NOISE
        or fit.misfits[multiples].mean() < 0.99
    ):
        return None
    # The median size of a normal error is 0.6745 standard deviations.
    return float(np.median(np.abs(fit.record.alpha - fit.predicted)[multiples])) / 0.6745


def _merely_sampled(fit: Fit, findings: Findings) -> str:
    """Object to a fit whose only merit is that evenly spaced times are multiples of each other."""
    multiples = findings.account.roles == Role.MULTIPLE
    alpha, off = fit.record.alpha[multiples], (fit.record.alpha - fit.predicted)[multiples]
    wrong = (
        len(alpha) >= _ENOUGH_FOR_NOISE
        and fit.misfits[multiples].mean() > 0.5
        and off @ off > alpha @ alpha / 2
    )
    regular = len(fit.strata) == 2 or on_grid(fit)
    return "evenly spaced times prove nothing, and no model fits the amplitudes" if wrong and regular else ""


def _by_chance(fit: Fit, findings: Findings) -> str:
    """Object to a fit that rests on loosely timed matches, when they are few or could not have missed."""
    record, multiples = fit.record, findings.account.roles == Role.MULTIPLE
    if not record.time_noise:
        return ""
    agreeing = int(
        np.count_nonzero(multiples & ~fit.misfits & (np.abs(record.alpha) > GATE * record.amplitude_noise))
    )
    few = len(record) >= _ENOUGH_FOR_CHANCE and multiples.sum() < len(fit.strata)
    covered = sum(len(stratum.where) for stratum in fit.strata) > 3 * len(record)
    doubt = few or (covered and 2 * agreeing < multiples.sum())
    return "with this much time noise, its matches could be chance" if doubt else ""


def _remarks(fit: Fit, noise: float | None) -> list[str]:
    remarks = [
        f"The primary at {time:.10g} is missing; its reflector was recovered from its multiples."
        for time, stratum in zip(fit.primaries, fit.strata, strict=True)
        if stratum.where[0] < 0 and not stratum.hidden
    ]
    if noise:
        remarks.append(f"No amplitude noise was given, but the multiples scatter by about {noise:.2g}.")
    elif wrong := int(np.count_nonzero(fit.misfits)):
        remarks.append(f"The model disagrees with {wrong:,} of the amplitudes.")
    return remarks
