"""All of R fitted at once to noisy amplitudes, and the standard errors of τ and R."""

import numpy as np

from engine.core import Floats, Tree, node_amplitudes
from engine.inverse.findings import Account, Findings
from engine.inverse.record import GATE, STEP
from engine.inverse.sharp.fit import Fit
from engine.inverse.sharp.voting import LARGEST_R

#: The refinement has this much work of its own, so a search that used up the limit still gets one.
_WORK = 8_000_000
_MOST_ROUNDS = 12


def refined(fit: Fit, findings: Findings) -> Findings:
    """Give `findings` their standard errors and, under amplitude noise, the least-squares R."""
    record = fit.record
    noise = record.amplitude_noise
    tau_error = np.zeros(len(fit.R)) if fit.timing is None else record.time_noise * fit.timing.tau_error()
    R_error = np.array([reflector.error for reflector in fit.reflectors])
    cost = len(record) + sum(
        _cost(reflector.level.k.size, reflector.level.members) for reflector in fit.reflectors
    )
    rounds = min(int(_WORK / (2 * (len(fit.R) + 1) * cost)), _MOST_ROUNDS)
    if noise and rounds and not findings.failure and len(fit.R) > 1:
        R, R_error, predicted = _least_squares(fit, noise, rounds)
        findings.R = R.tolist()
        findings.account = Account(findings.account.steps, findings.account.roles, predicted)
    findings.errors = tau_error, R_error
    return findings


def _cost(nodes: int, ties: object) -> float:
    return STEP / 3 + nodes * (0.3 if ties is None else 8)


def _least_squares(fit: Fit, noise: float, rounds: int) -> tuple[Floats, Floats, Floats]:
    """Fit with a loss that forgives outliers, then plainly to the arrivals that agree."""
    from scipy.optimize import least_squares

    record = fit.record
    tau = np.diff(fit.primaries, prepend=0.0)
    tree = Tree(tau, record.end, tuple(reflector.level for reflector in fit.reflectors), fit.window)
    where = np.concatenate([reflector.where for reflector in fit.reflectors]) + 1

    # A free surface is not fitted.
    fixed = fit.R[: record.geometry.free_surface]

    def predict(R: Floats) -> Floats:
        return np.bincount(
            where,
            np.nan_to_num(node_amplitudes(tree, np.append(fixed, R), through_top=record.through_top)),
            len(record) + 1,
        )[1:].astype(float)

    def misfit(R: Floats) -> Floats:
        return np.clip((predict(R) - record.alpha)[used] / noise, -1e100, 1e100)

    R, used = np.clip(fit.R[len(fixed) :], -LARGEST_R, LARGEST_R), fit.explained
    options = {"bounds": (-LARGEST_R, LARGEST_R), "max_nfev": rounds, "ftol": 1e-6}
    if (np.abs(misfit(R)) > GATE).any():
        R = least_squares(misfit, R, loss="arctan", f_scale=3, **options).x
        agreeing = used & (np.abs(predict(R) - record.alpha) <= GATE * noise)
        used = agreeing if agreeing.sum() >= len(R) else used
    best = least_squares(misfit, R, **options)
    # An R that no agreeing arrival fixes can be anything: its error comes out as 1.
    covariance = np.linalg.pinv(best.jac.T @ best.jac + np.eye(len(R)), rtol=0, hermitian=True)
    errors = np.sqrt(np.abs(np.diag(covariance)))
    return np.append(fixed, best.x), np.pad(errors, (len(fixed), 0)), predict(best.x)
