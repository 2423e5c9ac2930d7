"""The Genericity tab."""

from collections.abc import Callable

from explorer.frame.layout import Layout

BUILDERS: dict[str, Callable[[], Layout]] = {}
