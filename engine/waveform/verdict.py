"""What a fit does and does not show: whether only noise is left, and what the trace leaves open."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from engine.core import Bools
from engine.waveform.fitting import Fit
from engine.waveform.levels import kept_shares, residual_of
from engine.waveform.recording import MOST_REFLECTORS, Recording
from engine.waveform.rivals import firm_reflectors
from engine.waveform.search import MOST_WORK
from engine.waveform.setting import GAIN, TOP
from engine.waveform.spectra import periodogram

#: A residual that noise would leave less often than this is a misfit.
_CHANCE = 3e-4
#: The standard error of ln gain above which the gain is not determined.
_LOOSE_GAIN = 0.1


@dataclass(frozen=True, eq=False)
class Verdict:
    """The fields mean what those of the result mean. `firm_top` is for an interface at the receiver."""

    ok: bool
    remarks: tuple[str, ...]
    undetermined: tuple[str, ...]
    firm: Bools
    firm_top: bool


def judge(recording: Recording, fit: Fit) -> Verdict:
    """Return the verdict on the best fit that was found."""
    setting = fit.problem.setting
    failure = _unfinished(fit) or _misfit(fit)
    if not fit.count and TOP not in setting.free:
        failure = "No reflector stands above the noise."
    undetermined = ("gain",) if GAIN in setting.free and fit.errors[2 * fit.count] > _LOOSE_GAIN else ()
    ignored = "Multiples were ignored, so any reflector may be one." * (not setting.multiples)
    firm = np.zeros(fit.count, bool) if failure or ignored else firm_reflectors(fit)
    return Verdict(not failure, tuple(filter(None, (failure, ignored))), undetermined, firm, False)


def _unfinished(fit: Fit) -> str:
    problem = fit.problem
    if fit.count >= MOST_REFLECTORS:
        return f"The fit reached the limit of {MOST_REFLECTORS} reflectors; invert a shorter window."
    if problem.work.done > MOST_WORK:
        return "The search reached its limit of work; invert a shorter window."
    return ""


def _misfit(fit: Fit) -> str:
    colour = fit.problem.noise.colour
    power, kept = periodogram(residual_of(fit)) / fit.problem.noise.power, kept_shares(fit)
    ratio = power[colour.inside].sum() / kept[colour.inside].sum()
    if fdtrc(1.7 * colour.inside.sum(), 1.7 * (~colour.inside).sum(), ratio) < _CHANCE:
        return "The fit leaves more than noise."
    return ""
