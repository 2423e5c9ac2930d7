"""The Invert tab's part of the scene."""

import param

PAGES: dict[str, str] = {}


class InvertPart(param.Parameterized):
    """The Invert tab's settings."""
