import pytest
from panel.viewable import Viewer

from echolattice import Earth, Explorer, Model

ONE, TWO = Model([1, 0.5], [0.3, -0.4]), Model([1, 0.4, 0.9], [0.3, -0.4, 0.5])


def test_the_model_and_the_scene_follow_each_other_and_each_change_is_heard_once():
    viewer, heard = Explorer(ONE, page="invert"), []
    viewer.param.watch(lambda event: heard.append((event.new, viewer.scene.tau)), "model")
    viewer.model = TWO
    viewer.scene.spurious = 3
    viewer.scene.change({"tau": ONE.tau, "R": ONE.R})
    assert heard == [(TWO, (1, 0.4, 0.9)), (ONE, (1, 0.5))]
    assert isinstance(viewer, Viewer)
    assert repr(viewer) == f"Explorer({ONE!r}, page='invert')"


def test_a_watcher_may_set_the_model():
    viewer = Explorer(ONE)

    def limit(event):
        viewer.model = Model(event.new.tau, event.new.R.clip(-0.5, 0.5))

    viewer.param.watch(limit, "model")
    viewer.session.start()
    viewer.scene.R = (0.9, 0.1)
    assert viewer.scene.R == tuple(viewer.model.R) == viewer.session.snapshot().R == (0.5, 0.1)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (Model([1] * 30, [0.1] * 30), "29 layers, but the dashboard shows at most 24"),
        (Earth([100, 50, float("inf")], [1500, 2000, 3000], [1000, 2000, 2200]), r"call its \.model\(\)"),
        ([1, 2], "must be a Model, not list"),
    ],
)
def test_what_cannot_be_shown_is_refused_and_changes_nothing(bad, words):
    with pytest.raises(ValueError, match=words):
        Explorer(bad)
    viewer = Explorer(ONE)
    with pytest.raises(ValueError, match=words):
        viewer.model = bad
    assert viewer.model == Model(viewer.scene.tau, viewer.scene.R) == ONE
