"""A room of thirty on loopback. The argument is how many seconds each run lasts."""

import asyncio
import sys
import time

import numpy as np
import psutil

from tests.benchmarks.measuring import Report
from tests.benchmarks.visitor import Visitor
from tests.browser.driver import serving
from tests.reference import PAPER

ROOM, VISITS = 30, 200
#: Past the live budget, so each move costs as much as one can.
HEAVIEST = {"tau": np.random.default_rng(0).uniform(0.3, 1, 25).tolist(), "R": [0.3] * 25}


async def follow(visitor, seed, seconds):
    """Move τ₁ once a second, at this visitor's own moment. Return the waits, and the wrong answers."""
    rng, waits, wrong = np.random.default_rng(seed), [], 0
    start = time.perf_counter() + rng.random()
    for move in range(seconds):
        await asyncio.sleep(start + move - time.perf_counter())
        tau = [1, rng.uniform(0.25, 0.6), *PAPER.tau[2:]]
        waits.append(await visitor.move("tau1", tau[1]))
        wrong += not np.allclose(visitor.primaries, np.cumsum(tau), rtol=1e-14, atol=0)
    return waits, wrong


async def lesson(visitors, seconds):
    """Return the 95th percentile of the waits, and the number of wrong answers."""
    found = await asyncio.gather(*(follow(visitor, n, seconds) for n, visitor in enumerate(visitors)))
    return float(np.quantile([waits for waits, _ in found], 0.95)), sum(wrong for _, wrong in found)


async def burden(visitor):
    rng = np.random.default_rng(0)
    while True:
        await asyncio.gather(visitor.move("tau1", rng.uniform(0.3, 1)), asyncio.sleep(1))


async def in_class(url, report, seconds):
    lone = await Visitor().join(url)
    alone, wrong = await lesson([lone], seconds)
    lone.leave()
    report.add("a lone visitor: 95th percentile of an update, seconds", alone)
    start = time.perf_counter()
    room = await asyncio.gather(*(Visitor().join(url) for _ in range(ROOM)))
    report.add(f"seconds until all {ROOM} are in", time.perf_counter() - start, most=20)
    together, mistakes = await lesson(room, seconds)
    report.add("95th percentile, over the lone visitor's", together / alone, most=6)
    heavy = await Visitor().join(url, **HEAVIEST)
    burdening = asyncio.create_task(burden(heavy))
    beside, more = await lesson(room[1:], seconds)
    burdening.cancel()
    report.add("the same, while one visitor moves the heaviest scene", beside / alone, most=6)
    report.add("wrong answers", wrong + mistakes + more, most=0)
    for visitor in (*room, heavy):
        visitor.leave()


async def come_and_go(server, visits):
    """Return the server's memory once it has forgotten these visits."""

    async def visit(number):
        visitor = await Visitor().join(server.url)
        await visitor.move("tau1", 0.3 + number / 1000)
        visitor.leave()

    for first in range(0, visits, 5):
        await asyncio.gather(*map(visit, range(first, first + 5)))
    await asyncio.sleep(20)
    return psutil.Process(server.process.pid).memory_info().rss


async def main(seconds=60):
    report = Report(f"A room of {ROOM}")
    errors = 0
    for workers in (1, 2):
        print(f" with --workers {workers}", flush=True)
        with serving("--workers", workers) as server:
            await in_class(server.url, report, seconds)
            errors += server.output.count("Traceback")
    with serving() as server:
        warm = await come_and_go(server, ROOM)
        report.add(
            f"memory after {VISITS} visits, over that after {ROOM}",
            await come_and_go(server, VISITS) / warm,
            most=1.2,
        )
        report.add("errors in the server's log", errors + server.output.count("Traceback"), most=0)
    report.close()


if __name__ == "__main__":
    asyncio.run(main(*map(int, sys.argv[1:])))
