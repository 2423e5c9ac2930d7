"""The Genericity tab's part of the scene."""

import param

PAGES: dict[str, str] = {}


class GenericityPart(param.Parameterized):
    """The Genericity tab's settings."""
