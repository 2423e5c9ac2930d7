"""Does every lesson's tasks as their words say, with the mouse and the keyboard."""

import pytest

from explorer.scene.lesson import LESSONS, lesson_of

#: Whether each plot on screen is painted at the size of its place, and so clear of its caption.
FITTING = """[...Bokeh.index.query((view) => view.frame && view.el.offsetWidth)].every(
  (plot) => Math.abs(plot.canvas_view.primary.canvas.offsetHeight - plot.el.offsetHeight) < 2)"""
#: The shares of a slider's track at which its thumb and a value are.
SHARES = """(range, value) =>
  [range.valueAsNumber, range.closest("[data-key]").item.log ? Math.log10(value) : value]
    .map((at) => (at - range.min) / (range.max - range.min))"""


def ringed(app):
    return app.page.locator("[data-use]:visible").first


def thumb_and_goal(app, value):
    key = ringed(app).get_attribute("data-key")
    shares = ringed(app).locator("input[type=range]").evaluate(SHARES, value)
    assert 0 <= shares[1] <= 1, f"{key} cannot reach {value} in one drag"
    return [app.slider_point(key, share) for share in shares]


def pick(app, *times):
    for time in times:
        app.click("guess", time, 0)
    return app


#: Any other task is one drag of the ringed slider to the solution, or one click on the ringed control.
TASKS = {
    "Every echo has an address": lambda app: app.click("response", 1.86, -0.1),
    "A path is a tree": lambda app: app.press("▸"),
    "One point for each echo": lambda app: app.click("lattice", 2, 1),
    "A hidden earth": lambda app: pick(app, 0.7),
    "Predict, and strike out": lambda app: pick(app, 1.36, 2.11),
    "On your own": lambda app: pick(app, 0.25, 0.96, 1.27, 2.1).press("Reveal"),
    "One false echo": lambda app: app.click("data", 0.97, 0.2),
}


def do_task(app, step):
    if step.title in TASKS:
        TASKS[step.title](app)
    elif ringed(app).locator("input[type=range]").count():
        app.drag(*thumb_and_goal(app, step.statements["solution"][-1].value), steps=2)
    elif ringed(app).locator("select").count():
        options = ringed(app).evaluate("(node) => node.item.options.map(([value]) => value)")
        ringed(app).locator("select").select_option(
            index=options.index(step.statements["solution"][-1].value)
        )
        app.settle()
    else:
        ringed(app).click()
        app.settle()


@pytest.mark.parametrize("name", LESSONS)
def test_the_bar_notices_each_task_done_by_hand(app, name):
    lesson, bar = lesson_of(name), app.page.locator("#lesson .words")
    app.open(present=True).press("Lesson", f"{list(LESSONS).index(name) + 1}. {lesson.title}")
    for step in lesson.steps:
        assert step.title in bar.inner_text()
        assert "Try it" in bar.inner_text(), step.title
        do_task(app, step)
        assert "Done" in bar.inner_text(), step.title
        app.page.wait_for_function(FITTING)
        app.page.keyboard.press("PageDown")
        app.settle()
