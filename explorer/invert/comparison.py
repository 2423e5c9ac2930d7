"""The recovered reflectors beside the true ones, as values: what `earths` draws."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine import Corruption, Inversion, Model
from engine.core import Bools, Floats, Ints
from engine.inverse import Step, Verdict, judge_reflectors


@dataclass(frozen=True, eq=False)
class Reflectors:
    """Reflectors at the times of their primaries, with whatever a method says of them."""

    times: Floats
    R: Floats
    confirmed: Bools | None = None
    support: Ints | None = None
    #: The standard errors of τ and of R.
    errors: tuple[Floats, Floats] | None = None
    doubtful: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True, eq=False)
class Comparison:
    """Without a true model there is no `true` and no `verdict`."""

    found: Reflectors
    true: Reflectors | None = None
    verdict: Verdict | None = None


def of_result(result: Inversion) -> Reflectors:
    """Return the reflectors of a finished inversion."""
    table = result.to_dict()
    errors = table["tau_error"], table["R_error"]
    noisy = errors if (np.array(errors) > 1e-9).any() else None
    return Reflectors(table["time"], table["R"], result.confirmed, result.support, noisy, result.doubtful)


def of_step(step: Step | None) -> Reflectors:
    """Return the reflectors that stand after a step."""
    times, R = (step.primaries, step.R) if step else ((), ())
    return Reflectors(np.array(times, float), np.nan_to_num(np.array(R, float)))


def compared(found: Reflectors, truth: tuple[Model, Corruption] | None, until: float = np.inf) -> Comparison:
    """Judge `found`. A true reflector after the time `until` is still to come, and not lost."""
    if truth is None:
        return Comparison(found)
    model, how = truth
    verdict = judge_reflectors(model, found.times, found.R, how, found.doubtful)
    verdict = replace(verdict, lost=verdict.lost[verdict.times[verdict.lost] <= until])
    return Comparison(found, Reflectors(verdict.times, model.R), verdict)
