import pytest

from explorer.frame.session import Session
from explorer.lessons.bar import LessonBar
from explorer.scene import Scene
from explorer.shell.header import Header
from explorer.shell.sidebar import Sidebar
from explorer.shell.tabs import BUILDERS, TabBar


class Visit:
    """The whole dashboard with no browser and no threads. Errors come through."""

    def __init__(self, **fields):
        self.scene, self.refusals, self.outcomes = Scene(), [], []
        self.scene.change(fields)
        self.chrome = {"header": Header(""), "sidebar": Sidebar(), "tabs": TabBar(), "lesson": LessonBar()}
        self.session = Session(self.scene, BUILDERS, list(self.chrome.values()))
        self.session.on_refusal, self.session.on_outcome = self.refusals.append, self.outcomes.append
        self.session.start()

    @property
    def views(self):
        return {**self.chrome, **self.session.page.views}

    @property
    def s(self):
        return self.session.snapshot()

    def send(self, area, key, value=True, final=True):
        self.session.receive(self.views[area], {"key": key, "value": value, "final": final, "number": 1})
        return self

    def words(self, area):
        state = self.views[area].state
        return state["excuse"] or f"{state.get('words', '')} {state.get('caption', '')}"


@pytest.fixture
def visit():
    return Visit
