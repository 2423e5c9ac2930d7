from itertools import combinations

import numpy as np
import pytest

from engine import Model, forward
from tests.browser.driver import Dashboard

FEW = {"tau": [0.4, 0.44, 0.51, 0.64], "R": [0.5, -0.6, 0.6, 0.5], "selected": None}
#: How many pixels of a picture's overlay are painted in the colour that lights an arrival.
LIT = """(key) => {
  const canvas = echolattice.cards.get(key).el.querySelector(".overlay")
  const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
  let lit = 0
  for (let n = 0; n < data.length; n += 4) lit += data[n] > 220 && data[n + 1] > 190 && data[n + 2] < 60
  return lit
}"""


def test_each_wave_reaches_the_top_under_its_stem_and_pointing_lights_it_everywhere(app):
    app.open(**FEW)
    for time in forward(Model(FEW["tau"], FEW["R"])).sigma:
        assert app.point("waves", time, 0)[0] == pytest.approx(app.point("response", time, 0)[0], abs=1)
    app.page.mouse.move(*app.point("waves", 1.28 - 0.1, 0.1))
    assert app.settle().page.evaluate("[echolattice.lit, echolattice.connection.number]") == [1.28, 0]
    assert min(app.page.evaluate(LIT, f"explore:{area}") for area in ("response", "rays", "lattice")) > 100
    app.click("waves", 1.28 - 0.1, 0.1)
    assert "(−0.6)(−0.5)(−0.6) × 0.75 = −0.135" in app.words("rays")
    app.page.mouse.move(*app.point("response", 1.5, 0))
    app.page.mouse.wheel(0, -200)
    app.page.wait_for_function("location.search && echolattice.states['explore:rays'].zoomed")
    assert app.settle().window("waves")[:2] == app.window("response")[:2] != app.state("rays")["home"][:2]


def test_play_sends_nothing_and_goes_on_while_a_slider_moves(app):
    page = app.open(**FEW).page
    assert page.evaluate("echolattice.now") is None
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("echolattice.now > 0.05")
    assert page.evaluate("echolattice.connection.number") == 0
    app.control("R0").locator("input[type=range]").press("ArrowRight")
    assert app.settle().page.evaluate("echolattice.playing")
    page.get_by_role("slider", name="Time", exact=True).fill("0.5")
    assert page.evaluate("[echolattice.now, echolattice.playing]") == [pytest.approx(0.995), False]


def test_with_reduced_motion_the_pulse_steps_from_return_to_return(browser, server):
    app = Dashboard(browser, server.url, reduced_motion="reduce").open(**FEW)
    app.page.evaluate(
        "seen = new Set(); echolattice.addEventListener('light', () => seen.add(echolattice.now))"
    )
    app.press_now("Play").page.wait_for_function("echolattice.now > 0.8")
    assert app.page.evaluate("[...seen]")[:3] == pytest.approx([0, 0.4, 0.84])
    app.context.close()


def test_interfaces_and_primaries_are_dragged(app):
    app.open(**FEW).drag(app.point("waves", 1.5, 0.42), app.point("waves", 1.5, 0.47))
    assert app.scene["tau"] == pytest.approx([0.4, 0.54, 0.51, 0.64], abs=0.015)
    app.drag(app.point("response", 0.4, 0.2), app.point("response", 0.3, 0.2))
    assert app.scene["tau"][0] == pytest.approx(0.3, abs=0.01)
    tip, before = app.data("response.primary"), app.scene["tau"]
    app.drag(app.point("response", tip["x"][1], tip["y"][1]), app.point("response", tip["x"][1], 0.3))
    assert app.scene["R"] == pytest.approx([0.5, 0.3 / 0.75, 0.6, 0.5], abs=0.02)
    assert app.scene["tau"] == before
    assert app.press("Undo").scene["R"] == FEW["R"]


def test_an_echo_stays_in_view_through_a_drag_and_nothing_jumps_on_release(app):
    app.open(tau=[1, 0.5], R=[0.5, 0.5], selected=None)
    app.page.mouse.move(*app.point("response", 1.5, 0.1))
    app.page.mouse.down()
    app.page.mouse.move(*app.point("response", 2.25, 0.1), steps=6)
    times = app.settle().data("response.primary")["x"]
    held = [app.point("response", time, 0)[0] for time in times]
    assert 2.2 < times[1] < app.window("response")[1] == app.window("waves")[1]
    app.page.mouse.up()
    np.testing.assert_array_equal([app.settle().point("response", time, 0)[0] for time in times], held)


def test_no_echo_leaves_the_plot_while_a_quick_drag_widens_it(app):
    app.open(tau=[1, 0.5], R=[0.5, 0.6]).page.evaluate(
        """() => {
          const {link} = echolattice.cards.get("explore:response")
          window.places = []
          const note = () => places.push(link.layers.arrivals.x[1] / link.window.now[1])
          link.draft.addEventListener("painted", note)
        }"""
    )
    before = app.window("response")[1]
    places = app.hold("tau1", 130, steps=5).page.evaluate("places")
    assert app.window("response")[1] > 1.3 * before
    assert 0.9 < max(places) < 1


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
def test_the_labels_of_close_stems_keep_apart(app, size):
    app.page.set_viewport_size({"width": size[0], "height": size[1]})
    before = [0.4, 0.443, 0.517, 0.641, 0.372]
    app.open(before=before, tau=[*before[:2], 0.647, *before[3:]], R=[0.5, -0.6, 0.6, 0.5, -0.3])
    boxes = []
    for layer in ("numbers", "crossing"):
        labels = app.data(f"response.{layer}")
        for x, y, dx, dy, text in zip(
            *(labels[name] for name in ("x", "y", "dx", "dy", "text")), strict=True
        ):
            boxes.append((*np.add(app.point("response", x, y), (dx, dy)), 4 * len(text)))
    assert len(boxes) == 13
    for (x, y, half), (u, v, other) in combinations(boxes, 2):
        assert abs(x - u) >= half + other or abs(y - v) >= 12


def test_unzoom_takes_no_height_from_the_lattice(app):
    plot = app.open().page.locator('[data-area="lattice"] .plot')
    before = plot.bounding_box()
    app.page.mouse.move(*app.point("lattice", 3, 2))
    app.page.mouse.wheel(0, -100)
    app.page.locator("button.unzoom:visible").wait_for()
    app.settle()
    assert plot.bounding_box() == before
