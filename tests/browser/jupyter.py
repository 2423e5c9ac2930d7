"""Starts a real JupyterLab on loopback, and drives one notebook in Chromium."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat

from tests.browser.driver import Dashboard

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}
OPTIONS = [
    "--ServerApp.ip=127.0.0.1",
    "--ServerApp.port=0",
    "--ServerApp.allow_root=True",
    "--ServerApp.open_browser=False",
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.extension_manager=readonly",
]
PANEL = "jupyterapp.shell.currentWidget"


@contextmanager
def jupyterlab(folder):
    """Serve `folder`, which also holds all settings, and give the address."""
    for name, values in SETTINGS.items():
        path = folder / "CONFIG/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    own = {f"JUPYTER_{name}_DIR": str(folder / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    own["IPYTHONDIR"] = str(folder / "ipython")
    with (folder / "log").open("w") as log:
        line = [sys.executable, "-m", "jupyterlab", *OPTIONS]
        process = subprocess.Popen(line, stdout=log, stderr=log, cwd=folder, env=os.environ | own)
        try:
            yield _address(process, folder)
        finally:
            process.terminate()
            process.wait(30)


def _address(process, folder):
    deadline = time.monotonic() + 120
    while not [*(folder / "RUNTIME").glob("jpserver-*-open.html")]:
        assert process.poll() is None, (folder / "log").read_text()
        assert time.monotonic() < deadline, (folder / "log").read_text()
        time.sleep(0.1)
    info = json.loads(next((folder / "RUNTIME").glob("jpserver-*.json")).read_text())
    return f"{info['url']}doc/tree/{{}}?token={info['token']}"


class Notebook(Dashboard):
    """An open notebook of code `cells`. Controls are looked for in the output of the cell last `used`."""

    def __init__(self, browser, address, path, cells, size=(1440, 1000)):
        super().__init__(browser, address.format(path.name), size)
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(
            nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)], metadata=kernel), path
        )
        self.page.goto(self.url)
        self.wait_for_kernel()

    def wait_for_kernel(self):
        self.page.wait_for_function(
            f"window.jupyterapp && {PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"
        )

    def run(self, n):
        """Run a cell, and return its output."""
        self.page.evaluate(
            f"(n) => {{ {PANEL}.content.activeCellIndex = n;"
            " return jupyterapp.commands.execute('notebook:run-cell') }",
            n,
        )
        return self.output(n)

    def output(self, n):
        return self.page.locator(".jp-Notebook .jp-Cell").nth(n).locator(".jp-OutputArea")

    def python(self, code):
        """Run `code` in the kernel, outside any cell, and return what it prints."""
        return self.page.evaluate(
            f"""async (code) => {{
              let text = ""
              const future = {PANEL}.sessionContext.session.kernel.requestExecute({{code}})
              future.onIOPub = ({{content}}) => (text += content.text ?? content.evalue ?? "")
              await future.done
              return text.trim()
            }}""",
            code,
        )

    def use(self, n):
        self.app = self.output(n).locator(".container:has(#app)")
        self.app.evaluate("(el) => el.scrollIntoView({block: 'center'})")
        return self.settle()

    def settle(self):
        for _ in range(2):
            self.page.wait_for_function("(el) => el.app.idle", arg=self.app.element_handle())
            self.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done, 20)))")
        return self

    def control(self, key):
        return self.app.locator(f'[data-key="{key}"]:visible').first

    def press_now(self, label):
        words = self.page.get_by_text(label, exact=True)
        self.app.locator("button:visible, summary:visible").and_(words).first.click()
        return self

    def shown(self, key):
        return float(self.control(key).locator("input[type=text]").input_value().replace("−", "-"))

    def point(self, picture, x, y):
        return self.app.evaluate(
            """({app}, [name, x, y]) => {
              const {link} = app.shown.find((card) => card.state.plot?.name === name)
              const box = link.holder.getBoundingClientRect(), [sx, sy] = link.toScreen(x, y)
              return [box.left + sx, box.top + sy]
            }""",
            [picture, x, y],
        )
