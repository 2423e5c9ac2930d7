"""Opening and saving files, for the File menu and for `echolattice FILE`."""

from collections.abc import Sequence

from engine._files.text import decode
from explorer.derived import Snapshot
from explorer.frame.actions import Outcome
from explorer.frame.items import Item
from explorer.shell.documents import open_document


def open_file(s: Snapshot, content: bytes, name: str) -> Outcome:
    """Return what opening a file does to the scene. A `ValueError` says why it cannot be opened."""
    outcome = open_document(decode(content))
    if outcome is None:
        raise ValueError("this is neither a scene nor a lesson")
    return outcome


def save_items(s: Snapshot) -> Sequence[Item]:
    """Return the File menu's entries that follow "Save scene"."""
    return ()
