"""A view as a Panel viewer of its own, outside the dashboard."""

from typing import Any

import param
from panel.viewable import Viewer

from explorer.frame.component import Component
from explorer.frame.layout import Layout
from explorer.frame.part import Part
from explorer.frame.session import Session
from explorer.scene import Scene
from explorer.scene.display import PAGES


class ViewAlone(Viewer):
    """Follows a scene in any Panel layout or notebook cell, and brings its own scripts and styles."""

    view = param.ClassSelector(class_=Part, doc="What is shown.")
    scene = param.ClassSelector(class_=Scene, doc="The scene that the view follows.")

    def __panel__(self) -> Any:
        alone = dict.fromkeys(PAGES, lambda: Layout(["view"], "1fr", "1fr", view=self.view))
        return Component(Session(self.scene, alone), sizing_mode="stretch_width", height=420)
