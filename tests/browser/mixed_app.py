"""A Panel app of somebody else's: one view beside a Panel widget, and a page that holds a Panel object."""

import panel as pn

from explorer.explore.response import ResponsePicture
from explorer.frame.component import Component
from explorer.frame.layout import Layout
from explorer.frame.session import Session
from explorer.scene import Scene

if pn.state.served:
    scene = Scene()
    button = pn.widgets.Button(name="One layer")
    button.on_click(lambda event: scene.change({"tau": [1, 0.5], "R": [0.3, 0.4]}))
    words = pn.pane.Str(pn.bind(lambda tau: f"{len(tau)} travel times", scene.param.tau))
    page = {"explore": lambda: Layout(["button words"], "1fr 1fr", "1fr", button=button, words=words)}
    mixed = Component(Session(scene, page), height=100, sizing_mode="stretch_width")
    pn.Column(ResponsePicture().of(scene), mixed, sizing_mode="stretch_width").servable()
