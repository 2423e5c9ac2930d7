"""Two models with the same data (section 3), and the range of the forward map for four arrivals."""

import numpy as np

from engine.core import Data, Floats, Model, forward, time_tolerance

#: With σ₁ = 0 and σ₄ = 1, the (σ₂, σ₃) of all three-layer and of all two-layer models with d = 4.
THREE_LAYER_RANGE = np.array([[1 / 2, 3 / 4], [1 / 2, 1], [1, 1]])
TWO_LAYER_RANGE = np.array([[1 / 3, 2 / 3], [1 / 2, 1]])


def twin(model: Model) -> Model:
    """Return the model with one more layer and the same data (Theorem 3.1).

    Its new primary cancels the multiples that arrive with it. A `ValueError` says why there is none.

    >>> twin(Model([1, 1], [0.3, 0.5**0.5])).R.round(12).tolist()
    [0.3, 0.707106781187, 0.3]
    """
    tau, step = model.tau, float(model.tau[1])
    unequal = np.flatnonzero(np.abs(tau[1:] - step) > time_tolerance(step, 0))
    if len(unequal):
        n = int(unequal[0]) + 1
        raise ValueError(f"a twin needs equal times, but tau[{n}] = {tau[n]:.10g} and tau[1] = {step:.10g}")
    # In whole steps the times are exact, whatever the unit.
    longer = forward(Model(np.append(0, np.ones(model.layers)), model.R), model.layers + 1)
    multiples = float(longer.alpha[longer.sigma == model.layers + 1].sum())
    if multiples == 0:
        raise ValueError(
            "the multiples a step after the record add up to zero, so there is nothing to cancel"
        )
    transmission = float(np.prod((1 - model.R) * (1 + model.R)))
    if abs(multiples) >= transmission:
        raise ValueError(
            f"the multiples one step after the record add up to {multiples:.3g}, but a primary is at most "
            f"{transmission:.3g}, so cancelling them would need |R| ≥ 1"
        )
    return Model(np.append(tau, step), np.append(model.R, -multiples / transmission))


def range_point(data: Data) -> Floats | None:
    """Return (σ₂, σ₃) with σ₁ = 0 and σ₄ = 1, if `data` has four terms."""
    return (data.sigma[1:3] - data.sigma[0]) / (data.sigma[3] - data.sigma[0]) if len(data) == 4 else None
