"""Installed outside the checkout, the command serves the whole dashboard."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.browser.driver import Dashboard, serving
from tests.reference import ROOT

WHERE = """
import importlib.metadata, echolattice, engine, explorer
print(echolattice.__file__, engine.__file__, explorer.__file__, sep="\\n")
print(echolattice.__version__, importlib.metadata.version("echolattice"), sep="\\n")
"""


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize("route", ["wheel", "git", "editable"])
def test_an_installed_copy(browser, tmp_path, monkeypatch, route):
    monkeypatch.delenv("PYTHONPATH")
    source, python = tmp_path / "source", tmp_path / "env" / "bin" / "python"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    pip = [sys.executable, "-m", "pip", "--quiet"]
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, source)
        package = next(tmp_path.glob("*.whl"))
    elif route == "editable":
        package = f"--editable={source}"
    else:
        git = [
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
            "-c",
            "commit.gpgsign=false",
        ]
        for words in (["init"], ["add", "."], ["commit", "-m", "A copy"]):
            run(*git, *words, cwd=source)
        package = f"git+{source.as_uri()}"
    # The new environment borrows this one's libraries, but not its link to the checkout.
    venv.create(tmp_path / "env")
    libraries = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"))
    (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(python, *pip[1:], "install", "--no-deps", "--no-build-isolation", "--ignore-installed", package)
    home = source if route == "editable" else libraries
    if route != "editable":
        shutil.rmtree(source)
    *files, version, installed = run(python, "-c", WHERE, cwd=tmp_path).splitlines()
    assert version == installed
    for file in map(Path, files):
        assert file.is_relative_to(home)
        assert file.with_name("py.typed").exists()
    if route == "editable":
        return

    with serving(command=[python.with_name("echolattice")], cwd=tmp_path) as server:
        app = Dashboard(browser, server.url).open()
        assert "38 echoes" in app.words("status")
        assert "Failed" in app.press("Example", "7 layers, 12 spurious arrivals").words("verdict")
        app.press("Lesson", "7. For geophysicists: from a log to a trace")
        assert len(app.data("well.impedance")["x"]) == 8  # two layers and two half-spaces
        assert app.problems == []
        app.context.close()
