"""Speed of the inversions on clean data, and their limits on data that is meant to defeat them."""

import numpy as np

from engine import Corruption, Data, Model, forward, invert
from tests.benchmarks.measuring import Report, alone, ratio, sorting, timed
from tests.reference import shared_model
from tests.trial import METHODS

SIZE = 50_000


def hard_data():
    """Return, by name, what makes data of up to 50,000 arrivals and what the method is told."""
    rng, model = np.random.default_rng(0), shared_model(16)
    heights = rng.uniform(-0.01, 0.01, SIZE)
    return {
        "random": lambda: (Data(rng.uniform(1, 10, SIZE), heights), {}),
        "random, with noise": lambda: (
            Data(rng.uniform(1, 10, SIZE), heights),
            {"time_noise": 1e-4, "amplitude_noise": 1e-3},
        ),
        "evenly spaced": lambda: (Data(1 + np.arange(SIZE) / 1000, heights), {}),
        "ever closer": lambda: (Data(10 - 9 / np.arange(1, SIZE + 1), heights), {}),
        "ever further": lambda: (Data(1.0002 ** np.arange(SIZE), heights), {}),
        "two close, then far": lambda: (Data([1, 1 + 1e-7, 1 + 3e-7, 5], [0.1] * 4), {}),
        "16 layers, spurious": lambda: (Corruption(spurious=16_000).record(model), {}),
        "16 layers, jitter": lambda: (Corruption(time_jitter=1e-4).record(model), {"time_noise": 1e-4}),
        "16 layers, untold noise": lambda: (
            Corruption(time_jitter=1e-6, amplitude_noise=1e-3).record(model),
            {},
        ),
        "200 equal layers": lambda: (forward(Model(np.ones(201), heights[:201] * 10)), {"t_max": 201}),
    }


HARD = list(hard_data())


def clean(report, layers, repeats):
    data = forward(shared_model(layers))
    basic, robust = (lambda: invert(data, "basic")), (lambda: invert(data))
    report.add(f"{layers} layers: basic over argsort", ratio(basic, sorting(len(data)), repeats), most=8)
    report.add(f"{layers} layers: robust over basic", ratio(robust, basic, repeats), most=5)
    return timed(robust, repeats)[0] / len(data)


def main():
    report = Report("Inverse")
    growth = clean(report, 20, 3) / clean(report, 16, 30)
    report.add("robust's time an arrival: 20 layers over 16", growth, most=2)
    for method in METHODS:
        setup = (
            "from tests.benchmarks.bench_inverse import hard_data, invert\ndata, told = hard_data()[{!r}]()"
        )
        costs = np.array([alone(setup.format(name), f"invert(data, {method!r}, **told)") for name in HARD])
        report.add(
            f"{method}: seconds on its slowest ({HARD[costs[:, 0].argmax()]})", costs[:, 0].max(), most=5
        )
        report.add(
            f"{method}: MB on its largest ({HARD[costs[:, 1].argmax()]})", costs[:, 1].max(), most=1000
        )
    report.close()


if __name__ == "__main__":
    main()
