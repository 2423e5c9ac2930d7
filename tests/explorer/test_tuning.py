import json
import re

from bokeh.core.serialization import Serializer
from bokeh.models import Line, Plot
from bokeh.themes import Theme

from explorer import tuning
from explorer.explore.lattice import LatticePicture


def described():
    """Return a picture as it is sent, and every value of its models, without their ids."""
    plot = LatticePicture().plot
    values = sorted(
        re.sub(r"id='\w+'", "", repr(sorted(model.properties_with_values(include_undefined=True).items())))
        for model in plot.references()
    )
    return re.sub(r'"id": "\w+"', "", json.dumps(Serializer(deferred=False).encode(plot))), values


def test_the_shortcuts_to_bokehs_defaults_change_no_value(monkeypatch):
    before = described()
    for shortcut in tuning.default_shortcuts():
        monkeypatch.setattr(*shortcut)
    assert described() == before

    first, second = Plot(), Plot()
    first.tags.append("mine")
    assert (first.tags, second.tags) == (["mine"], [])
    assert first.x_range is first.x_range is not second.x_range

    themed = Line()
    Theme(json={"attrs": {"Line": {"line_width": 7}}}).apply_to_model(themed)
    assert (themed.line_width, Line().line_width) == (7, 1)
