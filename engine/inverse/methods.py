"""`invert`, and the methods by name."""

from collections.abc import Callable

import numpy as np

from engine.core import Data, check_number, check_t_max
from engine.inverse.correction import corrected
from engine.inverse.coupled import coupled
from engine.inverse.peeling import Peeling
from engine.inverse.record import Record
from engine.inverse.result import Findings, Inversion, conclude, nothing
from engine.inverse.robust import robust
from engine.inverse.sampling import is_sampled

METHODS: dict[str, Callable[[Record], Findings]] = {
    "basic": lambda record: Peeling(record).run().findings(),
    "filtered": lambda record: Peeling(record).run(filtered=True).findings(),
    "corrected": lambda record: corrected(Peeling(record).run()),
    "coupled": coupled,
    "robust": robust,
}
_LONGEST = 1e300


def invert(
    data: Data,
    method: str = "robust",
    t_max: float | None = None,
    time_noise: float = 0.0,
    amplitude_noise: float = 0.0,
) -> Inversion:
    """Recover a model from its impulse response. Data that defeats the method is a result, not an error.

    `method` is "basic" (Algorithm 5.2), "filtered" (with section 5.2.1), "corrected" (with Algorithm 5.3),
    "coupled" (section 7.2) or "robust". The record ends at `t_max`, by default at the last arrival. The
    noise levels are standard deviations.

    >>> from engine import Model, forward
    >>> result = invert(forward(Model([1, 0.375, 0.875], [0.5, -0.25, 0.125])))
    >>> result.ok, result.model, result.support.tolist()
    (True, Model(tau=[1.0, 0.375, 0.875], R=[0.5, -0.25, 0.125]), [2, 2, 0])
    """
    if not isinstance(data, Data):
        raise ValueError(f"data is {data!r:.40}, but it must be Data(sigma, alpha)")
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method is {method!r:.40}, but it must be one of {', '.join(METHODS)}")
    noises = _noise("time_noise", time_noise), _noise("amplitude_noise", amplitude_noise)
    return run(method, Record(data, None if t_max is None else check_t_max(t_max), *noises))


def run(method: str, record: Record) -> Inversion:
    """Invert a record whose settings have been checked."""
    if len(record) < 2:
        return nothing(record, f"A layer takes two arrivals, but the record has {len(record)}.")
    if record.sigma[0] < -record.slack:
        return nothing(record, f"The first arrival is at {record.sigma[0]:.6g}, before the pulse was sent.")
    if max(record.end, record.slack, float(np.abs(record.alpha).max())) > _LONGEST:
        return nothing(record, f"The data has numbers above {_LONGEST:g}, which would overflow.")
    if is_sampled(record.sigma, record.alpha):
        return nothing(record, "These are the samples of a trace, not a list of arrivals: use invert_trace.")
    # Wild data overflows and divides by zero; what comes of it fails the tests that follow.
    with np.errstate(all="ignore"):
        return conclude(record, METHODS[method](record))


def _noise(name: str, value: float) -> float:
    level = check_number(name, value)
    if level < 0:
        raise ValueError(f"{name} is {level!r}, but a standard deviation cannot be negative")
    return level
