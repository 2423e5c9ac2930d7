"""The bar that shows a lesson's step."""

from collections.abc import Sequence

from markupsafe import Markup

from explorer.derived import Snapshot
from explorer.frame.actions import Action
from explorer.frame.items import Button, Item, row
from explorer.frame.view import View
from explorer.frame.words import badge
from explorer.lessons import current_step, hold, lesson, settings, step_scene


class LessonBar(View):
    """The step's words and its task, with Back and Next."""

    style = "lesson"

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the buttons that move through the lesson."""
        opened, step = lesson(s), current_step(s)
        if opened is None or step is None:
            return ()
        number, solution = opened.steps.index(step), step.statements.get("solution", ())
        back, forth = ("PageUp", "ArrowLeft"), ("PageDown", "ArrowRight")
        last = number + 1 == len(opened.steps)
        return [
            row(
                Button("◂ Back", _turn(-1), keys=back, disabled=number == 0),
                Button("Next ▸", _turn(1), keys=forth, disabled=last, style="main"),
            ),
            row(
                Button("Show me", lambda s: settings(s.values(), solution), disabled=not solution),
                Button("✕", lambda s: {"lesson": "", "lesson_step": 0}, hint="Leave the lesson"),
            ),
        ]

    def compute(self, s: Snapshot) -> str:
        """Return the step's words; once the task is done, what it showed follows it."""
        opened, step = lesson(s), current_step(s)
        if opened is None or step is None:
            return ""
        place = f"{opened.title}, {opened.steps.index(step) + 1} of {len(opened.steps)}"
        lines = [
            Markup('<b>{}</b> <span class="muted">{}</span>').format(step.title, place),
            *step.paragraphs,
        ]
        conditions = step.statements.get("done")
        if conditions and hold(s, conditions):
            task, answer = (step.words.get(name, "") for name in ("try", "then"))
            lines.append(
                Markup('{} <span class="task">{}</span> {}').format(badge("good", "Done"), task, answer)
            )
        elif "try" in step.words:
            lines.append(Markup("<b>Try it:</b> {}").format(step.words["try"]))
        return Markup().join(Markup("<p>{}</p>").format(line) for line in lines)

    def draw(self, shown: str) -> None:
        """Show the words, or nothing at all without a lesson."""
        super().draw(shown)
        self.state["hidden"] = not shown


def _turn(by: int) -> Action:
    def action(s: Snapshot) -> dict[str, object]:
        opened = lesson(s)
        if opened is None:
            return {}
        return step_scene(s.lesson, min(max(s.lesson_step + by, 0), len(opened.steps) - 1), opened)

    return action
