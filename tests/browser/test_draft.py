"""During a drag a plain canvas paints the layers. It must show what Bokeh would, the newest too."""

import io

import numpy as np
import pytest
from PIL import Image

from tests.reference import PAPER, shared_model

LINKS = "echolattice.shown.filter((card) => card.link).map((card) => card.link)"
DRAFTED = f"{LINKS}.filter((link) => link.draft.active).map((link) => link.plot.name)"
ROWS = f"{LINKS}.map(({{plot}}) => Math.max(...plot.renderers.map((r) => r.data_source.get_length())))"
PICTURES = ["response", "waves", "simplex", "lattice"]
SCENES = {
    "the paper's": {},
    "every mark": {
        "tau": [0.4, 0.44, 0.51, 0.64],
        "ghost": [[0.4, 0.5, 0.45, 0.64], PAPER.R.tolist()],
        "show_reflectivity": True,
        "lattice_along_tau": True,
    },
    "equal times": {"tau": [0.5, 0.4, 0.3, 0.3, 0.9], "R": [0.3] * 5, "log_amplitude": True},
    "a free surface, dark and large": {"free_surface": True, "theme": "dark", "present": True},
    "many layers": {"tau": shared_model(16).tau.tolist(), "R": shared_model(16).R.tolist()},
}


def pixels(app):
    return np.asarray(Image.open(io.BytesIO(app.page.locator("main").screenshot())).convert("RGB"), int)


@pytest.mark.parametrize("name", SCENES)
def test_a_draft_has_the_pixels_that_bokeh_paints(app, name):
    app.open(**SCENES[name]).hold("tau1", 9)
    assert app.page.evaluate(DRAFTED) == PICTURES[: 2 if "present" in SCENES[name] else 4]
    assert not any(app.page.evaluate(ROWS))
    draft = pixels(app)
    app.page.evaluate(f"Promise.all({LINKS}.map((link) => link.draft.end()))")
    bokeh = pixels(app.settle())
    assert all(app.page.evaluate(ROWS))
    # A draft lies over the axes' lines, and Bokeh's marks under them. The smallest marker has 20 pixels.
    assert np.count_nonzero(np.abs(draft - bokeh).max(axis=2) > 64) < 15


def test_only_what_moves_is_drafted_and_a_release_brings_the_tooltips_back(app):
    app.open().hold("R0", 30)
    assert "simplex" not in app.page.evaluate(DRAFTED)
    assert "response" in app.page.evaluate(DRAFTED)
    app.page.mouse.up()
    assert app.settle().page.evaluate(DRAFTED) == []
    app.page.mouse.move(*app.point("response", 1, app.scene["R"][0]))
    app.page.locator(".bk-Tooltip").get_by_text(f"{app.scene['R'][0]:.6g}").wait_for()


def test_a_picture_that_is_saved_in_the_middle_of_a_drag_is_whole(app):
    app.open().hold("tau1", 9)
    save = app.page.locator('[data-area="lattice"] button', has_text="Save as SVG")
    with app.page.expect_download() as download:
        save.dispatch_event("click")
    assert ">1 s<" in download.value.path().read_text()
