"""New models from old: rounded, longer, shorter or random."""

from decimal import Decimal

import numpy as np

from engine.core.model import Model


def random_model(layers: int, seed: int) -> Model:
    """Return a model with τₙ uniform in 0.3–1, and |Rₙ| uniform in 0.1–0.6 with random signs."""
    rng = np.random.default_rng([seed, layers])
    size = layers + 1
    return Model(rng.uniform(0.3, 1, size), rng.uniform(0.1, 0.6, size) * rng.choice([-1, 1], size))


def rounded(model: Model, step: float) -> Model:
    """Round each τₙ to a multiple of `step`, as written in decimals. No layer goes below one step.

    >>> rounded(Model([0.04, 0.33, 0.01], [0.1, 0.1, 0.1]), 0.1).tau.tolist()
    [0.0, 0.3, 0.1]
    """
    counts = [max(round(time / step), min(n, 1)) for n, time in enumerate(model.tau.tolist())]
    return Model([float(count * Decimal(repr(step))) for count in counts], model.R)


def resized(model: Model, layers: int) -> Model:
    """Drop layers from the bottom, or add random ones that are about as thick as those there."""
    tau, R = model.tau.tolist(), model.R.tolist()
    scale = float(np.median(tau[1:])) / 0.5
    for n in range(len(tau), layers + 1):
        drawn = random_model(n, 0)
        tau.append(scale * float(drawn.tau[-1]))
        R.append(round(float(drawn.R[-1]), 2))
    return Model(tau[: layers + 1], R[: layers + 1])


def equalised(model: Model) -> Model:
    """Give every layer the same travel time, near the mean of the old ones."""
    step = float(f"{model.tau[1:].mean():.2g}")
    return Model([model.tau[0], *[step] * model.layers], model.R)
