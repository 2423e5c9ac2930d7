"""Speed of the inversions on clean data, and their limits on data that is meant to defeat them."""

from functools import partial

import numpy as np

from engine import Corruption, Data, Model, forward, invert
from tests.benchmarks.measuring import Report, alone, ratio, sorting, timed
from tests.reference import shared_model
from tests.trial import METHODS
from tests.trial_of_picks import NOISE, noisy, picked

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


def fifty_picks():
    """Return, by name, lists of 50 picks and what the method is told."""
    rng = np.random.default_rng(0)
    model = Model(rng.uniform(0.1, 0.4, 8), rng.uniform(0.2, 0.5, 8) * rng.choice([-1, 1], 8))
    exact, under_surface = (forward(model, 1.3 * model.tau.sum(), free_surface=on) for on in (False, True))
    random = Data(
        0.004 * rng.choice(np.arange(25, 600), 50, replace=False), rng.uniform(-0.3, 0.3, 50).round(3)
    )
    lists = {
        "4 ms grid": (picked(exact, 0.004), {}),
        "unknown gain": (picked(exact, 0.001, 1000), {}),
        "untold free surface": (picked(under_surface, 0.002), {}),
        "noise, told": (noisy(rng, exact), NOISE),
        "noise, untold": (noisy(rng, exact), {}),
        "random": (random, {}),
        "random, noise told": (random, NOISE),
    }
    return {name: (Data(data.sigma[:50], data.alpha[:50]), told) for name, (data, told) in lists.items()}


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
    for name, (data, told) in fifty_picks().items():
        report.add(f"seconds for 50 picks: {name}", timed(partial(invert, data, **told), 2)[0], most=2)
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
