"""Maps, samples and twins for the Genericity tab."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar

from engine import Model
from engine.cells import Chart, Map, Survey, Twin, Window, find_twin, map_chart, sample_chart, sample_simplex
from engine.core import TooLargeError
from explorer.derived import NotComputedError, Snapshot, cells, derived, forward

T = TypeVar("T")

SAMPLED_LAYERS = range(1, 11)
SAMPLE_SIZE = 500
#: Stands for a twin that may well exist.
TWIN_UNKNOWN = "there are too many arrivals to look for one"
#: One surveyed point costs a forward computation, so larger models are not mapped.
_MOST_MAPPED = 50_000


def chart_map(s: Snapshot, window: Window) -> Map:
    """Return the survey of a window of the chart. Slow."""
    chart, arrivals = _surveyed(s)
    return _cached((chart, arrivals, window), lambda: s.in_process(map_chart, chart, window, arrivals))


def chart_sample(s: Snapshot) -> Survey:
    """Return the survey of a sample of the whole chart. Slow."""
    chart, arrivals = _surveyed(s)
    return _cached((chart, arrivals), lambda: s.in_process(sample_chart, chart, arrivals))


def simplex_sample(s: Snapshot, layers: int) -> Survey:
    """Return the survey of a sample of all models with so many layers. Slow, but the same for every scene."""
    done = SAMPLED_LAYERS.index(layers)

    def progress(share: float, so_far: None = None) -> None:
        s.progress((done + share) / len(SAMPLED_LAYERS))

    return _cached(layers, lambda: s.in_process(sample_simplex, layers, SAMPLE_SIZE, progress=progress))


def span(s: Snapshot) -> float:
    """Return the time from the first primary to the last, which is a survey's unit."""
    return math.fsum(s.tau[1:])


def twin(s: Snapshot) -> Model | str:
    """Return the deeper model with the same data, or why there is none."""
    found = _twin(s)
    return found if isinstance(found, str) else found.model


def shown_twin(s: Snapshot) -> Twin | None:
    """Return the twin with the arrival that it cancels, if there is one and the user has asked for it."""
    found = _twin(s) if s.show_twin else None
    return found if isinstance(found, Twin) else None


@derived
def _twin(s: Snapshot) -> Twin | str:
    try:
        return find_twin(forward.model(s), forward.LIVE_NODES)
    except TooLargeError:
        return TWIN_UNKNOWN
    except ValueError as error:
        return str(error)


def _surveyed(s: Snapshot) -> tuple[Chart, int]:
    """Return the chart in a form that moving the marker does not change, and about how large its sets are."""
    chart = cells.chart(s).normalised()
    if len(s.tau) <= 4:
        return chart, 40
    size = forward.lattice(s).size
    if not forward.complete(s) or size > _MOST_MAPPED:
        raise NotComputedError(f"Not computed: maps are made for up to {_MOST_MAPPED:,} arrivals.")
    return chart, 4 ** round(math.log(size, 4))


def _cached(key: Any, compute: Callable[[], T]) -> T:
    """Remember by `key` rather than by fields, since many τ share one chart."""
    cached = _cache(key)
    if not cached:
        cached.append(compute())
    value: T = cached[0]
    return value


@lru_cache(maxsize=24)
def _cache(key: Any) -> list[Any]:
    return []
