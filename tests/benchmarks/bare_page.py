"""The yardstick for repainting: a bare Panel page with one slider and four small plots."""

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure
from panel.io.server import get_server


def page():
    slider, x = pn.widgets.FloatSlider(start=0, end=1, step=0.001, value=0.5), np.linspace(0, 6, 50)
    sources, plots = [ColumnDataSource({"x": x, "y": np.sin(x)}) for _ in range(4)], []
    for source in sources:
        plots.append(figure(width=480, height=300, x_range=(0, 6), y_range=(-1, 1)))
        plots[-1].scatter("x", "y", source=source)

    def update(event):
        with pn.io.hold():
            for source in sources:
                source.data = {"x": x, "y": np.sin(x + event.new)}

    slider.param.watch(update, "value")
    return pn.Column(slider, pn.GridBox(*plots, ncols=2))


if __name__ == "__main__":
    server = get_server({"/": page}, address="127.0.0.1", port=0, websocket_origin="*")
    print(f"http://127.0.0.1:{server.port}/", flush=True)
    server.start()
    server.io_loop.start()
