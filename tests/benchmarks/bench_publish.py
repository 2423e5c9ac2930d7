"""Published lessons: their size, the time to write them, and a drag in the file beside the served page."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from engine.files import scene_file, scene_link
from explorer.assets import ASSETS
from tests.benchmarks.bench_drag import drag_rate
from tests.benchmarks.measuring import Report
from tests.browser.driver import chromium, serving
from tests.reference import PAPER, shared_model

ROUNDS = 5
#: A drag swings τ₁ between these multiples of its value.
SWING = (0.8, 1.5)


def publish(source, page, *options):
    """Run the command. Return its wall time, Python's start included, and how many sliders lost values."""
    start = time.perf_counter()
    line = [sys.executable, "-m", "explorer", "publish", source, "-o", page, *map(str, options)]
    told = subprocess.run(line, check=True, capture_output=True, text=True).stderr
    return time.perf_counter() - start, len(re.findall("The slider", told))


def measure_lessons(report, folder):
    for source in sorted((ASSETS / "lessons").glob("*.txt")):
        used = os.times().children_user
        seconds, thinned = publish(source, page := folder / f"{source.stem}.html")
        report.add(f"{source.stem}: MB", page.stat().st_size / 1e6, most=8)
        report.add(f"{source.stem}: seconds to write", seconds, most=60)
        report.add(f"{source.stem}: of those, on a core", os.times().children_user - used)
        report.add(f"{source.stem}: sliders that lost values to those limits", thinned)


def measure_drags(report, folder, rounds):
    with chromium() as browser, serving() as server:
        for model in (PAPER, shared_model(16)):
            fields, name = {"tau": model.tau.tolist(), "R": model.R.tolist()}, f"{model.layers} layers"
            ends = [float(model.tau[1] * factor) for factor in SWING]
            (folder / "scene.json").write_bytes(scene_file(fields))
            publish(folder / "scene.json", page := folder / "scene.html", "--range", *ends)
            link = f"{server.url}?scene={scene_link(fields)}"
            rates = [
                [drag_rate(browser, page.as_uri()), drag_rate(browser, link, ends)] for _ in range(rounds)
            ]
            stored, served = np.median(rates, axis=0)
            report.add(f"{name}: pictures a second in a drag of the served page", served)
            report.add(f"{name}: in the file, over that", stored / served, least=1)


def main(rounds=ROUNDS):
    report = Report("Published pages")
    with tempfile.TemporaryDirectory() as folder:
        measure_lessons(report, Path(folder))
        measure_drags(report, Path(folder), rounds)
    report.close()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
