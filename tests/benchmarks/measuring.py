"""Timing and reporting for the benchmarks. Each compares within one run, and exits 1 on a miss."""

import subprocess
import sys
import time

import numpy as np


def timed(work, repeats):
    """Return the least CPU time of several runs, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def ratio(work, yardstick, repeats):
    """Return the least time of `work` over the least time of `yardstick`, run in turns."""
    pairs = [(timed(work, 1)[0], timed(yardstick, 1)[0]) for _ in range(repeats)]
    return float(np.divide(*np.min(pairs, axis=0)))


def sorting(count):
    """Return the yardstick: one argsort of `count` shuffled floats."""
    values = np.random.default_rng(0).random(count)
    return lambda: np.argsort(values)


def alone(setup, work):
    """Run `work` after `setup` in a fresh interpreter. Return its seconds, and the process's peak MB."""
    code = f"""
import resource, sys, time
{setup}
start = time.perf_counter()
{work}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(time.perf_counter() - start, peak)
"""
    return [float(word) for word in subprocess.check_output([sys.executable, "-c", code], text=True).split()]


class Report:
    def __init__(self, title):
        self.missed = False
        print(f"\n{title}", flush=True)

    def add(self, name, value, *, most=None, least=None):
        met = (most is None or value <= most) and (least is None or value >= least)
        targets = [f"{sign} {bound:g}" for sign, bound in ((">=", least), ("<=", most)) if bound is not None]
        verdict = f"target {', '.join(targets):16} {'ok' if met else 'MISSED'}" if targets else ""
        print(f"  {name:70}{value:>9.3g}   {verdict}", flush=True)
        self.missed |= not met

    def close(self):
        sys.exit(int(self.missed))
