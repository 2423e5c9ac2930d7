"""Does every lesson's tasks as their words say, with the mouse and the keyboard."""

import pytest

from explorer.scene.lesson import LESSONS, lesson_of

#: Whether each plot on screen is painted at the size of its place, and so clear of its caption.
FITTING = """[...Bokeh.index.query((view) => view.frame && view.el.offsetWidth)].every(
  (plot) => Math.abs(plot.canvas_view.primary.canvas.offsetHeight - plot.el.offsetHeight) < 2)"""


def slide(app, key, share):
    return app.drag(app.slider_point(key, 0.5), app.slider_point(key, share), steps=3)


TASKS = {
    "echoes": [
        lambda app: slide(app, "tau1", 0.7),
        lambda app: slide(app, "R0", 0.98),
        lambda app: slide(app, "tau2", 0.9),
        lambda app: app.click("response", 1.632881, 0.076),
        lambda app: app.press("▸", "▸"),
        lambda app: app.tick("log_amplitude"),
    ],
    "lattice": [
        lambda app: app.click("lattice", 1, 3),
        lambda app: slide(app, "tau2", 0.2),
        lambda app: app.type("tau3", 2.2137),
        lambda app: app.press("Round τ"),
        lambda app: slide(slide(app, "tau1", 0.43), "tau2", 0.58),
    ],
    "cells": [
        lambda app: app.press("Zoom to my cell"),
        lambda app: app.type("tau1", 0.32),
        lambda app: app.press("Onto the nearest wall"),
        lambda app: app.press("Cross it"),
        lambda app: app.type("tau3", 1.53),
        lambda app: app.click("curve", 0.577, 0),
        lambda app: slide(app, "timing_precision", 0.1),
    ],
    "twins": [
        lambda app: app.press("Find a twin"),
        lambda app: slide(app, "tau2", 0.56),
        lambda app: slide(app, "tau2", 0.2),
        lambda app: slide(app, "R1", 0.96),
        lambda app: app.choose("method", "coupled (§7.2)"),
    ],
    "peeling": [
        lambda app: app.press("Step ▸"),
        lambda app: app.press("Step ▸"),
        lambda app: app.press("Step ▸"),
        lambda app: slide(app, "record_extra", 0.3),
        lambda app: app.type("threshold", 0.0001),
        lambda app: app.choose("method", "coupled (§7.2)"),
    ],
    "breaking": [
        lambda app: app.click("data", 1.15, 0.2),
        lambda app: app.choose("method", "filtered (§5.2.1)"),
        lambda app: app.choose("method", "robust"),
        lambda app: app.choose("method", "corrected (Alg. 5.3)"),
        lambda app: app.press("More").type("sine_window1", 0.8),
        lambda app: app.type("spurious", 6).type("remove_share", 0.1),
    ],
    "geophysics": [
        lambda app: app.press("Paper"),
        lambda app: slide(app, "frequency", 0.1),
        lambda app: app.type("tau1", 0.31),
        lambda app: app.press("Geometry").tick("free_surface"),
        lambda app: app.press("Without"),
        lambda app: app.type("time_jitter", 0.02),
    ],
}


@pytest.mark.parametrize("name", LESSONS)
def test_the_bar_notices_each_task_done_by_hand(app, name):
    lesson, bar = lesson_of(name), app.page.locator("#lesson .words")
    app.open(present=True).press("Lesson", f"{list(LESSONS).index(name) + 1}. {lesson.title}")
    for step, task in zip(lesson.steps, TASKS[name], strict=True):
        assert step.title in bar.inner_text()
        assert "Try it" in bar.inner_text(), step.title
        task(app)
        assert "Done" in bar.inner_text(), step.title
        app.page.wait_for_function(FITTING)
        app.page.keyboard.press("PageDown")
        app.settle()
