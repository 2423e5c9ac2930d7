"""Speed and memory of `forward` and `cell`."""

import tracemalloc

import numpy as np

from engine import Model, cell, forward
from tests.benchmarks.measuring import Report, alone, ratio, sorting, timed
from tests.reference import shared_model, term_by_term

TOO_MUCH = [
    [1, 1e-9, 1],
    [1, 1.13719e-5, 1.8385e-4, 0.8, 3],
    np.random.default_rng(0).uniform(0.3, 1, 41).tolist(),
    [1, 1e-7, 1.7e-7, 1, 1],
]


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def refusal(tau):
    work = "try:\n    forward(model)\nexcept ValueError:\n    pass\nelse:\n    sys.exit('not refused')"
    return alone(f"from engine import Model, forward\nmodel = Model({tau}, {[0.3] * len(tau)})", work)


def measure(report, layers, repeats):
    model = shared_model(layers)
    count = len(forward(model))
    report.add(
        f"{layers} layers: forward over argsort",
        ratio(lambda: forward(model), sorting(count), repeats),
        most=3,
    )
    report.add(
        f"{layers} layers: bytes an arrival at peak", peak_bytes(lambda: forward(model)) / count, most=100
    )


def main():
    report, model = Report("Forward"), shared_model(16)
    measure(report, 20, 7)
    measure(report, 16, 200)
    slow = timed(lambda: term_by_term(model.tau.tolist(), model.R.tolist()), 2)[0]
    report.add(
        "16 layers: times faster than Algorithm 5.1 term by term", slow / timed(lambda: forward(model), 50)[0]
    )
    bands = ratio(lambda: [*map(cell(model.tau).interval, range(17))], lambda: forward(model), 20)
    report.add(
        "16 layers: cell over forward", ratio(lambda: cell(model.tau), lambda: forward(model), 50), most=10
    )
    report.add("16 layers: cell with every interval over forward", bands)
    equal = Model(np.full(201, 0.1), np.random.default_rng(0).uniform(-0.5, 0.5, 201))
    report.add("200 equal layers: seconds", timed(lambda: forward(equal), 3)[0], most=1)
    seconds, megabytes = np.max([refusal(tau) for tau in TOO_MUCH], axis=0)
    report.add("slowest refusal: seconds", seconds, most=2)
    report.add("largest refusal: MB", megabytes, most=1000)
    report.close()


if __name__ == "__main__":
    main()
