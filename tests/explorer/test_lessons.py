"""Plays every step of every lesson, and checks what its text claims against the engine."""

import re
from pathlib import Path

import pytest
from markupsafe import Markup

from explorer.derived import Snapshot
from explorer.frame.session import Session
from explorer.lessons import hold, settings, step_scene
from explorer.lessons.bar import LessonBar
from explorer.lessons.checking import check_lesson
from explorer.lessons.facts import FACTS
from explorer.lessons.marks import without_names
from explorer.scene import Scene
from explorer.scene.lesson import LESSONS, lesson_of
from explorer.shell.files import open_file
from explorer.shell.tabs import BUILDERS

STEPS = [(name, n) for name in LESSONS for n in range(len(lesson_of(name).steps))]
TEACHING = Path(__file__).parents[2] / "docs" / "teaching.md"


def untrue(s, statements):
    def actual(c):
        value = FACTS[c.name](s) if c.name in FACTS else getattr(s, c.name)
        return value if c.index is None else value[c.index]

    return [f"line {c.line}: {c.name} is {actual(c)}" for c in statements if not hold(s, [c])]


def test_there_are_seven_lessons():
    assert list(LESSONS) == ["echoes", "lattice", "cells", "twins", "peeling", "breaking", "geophysics"]
    for name in LESSONS:
        check_lesson(name)


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_a_step_shows_what_it_says_and_can_be_solved(name, number):
    step, scene, bar = lesson_of(name).steps[number], Scene(), LessonBar()
    scene.change(step_scene(name, number))
    session = Session(scene, BUILDERS, {"lesson": bar})
    session.start()
    views = session.page.views
    assert [area for area, view in views.items() if view.state.get("error")] == []
    assert untrue(session.snapshot(), step.statements["claim"]) == []
    assert "Try it" in bar.state["words"]

    session.act(bar.gesture({"key": "show", "value": 1}))
    assert untrue(session.snapshot(), [*step.statements["done"], *step.statements.get("after", [])]) == []
    assert "Done" in bar.state["words"]
    assert without_names(step.words["then"]) in Markup(bar.state["words"]).striptags()


def test_the_manuals_sample_lesson_opens_and_every_fact_is_listed():
    manual = TEACHING.read_text("utf-8")
    text = re.search(r"```\n(echolattice lesson 1\n.*?)```", manual, re.S)[1]
    s = Snapshot.of(**open_file(Snapshot.of(), text.encode(), "mine.txt").changes)
    statements = lesson_of(s.lesson).steps[0].statements
    assert hold(s, statements["claim"])
    assert not hold(s, statements["done"])
    solved = Snapshot.of(**{**s.values(), **settings(s.values(), statements["solution"])})
    assert hold(solved, statements["done"])
    assert [fact for fact in FACTS if f"`{fact}`" not in manual] == []


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("## A\nset: R[0] = 2", r"^line 3: R\[0\]"),
        ("## A\nset: colour = 2", "line 3: a scene has no field 'colour'"),
        ("## A\ndone: happiness > 2", "line 3: there is no fact"),
        ("## A\nexample: nowhere", "example must be one of"),
        ("## A\nsolution: tau[9] = 1", r"no tau\[9\]"),
        ("just words", "no steps"),
    ],
)
def test_a_faulty_lesson_is_refused_with_its_line(lines, message):
    with pytest.raises(ValueError, match=message):
        open_file(Snapshot.of(), f"echolattice lesson 1\n{lines}\n".encode(), "mine.txt")


@pytest.mark.parametrize(
    ("lines", "slip"),
    [
        ("## A\nsett: tau = [1, 2]", 'line 3: "sett:" is shown as prose; did you mean "set:"?'),
        ("Welcome.\n## A", "before the first step"),
        ("## A\npage: invert\npoint: rays", 'invert has no part "rays"'),
        ("## A\nsliders: tau9", 'no slider "tau9"'),
        ("## A\nclaim: arrivals = 999", "line 3: the claim is not true; arrivals is 38"),
        ("## A\ndone: R[1] > 0.6\nsolution: R[1] = .5", "line 3: the solution does not meet"),
        *(
            (f"## A\ndone: {condition}", "line 3: this cannot be met")
            for condition in (
                "verdict = recoverd",
                "method = Basic",
                "arrivals = ten",
                "tau[9] > 1",
                "tau > 1",
            )
        ),
    ],
)
def test_a_lesson_with_a_slip_opens_and_says_where_it_is(lines, slip):
    outcome = open_file(Snapshot.of(), f"echolattice lesson 1\n{lines}\n".encode(), "mine.txt")
    assert outcome.changes["lesson"]
    assert slip in outcome.remark


@pytest.mark.parametrize("name", ["echoes", "cells", "twins"])
def test_a_sound_lesson_opens_without_remark(name):
    assert open_file(Snapshot.of(), LESSONS[name].encode(), "mine.txt").remark == ""


def test_a_lesson_without_its_first_line_is_not_taken_for_a_table():
    with pytest.raises(ValueError, match="must start with the line"):
        open_file(Snapshot.of(), b"# Mine\n## A\nset: tau = [1, 0.5]\n", "mine.txt")


def test_a_teachers_text_stays_text():
    scene, bar = Scene(), LessonBar()
    scene.change(step_scene("echolattice lesson 1\n## <script>\n<img src=x>\ntry: <b>", 0))
    Session(scene, BUILDERS, {"lesson": bar}).start()
    assert set(re.findall(r"<(\w+)", bar.state["words"])) == {"p", "b", "span"}
    assert "&lt;img src=x&gt;" in bar.state["words"]
