"""`Explorer` in a real JupyterLab."""

import pytest

from tests.browser.jupyter import Notebook, jupyterlab

CELLS = [
    """\
import echolattice, psutil
ports = lambda: {c.laddr.port for c in psutil.Process().net_connections() if c.status == "LISTEN"}
before, seen = ports(), []
a = echolattice.Explorer()
a.param.watch(lambda event: seen.append(event.new), "model")
a""",
    "b = echolattice.Explorer(echolattice.Model([1, 0.4, 0.9], [0.3, -0.4, 0.5]))\nb",
]


AFTER_BOKEH = [
    """\
import echolattice, bokeh.io, bokeh.resources
bokeh.io.output_notebook(bokeh.resources.Resources("inline", components=["bokeh"]))""",
    "echolattice.Explorer()",
    "bokeh.io.show(echolattice.plot.cells([1, 0.4, 0.9]))",
]


@pytest.fixture(scope="module")
def notebook(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with jupyterlab(folder) as address:
        yield lambda name, cells: Notebook(browser, address, folder / name, cells)


def test_an_explorer_among_bokehs_own_outputs(notebook):
    lab = notebook("bokeh.ipynb", AFTER_BOKEH)
    lab.run(0)
    lab.page.wait_for_function("window.Bokeh")
    lab.run(1)
    assert lab.use(1).shown("R0") == 0.3
    lab.run(2).locator(".bk-Figure").wait_for()
    assert lab.problems == []
    lab.context.close()


def test_two_explorers_in_one_notebook(notebook):
    lab = notebook("two.ipynb", CELLS)
    for n in range(2):
        lab.run(n)
    lab.use(1).use(0)
    _python_hears_a_drag_while_it_goes_on(lab)
    _the_screen_follows_python(lab)
    _keys_stay_where_they_are_typed(lab)
    _the_wheel_zooms_only_after_a_click(lab)
    assert lab.python("print(b.model, b.scene.page, ports() == before)") == (
        "Model(tau=[1.0, 0.4, 0.9], R=[0.3, -0.4, 0.5]) explore True"
    )
    assert lab.use(1).shown("R0") == 0.3
    assert lab.problems == []
    lab.context.close()


def _python_hears_a_drag_while_it_goes_on(lab):
    mouse = lab.page.mouse
    mouse.move(*lab.slider_point("R0", 0.65))
    mouse.down()
    mouse.move(*lab.slider_point("R0", 0.1), steps=4)
    lab.settle()
    dragging, heard, R = lab.python("print(a.scene.dragging, seen[-1] == a.model, a.model.R[0])").split()
    mouse.up()
    assert (dragging, heard) == ("True", "True")
    assert float(R) == pytest.approx(lab.settle().shown("R0"))
    assert float(R) < -0.6


def _the_screen_follows_python(lab):
    lab.python("a.model = echolattice.Model([1, 0.5], [0.25, 0.75]); a.scene.page = 'invert'")
    lab.page.wait_for_function("(el) => el.app.look.page === 'invert'", arg=lab.app.element_handle())
    assert lab.settle().press("Explore").shown("R1") == 0.75


def _keys_stay_where_they_are_typed(lab):
    lab.type("R1", 0.5).type("R1", -0.5).app.locator("h1").click()
    for key in ("d", "d", "b", "Control+z"):  # to JupyterLab: delete this cell, and add another
        lab.page.keyboard.press(key)
    assert lab.settle().python("print(a.model.R[1])") == "0.5"
    assert lab.page.locator(".jp-Cell").count() == 2

    code = lab.page.locator(".jp-Cell .cm-content").nth(1)
    code.click()
    lab.page.keyboard.type("oops")
    assert "oops" in code.inner_text()
    lab.page.keyboard.press("Control+z")
    assert "oops" not in code.inner_text()
    assert lab.settle().python("print(a.model.R[1])") == "0.5"


def _the_wheel_zooms_only_after_a_click(lab):
    for zooms in ("0", "1"):
        lab.use(0).page.mouse.move(*lab.point("response", 1, 0.25), steps=2)
        tooltip = lab.page.locator("body > .bk-Tooltip:visible").first
        ink = lab.app.locator("#app").evaluate("(el) => getComputedStyle(el).color")
        assert tooltip.evaluate("(el) => getComputedStyle(el).color") == ink
        lab.page.mouse.wheel(0, -60)
        lab.page.wait_for_timeout(800)  # Bokeh reports a turn of the wheel half a second later
        if zooms == "1":
            zoomed = "(el) => el.app.shown.some((card) => card.state.zoomed)"
            lab.page.wait_for_function(zoomed, arg=lab.app.element_handle())
        assert lab.settle().python("print(len(a.scene.zoom))") == zooms
        lab.use(0).app.locator("h1").click()
