"""The tutorial notebook, run from top to bottom in a real kernel."""

import nbformat
from nbclient import NotebookClient

from tests.reference import ROOT

CHECKS = """\
np.testing.assert_allclose(earth.velocity, [2100, 4300, 2500, 4800, 3100], rtol=0.01)
assert abs(traces.times[traces.full.argmin()] - 2 * 140 / 2100) < 0.002
assert 1 < len(visits) < visits.total() < len(sweep)
assert deep.layers == shallow.layers + 1
np.testing.assert_allclose(el.forward(deep).alpha, el.forward(shallow).alpha)
assert "noise level" in (folder / "response.html").read_text("utf-8")
np.testing.assert_allclose([saved.tau, saved.R], [model.tau, model.R])
assert explorer.model == saved
"""


def test_the_tutorial_runs_and_its_results_are_right(tmp_path, monkeypatch):
    for name in ("TMPDIR", "IPYTHONDIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))
    NotebookClient(notebook, startup_timeout=300).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    assert sum(page.startswith("<iframe") for page in pages) == 4
