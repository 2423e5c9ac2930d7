import asyncio
import json
import threading
import time

import numpy as np
import pytest
from bokeh.core.serialization import Serialized
from bokeh.document import Document
from bokeh.models import ColumnDataSource

from explorer.frame import pacing, wire

COLUMNS = {
    "short": np.array([0.1 + 0.2, 5e-324, -1e300]),
    "long": np.random.default_rng(0).random(1000),
    "gaps": np.array([np.nan, np.inf, 1]),
    "small": np.array([0, 255], np.uint8),
    "listed": [np.float64(0.1), float("nan"), 2**40],
    "nested": [np.arange(3.0), np.ones((2, 2), np.float32)],
    "words": ["τ₁ <b>", ""],
    "broken": ["\ud800"],
}


@pytest.mark.parametrize("name", COLUMNS)
def test_bokeh_reads_a_shortcut_message_to_the_last_digit(name):
    here, there, source = Document(), Document(), ColumnDataSource()
    here.add_root(source)
    there.replace_with_json(here.to_json(deferred=False))
    with wire.one_message(here):
        wire.assign(source, "data", {"x": COLUMNS[name]})
        message = wire._patch(here, [], wire._assigned[here])
    there.apply_json_patch(Serialized(json.loads(message.content_json), message.buffers))
    np.testing.assert_equal(there.roots[0].data["x"], COLUMNS[name])
    np.testing.assert_equal(np.asarray(source.data["x"][0]), COLUMNS[name][0])


def test_a_heavy_job_stands_still_during_an_update_and_then_goes_on(monkeypatch):
    monkeypatch.setattr(pacing, "_LONGEST_WAIT", 60)
    done = threading.Event()

    async def serve():
        with pacing.right_of_way() as update:
            assert pacing.giving_way(lambda: "its own job", update) == "its own job"
            threading.Thread(target=pacing.giving_way, args=(done.set, None)).start()
            time.sleep(0.05)
            assert not done.is_set()
        assert await asyncio.to_thread(done.wait, 30)

    asyncio.run(serve())
