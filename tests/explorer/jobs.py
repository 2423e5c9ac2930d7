"""Background jobs for the tests of the pool, in a module that a spawned process can import."""

import os
import time


def count(steps, progress):
    for step in range(steps):
        progress(step / steps, step)
        time.sleep(0.02)
    return os.getpid()


def tick(path, progress):
    while True:
        path.write_text(str(time.monotonic()))
        progress(0.5)
        time.sleep(0.01)


def die(progress):
    os._exit(1)


def refuse(progress):
    raise ValueError("no such earth")
