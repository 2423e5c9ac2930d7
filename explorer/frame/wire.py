"""Cheaper ways across the connection. In a busy room it costs more than the mathematics does.

This leans on private parts of Bokeh's server, which is why its version is pinned.
"""

import asyncio
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import orjson
from bokeh.core.serialization import Serializer
from bokeh.document.events import DocumentPatchedEvent
from bokeh.model import Model
from bokeh.protocol.messages.patch_doc import patch_doc
from tornado.websocket import WebSocketClosedError, WebSocketHandler

#: Bokeh sends each array as two frames of its own. Up to this length, digits inside the message are cheaper.
_SHORT = 200
_TYPES = {"d": "float64", "f": "float32", "i": "int32", "B": "uint8"}
_AS_BOKEH_WOULD = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS

Assigned = dict[tuple[Any, str], Any]
#: For each document inside `one_message`, the new values by model and property.
_assigned: dict[Any, Assigned] = {}


class _Short(np.ndarray):
    """An array that travels inside the message."""


def _encode(array: Any, serializer: Any) -> dict[str, Any]:
    form = {"shape": list(array.shape), "dtype": _TYPES[array.dtype.char], "order": "little"}
    return {"type": "ndarray", "array": array.tolist(), **form}


Serializer.register(_Short, _encode)


def _for_sending(column: Any) -> Any:
    """Return a data source's column in the form that is cheapest to send."""
    if (
        type(column) is np.ndarray
        and column.ndim == 1
        and len(column) <= _SHORT
        and column.dtype.char in _TYPES
        and np.isfinite(column).all()
    ):
        return column.view(_Short)
    return column


def connections(document: Any) -> list[Any]:
    """Return Bokeh's connections to the browsers that show `document`."""
    session = getattr(document.session_context, "session", None)
    return [] if session is None else list(session._subscribed_connections)


def send_at_once(document: Any) -> None:
    """Keep TCP from holding all but the first frame of an update back for 40 ms."""
    for connection in connections(document):
        connection._socket.set_nodelay(True)


def assign(model: Any, name: str, value: Any) -> None:
    """Set a source's columns, or a string, that nothing on the server watches.

    Inside `one_message` this skips Bokeh's checks and events, which cost more than the sending itself.
    """
    if isinstance(value, dict):
        value = {key: _for_sending(column) for key, column in value.items()}
    document = model.document
    if document in _assigned and model not in document.models._new_models:
        model._property_values[name] = _assigned[document][model, name] = value
    else:
        setattr(model, name, value)


def update(model: Any, **properties: Any) -> None:
    """Set those properties that differ. Bokeh takes a hundred times as long to find that one does not."""
    for name, value in properties.items():
        if name not in model._property_values or model._property_values[name] != value:
            setattr(model, name, value)


@contextmanager
def one_message(document: Any) -> Iterator[None]:
    """Send all changes of `document`, whose lock the caller holds, as one message.

    Bokeh's own hold sends one for each change, and Panel's can leave a message unsent on a busy socket.
    """
    document.hold("combine")
    _assigned[document] = {}
    try:
        yield
    finally:
        held, assigned = document.callbacks._held_events, _assigned.pop(document)
        patches = [event for event in held if isinstance(event, DocumentPatchedEvent)]
        held[:] = [event for event in held if not isinstance(event, DocumentPatchedEvent)]
        document.unhold()
        for connection in connections(document) if patches or assigned else ():
            sending = _send(connection._socket, _patch(document, patches, assigned))
            document.session_context.session._pending_writes.append(sending)


async def _send(socket: Any, message: Any) -> None:
    """Write all frames in one go. Bokeh lets other visitors' whole updates in between any two of them."""
    frames = [message.header_json, message.metadata_json, message.content_json]
    for buffer in message.buffers:
        frames += [json.dumps(buffer.ref), buffer.to_bytes()]
    with suppress(WebSocketClosedError):  # the visitor has left
        async with socket.write_lock:
            writes = [
                WebSocketHandler.write_message(socket, part, isinstance(part, bytes)) for part in frames
            ]
        await asyncio.gather(*writes, return_exceptions=True)


class _Sparing(Serializer):
    """Looks a model up when it meets one, where Bokeh would first list the document's hundreds."""

    def __init__(self, models: Any) -> None:
        super().__init__()
        self._models = models

    def get_ref(self, obj: Any) -> Any:
        known = isinstance(obj, Model) and obj.id in self._models and obj not in self._models._new_models
        return obj.ref if known else super().get_ref(obj)


def _patch(document: Any, patches: list[Any], assigned: Assigned) -> Any:
    serializer = _Sparing(document.models)
    events = serializer.encode(patches) + [
        {"kind": "ModelChanged", "model": model.ref, "attr": name, "new": _encoded(value, serializer)}
        for (model, name), value in assigned.items()
    ]
    message = patch_doc(patch_doc.create_header(), {}, {"events": events})
    message.add_buffers(*serializer.buffers)
    # It writes floats ten times as fast. What it refuses, such as a broken character, is left to Bokeh.
    with suppress(orjson.JSONEncodeError):
        text = orjson.dumps(message.content, lambda buffer: buffer.ref, _AS_BOKEH_WOULD)
        message._content_json = text.decode()
    document.models.flush_synced(lambda model: not serializer.has_ref(model))
    return message


def _encoded(value: Any, serializer: Any) -> Any:
    """Return what `serializer` would, without its look at every entry of the common kinds."""
    if isinstance(value, dict):
        return {"type": "map", "entries": [(key, _encoded(part, serializer)) for key, part in value.items()]}
    if isinstance(value, _Short):
        return _encode(value, serializer)
    if isinstance(value, list) and {*map(type, value)} <= {str}:
        return value
    return serializer.encode(value)
