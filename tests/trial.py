"""The trial of the five methods on random models. It corrupts and judges without the engine's help."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from engine import Data, Model, forward, invert

METHODS = ("basic", "filtered", "corrected", "coupled", "robust")


def draw_model(rng, layers, step=None):
    tau = rng.uniform(0.3, 1, layers + 1)
    R = rng.uniform(0.1, 0.6, layers + 1) * rng.choice([-1, 1], layers + 1)
    return Model(tau if step is None else np.round(tau / step) * step, R)


def spurious(count):
    def corrupt(rng, model, data):
        times = rng.uniform(data.sigma[0], data.sigma[-1], count)
        return Data(np.append(data.sigma, times), np.append(data.alpha, rng.uniform(-0.2, 0.2, count)))

    return corrupt


def sine(low, high):
    def corrupt(rng, model, data):
        inside = (data.sigma >= low * model.tau.sum()) & (data.sigma <= high * model.tau.sum())
        return Data(data.sigma, data.alpha + inside * 0.2 * np.sin(2 * np.pi * 1.3 * data.sigma))

    return corrupt


def without(lose):
    def corrupt(rng, model, data):
        kept = ~lose(rng, data) | (np.abs(data.sigma[:, None] - model.primary_times).min(axis=1) < 1e-12)
        return Data(data.sigma[kept], data.alpha[kept])

    return corrupt


def noise(time=0.0, amplitude=0.0):
    def corrupt(rng, model, data):
        size = len(data)
        return Data(data.sigma + rng.normal(0, time, size), data.alpha + rng.normal(0, amplitude, size))

    return corrupt


def found_times(result):
    return np.zeros(0) if result.model is None else result.model.primary_times


def among(times, others):
    return all(np.abs(np.asarray(others) - time).min(initial=1) < 1e-6 for time in times)


def same_times(times, model):
    return len(times) == len(model.tau) and among(model.primary_times, times)


def true_times(model, result, data):
    return same_times(found_times(result), model)


def exact(model, result, data):
    return true_times(model, result, data) and np.abs(result.model.R - model.R).max() < 1e-6


def none_lost(model, result, data):
    return among(model.primary_times, np.append(found_times(result), result.doubtful))


def none_falsely_confirmed(model, result, data):
    return among(found_times(result)[result.confirmed], model.primary_times)


def confirmed_are_true(model, result, data):
    return same_times(found_times(result)[result.confirmed], model)


def within_jitter(model, result, data):
    return len(found_times(result)) == len(model.tau) and np.abs(result.model.tau - model.tau).max() < 6e-4


def error_ratio(model, result, data):
    """The RMS error of R, over that of R read from the primaries alone."""
    if not true_times(model, result, data):
        return np.inf
    alone = []
    for time in model.primary_times:
        alone.append(data.alpha[np.abs(data.sigma - time).argmin()] / np.prod(1 - np.square(alone)))
    return np.linalg.norm(result.model.R - model.R) / np.linalg.norm(alone - model.R)


@dataclass(frozen=True)
class Case:
    name: str
    layers: int
    corruptions: list[Callable]
    #: (what is judged, the judge, the figure that `robust` must reach or None).
    judges: list[tuple[str, Callable, float | None]]
    told: dict = field(default_factory=dict)
    #: How much longer than |τ| the record is, if `t_max` is given.
    longer: float | None = None
    step: float | None = None

    def figures(self, method, seeds):
        """Return the share of successes for each judge; for the error ratio, its median."""
        scores = []
        for seed in seeds:
            rng = np.random.default_rng(seed)
            model = draw_model(rng, self.layers, self.step)
            t_max = None if self.longer is None else model.tau.sum() + self.longer
            data = forward(model, t_max)
            for corrupt in self.corruptions:
                data = corrupt(rng, model, data)
            result = invert(data, method, t_max, **self.told)
            scores.append([judge(model, result, data) for _, judge, _ in self.judges])
        columns = zip(self.judges, np.array(scores, dtype=float).T, strict=True)
        return [float((np.median if row[1] is error_ratio else np.mean)(values)) for row, values in columns]


def reaches(judge, figure, target):
    return target is None or (figure <= target if judge is error_ratio else figure >= target)


def random_fit_share(method, seeds):
    """The share of random lists of 20 to 200 arrivals that the method says it accounts for."""
    fits = []
    for seed in seeds:
        rng = np.random.default_rng(seed)
        size, height = rng.choice([20, 20, 30, 60, 200]), rng.choice([0.05, 0.2, 0.6])
        fits.append(invert(Data(rng.uniform(0.5, 6, size), rng.uniform(-height, height, size)), method).ok)
    return float(np.mean(fits))


def coverage(seeds, time=1e-4, amplitude=1e-3):
    """The shares of τₙ and of Rₙ that lie in `robust`'s 95% intervals, where it finds all 7 layers."""
    inside = []
    for seed in seeds:
        rng = np.random.default_rng(seed)
        model = draw_model(rng, 7)
        data = noise(time, amplitude)(rng, model, forward(model))
        result = invert(data, time_noise=time, amplitude_noise=amplitude)
        if len(result.support) == 8:
            errors = np.abs([result.model.tau - model.tau, result.model.R - model.R])
            inside.append(errors <= 1.96 * np.array([result.tau_error, result.R_error]))
    return np.mean(inside, axis=(0, 2)).tolist()


MIXED = [without(lambda rng, data: rng.random(len(data)) < 0.1), spurious(6), sine(0.4, 0.8)]
NONE_LOST = "every true time in the model or doubtful"
NONE_FALSE = "no false reflector confirmed"
CASES = [
    Case("7 layers, clean", 7, [], [("exact", exact, 1.0)]),
    Case(
        "7 layers, 12 spurious",
        7,
        [spurious(12)],
        [
            (NONE_LOST, none_lost, 0.99),
            (NONE_FALSE, none_falsely_confirmed, 0.99),
            ("exactly the true times", true_times, 0.83),
        ],
    ),
    Case(
        "same, record 1 s longer",
        7,
        [spurious(12)],
        [("the confirmed are exactly the true", confirmed_are_true, 0.97)],
        longer=1.0,
    ),
    Case("11 layers, sine over 25–55%", 11, [sine(0.25, 0.55)], [("exact", exact, 0.97)]),
    Case("11 layers, sine over 40–80%", 11, [sine(0.4, 0.8)], [("exact", exact, 0.97)]),
    Case(
        "11 layers, no multiples under 1e-4",
        11,
        [without(lambda rng, data: np.abs(data.alpha) < 1e-4)],
        [("exact", exact, 1.0)],
    ),
    Case(
        "7 layers, jitter 1e-4",
        7,
        [noise(time=1e-4)],
        [("layer count right, τ within 6 s.d.", within_jitter, 0.9)],
        told={"time_noise": 1e-4},
    ),
    Case("7 layers, τ rounded to 0.1", 7, [], [("exact", exact, 1.0)], longer=0.0, step=0.1),
    Case(
        "9 layers, amplitude noise 1e-3",
        9,
        [noise(amplitude=1e-3)],
        [("RMS error of R over the primaries'", error_ratio, 0.85)],
        told={"amplitude_noise": 1e-3},
    ),
    Case(
        "9 layers, mixed",
        9,
        MIXED,
        [("exact", exact, None), (NONE_LOST, none_lost, None), (NONE_FALSE, none_falsely_confirmed, None)],
    ),
    Case("same, record 1 s longer", 9, MIXED, [("exact", exact, None)], longer=1.0),
]
