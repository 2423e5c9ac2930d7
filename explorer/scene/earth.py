"""The Earth tab's part of the scene."""

import param

PAGES: dict[str, str] = {}


class EarthPart(param.Parameterized):
    """The Earth tab's settings."""
