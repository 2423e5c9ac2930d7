"""Frames: what has changed on the screen, as one JSON text. assets/web/app.js applies them.

A frame is `{"cards": {card: {entry: value}}, "events": [...]}`. An entry replaces its earlier value, and
null takes it away, so frames can be stored and played again. Events, such as a download, happen once.
"""

import base64
import json
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

#: The JSON text of each entry of one card.
Entries = dict[str, str]

_NAMES = ("float64", "float32", "int32", "uint32", "int16", "uint16", "int8", "uint8")
#: The types that the browser has arrays for, with their names and as they travel.
_TYPED = {np.dtype(name): (name, np.dtype(name).newbyteorder("<")) for name in _NAMES}
_OTHERWISE = _TYPED[np.dtype(float)]
_STATE = json.JSONEncoder(
    separators=(",", ":"), allow_nan=False, check_circular=False, default=lambda value: value.tolist()
)


class Carrier:
    """Knows what one browser has been sent."""

    def __init__(self) -> None:
        self._sent: dict[str, Entries] = {}

    def frame(self, cards: Mapping[str, Entries], events: Sequence[Mapping[str, Any]] = ()) -> str | None:
        """Return the frame that brings the browser up to `cards`, or None if there is nothing to say."""
        changes = {}
        for key, entries in cards.items():
            sent, self._sent[key] = self._sent.get(key, {}), entries
            changed = {name: text for name, text in entries.items() if sent.get(name) != text}
            if changed := changed | dict.fromkeys(sent.keys() - entries.keys(), "null"):
                changes[key] = _joined(changed)
        return _joined({"cards": _joined(changes), "events": as_json(events)}) if changes or events else None


def as_json(value: Any) -> str:
    """Return a value as JSON. It may hold numpy's numbers; those that are not finite become null."""
    try:
        return _STATE.encode(value)
    except ValueError:
        text = json.dumps(value, default=lambda part: part.tolist())
        return _STATE.encode(json.loads(text, parse_constant=lambda name: None))


def columns_as_json(columns: Mapping[str, Any]) -> str:
    """Return a layer's columns as JSON, with each array of numbers as its bytes."""
    return _joined({name: _packed(values) for name, values in columns.items()})


def _packed(values: Any) -> str:
    if not isinstance(values, np.ndarray):
        if not len(values) or isinstance(values[0], str):
            return as_json(list(values))
        if isinstance(values[0], np.ndarray | list | tuple):
            return f"[{','.join(map(_packed, values))}]"
        values = np.asarray(values)
    if values.dtype.kind not in "fiub":
        return as_json(values.tolist())
    if values.ndim > 1:
        return f"[{','.join(map(_packed, values))}]"
    kind, travelling = _TYPED.get(values.dtype, _OTHERWISE)
    content = values.astype(travelling, copy=False).tobytes()
    return f'{{"type":"{kind}","bytes":"{base64.b64encode(content).decode()}"}}'


def _joined(texts: Mapping[str, str]) -> str:
    return "{" + ",".join([_label(name) + text for name, text in texts.items()]) + "}"


@lru_cache(maxsize=4096)
def _label(name: str) -> str:
    return f"{_STATE.encode(name)}:"
