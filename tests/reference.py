"""Slow, plain computations that share no code with the engine."""

import json
import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from engine import Model

ROOT = Path(__file__).parents[1]
PAPER = Model([1, 0.327971, 0.152455, 1.51957], [0.3, -0.4, 0.5, 0.2])


def shared_model(layers):
    stored = json.loads((ROOT / "assets" / "models" / f"layers{layers}.json").read_text("utf-8"))
    return Model(stored["tau"], stored["R"])


def fractions(values):
    return [Fraction(str(value)) for value in values]


def every_path(tau, R, t_max):
    """Follow each wave through each interface. Yield (walk, time, weight) for those back in time."""

    def arrive(n, going_down, time, weight, walk):
        if n < 0:
            yield walk, time, weight
        elif n < len(R) and time + sum(tau[: n + 1]) / 2 <= t_max:
            r = R[n] if going_down else -R[n]
            for down, factor in ((not going_down, r), (going_down, 1 + r)):
                layer = n + 1 if down else n
                if layer < len(R):
                    onward = n + 1 if down else n - 1
                    yield from arrive(onward, down, time + tau[layer] / 2, weight * factor, [*walk, onward])

    return arrive(0, True, tau[0] / 2, 1, [-1, 0])


def data_by_paths(tau, R, t_max):
    sums = defaultdict(Fraction)
    for _, time, weight in every_path(tau, R, t_max):
        sums[time] += weight
    return sorted((time, total) for time, total in sums.items() if total)


def lattice_set(tau):
    """Every admissible k that arrives no later than the last primary, in order of arrival."""
    found, end = [], sum(tau)

    def extend(k, time):
        found.append((time, (*k, *[0] * (len(tau) - len(k)))))
        count = 1
        while len(k) < len(tau) and time + count * tau[len(k)] <= end:
            extend((*k, count), time + count * tau[len(k)])
            count += 1

    extend((1,), tau[0])
    return [k for _, k in sorted(found)]


def papers_factor(p, q, x):
    """The sum over branch counts in the paper's amplitude polynomial, for one interface."""
    if q == 0:
        return x**p
    return sum(
        (-1) ** (q - b) * math.comb(p, b) * math.comb(q - 1, b - 1) * x ** (p + q - 2 * b) * (1 - x * x) ** b
        for b in range(1, min(p, q) + 1)
    )


def papers_amplitude(R, k):
    return math.prod(papers_factor(p, q, x) for x, (p, q) in zip(R, pairwise((*k, 0)), strict=True))


def term_by_term(tau, R):
    """Algorithm 5.1 as it is written."""
    return [
        (sum(a * b for a, b in zip(k, tau, strict=True)), papers_amplitude(R, k)) for k in lattice_set(tau)
    ]
