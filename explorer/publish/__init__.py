"""Publishing: a scene or a lesson as one HTML file, whose slider moves through frames computed beforehand."""

from explorer.publish.scenes import Choices, publish_scene
from explorer.publish.stage import Dashboard
from explorer.publish.writing import Limits, Page

__all__ = ["Choices", "Dashboard", "Limits", "Page", "publish_scene"]
