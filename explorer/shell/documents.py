"""The dashboard's own kinds of file: scenes and lessons."""

from functools import cache

from engine.files import check_size, is_lesson, is_scene, read_scene, scene_file
from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.lessons import step_scene
from explorer.lessons.checking import check_lesson
from explorer.lessons.proofreading import proofread
from explorer.scene import FIELDS, replacing, stored
from explorer.shell.tabs import BUILDERS


def open_document(text: str) -> Outcome | None:
    """Return the outcome of opening `text`, or None if it is neither a scene nor a lesson."""
    if is_lesson(text):
        check_lesson(text)
        return Outcome(step_scene(text, 0), proofread(text, _parts))
    if is_scene(text):
        fields = read_scene(text)
        fields.pop("title", None)
        about = str(fields.pop("about", ""))[:1000]
        return Outcome(replacing({name: _respelled(name, value) for name, value in fields.items()}), about)
    return None


def _respelled(name: str, value: object) -> object:
    """Return one of a field's options as the scene spells it, if it was typed in other letter case."""
    options = getattr(FIELDS.get(name), "objects", ()) if isinstance(value, str) else ()
    return next((option for option in options if str(option).lower() == str(value).strip().lower()), value)


def save_scene(s: Snapshot) -> Outcome:
    """Download the whole scene, with any opened file inside it."""
    content = scene_file(stored(s.values()))
    try:
        check_size(len(content))
    except ValueError:
        raise ValueError(
            "with its opened file this scene is over 50 MB, and could not be opened again"
        ) from None
    return Outcome(download=("echolattice-scene.json", content))


@cache
def _parts(page: str) -> tuple[str, ...]:
    return tuple(BUILDERS[page]().views)
