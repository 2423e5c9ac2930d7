"""Properties that are computed once."""

import functools
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

T = TypeVar("T")


def cached_property(function: Callable[[Any], T]) -> "functools.cached_property[T]":
    """Return `functools.cached_property` as it is from Python 3.12 on.

    In 3.11 all instances share one lock, so a small lattice would wait for another thread's huge one.
    """
    cached = functools.cached_property(function)
    vars(cached)["lock"] = nullcontext()
    return cached
