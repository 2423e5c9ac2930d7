"""The scene in the address bar.

A link holds the fields that differ from their defaults. A field too large for it, such as an opened file,
is replaced by its fingerprint; the server fills it in again if it was started with that very file.
"""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from engine._files.scene import LONGEST_LINK, read_link, scene_link
from explorer.derived import Snapshot, derived
from explorer.frame.actions import Outcome
from explorer.scene import DEFAULTS, FIELDS, Values, replacing, stored
from explorer.scene.fields import Role, same

_LEFT_OUT = "left out"


@dataclass(frozen=True)
class Link:
    """The text of the `scene` parameter, and whether it holds everything."""

    text: str
    whole: bool


@dataclass(frozen=True)
class _Stored:
    size: int
    fingerprint: str
    #: None if it could never fit.
    value: Any


@cache
def _stored(name: str) -> Callable[[Snapshot], _Stored]:
    """Return the derived function that encodes one field, so that a large file is encoded once."""

    @derived
    def encode(s: Snapshot) -> _Stored:
        value = stored({name: getattr(s, name)})[name]
        text = json.dumps(value).encode()
        return _Stored(
            len(text), hashlib.sha256(text).hexdigest()[:12], value if _may_fit(len(text)) else None
        )

    return encode


def _may_fit(size: int) -> bool:
    return size < 10 * LONGEST_LINK


@derived
def link(s: Snapshot) -> Link:
    """Return the link to the scene."""
    saved = (name for name, field in FIELDS.items() if field.role is not Role.LIVE)
    kept = {name: _stored(name)(s) for name in saved if not same(getattr(s, name), DEFAULTS[name])}
    left_out = {name: kept.pop(name).fingerprint for name in list(kept) if not _may_fit(kept[name].size)}
    while True:
        fields = {name: part.value for name, part in kept.items()} | (
            {_LEFT_OUT: left_out} if left_out else {}
        )
        text = scene_link(fields)
        if len(text) <= LONGEST_LINK:
            return Link(text, not left_out)
        largest = max(kept, key=lambda name: kept[name].size)
        left_out[largest] = kept.pop(largest).fingerprint


def follow(text: str, start: Values, memo: dict[Any, Any]) -> Outcome:
    """Return the scene of a link. `start` is the scene that the server was started with."""
    fields = read_link(text)
    left_out = fields.pop(_LEFT_OUT, {})
    if not isinstance(left_out, dict) or not left_out.keys() <= stored(DEFAULTS).keys():
        raise ValueError("it names parts that a scene does not have")
    s = Snapshot(start, memo)
    known = {name: start[name] for name, mark in left_out.items() if _stored(name)(s).fingerprint == mark}
    remark = "This scene had an opened file, which was too large for its link. Open the file again to see it."
    return Outcome(replacing(fields | known), remark if len(known) < len(left_out) else "")
