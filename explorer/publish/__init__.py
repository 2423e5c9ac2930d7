"""Publishing: a scene or a lesson as one HTML file, whose slider moves through frames computed beforehand."""

from explorer.publish.lessons import INDEX, course, course_index, publish_lesson
from explorer.publish.scenes import Choices, publish_scene, usual_slider
from explorer.publish.stage import Dashboard
from explorer.publish.writing import Limits, Page

__all__ = [
    "INDEX",
    "Choices",
    "Dashboard",
    "Limits",
    "Page",
    "course",
    "course_index",
    "publish_lesson",
    "publish_scene",
    "usual_slider",
]
