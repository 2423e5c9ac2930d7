"""Section 7.2: subtract the response of the model so far; the first residual is the next primary."""

import numpy as np

from engine.inverse.findings import Findings
from engine.inverse.record import GATE, SAME, GaveUpError, Record
from engine.inverse.sharp.fit import NEGLIGIBLE, Fit
from engine.inverse.sharp.refinement import refined

#: Once a primary brings back less than this share of its R, the rounding of the multiples swamps it.
_FAINTEST = 1e-9


def coupled(record: Record) -> Findings:
    """Return the model whose response is the data, whether or not arrivals coincide."""
    # Here a predicted arrival that is not in the data has been cancelled, however small it is.
    record.floor = GATE * record.amplitude_noise + NEGLIGIBLE
    fit = Fit.first(record)
    steps, failure = [fit.step()], ""
    try:
        check_reflectivity(float(record.alpha[0]), 0)
        while (found := first_residual(fit, fit.primaries[-1], unexplained=True)) is not None:
            fit = stripped(fit, *found)
            steps.append(fit.step())
    except GaveUpError as error:
        failure = error.reason
    findings = refined(fit, fit.findings(steps, failure))
    if record.t_max is None:
        findings.remarks.append(
            f"No t_max was given, so the record was assumed to end at its last arrival, {record.end:.10g}. "
            "A deeper model whose last primaries are cancelled could have the same data."
        )
    return findings


def first_residual(fit: Fit, after: float, *, unexplained: bool) -> tuple[float, int] | None:
    """Return the first time after `after` at which the data differs from the model, and its arrival or −1.

    Arrivals at times that the model does not explain count only with `unexplained`.
    """
    record, least = fit.record, SAME * fit.transmission
    after += record.window(fit.order)
    start = int(record.sigma.searchsorted(after, side="right"))
    residual = np.abs(record.alpha[start:] - fit.predicted[start:])
    differs = fit.misfits[start:] & (residual > least)
    if unexplained:
        differs |= ~fit.explained[start:] & (residual > GATE * record.amplitude_noise)
    options = [(float(record.sigma[n]), int(n)) for n in start + np.flatnonzero(differs)[:1]]
    times, sizes = fit.absent[0], np.abs(fit.absent[1])
    at_end = (times >= record.end - record.slack) & (sizes > GATE * record.amplitude_noise)
    cancelled = (times > after) & (sizes > least) & ((sizes > record.floor) | at_end)
    options += [(float(time), -1) for time in times[cancelled][:1]]
    return min(options, default=None)


def stripped(fit: Fit, time: float, arrival: int) -> Fit:
    """Return the fit with a reflector that takes up the whole residual at `time`."""
    if not fit.transmission > _FAINTEST:
        raise GaveUpError(
            f"so little gets through {len(fit.reflectors)} interfaces that rounding hides the next"
        )
    check_reflectivity(fit.residual_at(time, arrival)[0] / fit.transmission, len(fit.reflectors))
    return fit.extended(time, arrival, vote=False)


def check_reflectivity(R: float, n: int) -> None:
    """Give up on an impossible reflector."""
    if not abs(R) < 1:
        raise GaveUpError(f"the amplitudes make R[{n}] = {R:.3g}, but no reflector reaches ±1")
