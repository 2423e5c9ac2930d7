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


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy(browser, tmp_path, route):
    source, python = tmp_path / "source", tmp_path / "env" / "bin" / "python"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    pip = [sys.executable, "-m", "pip", "--quiet"]
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, source)
        package = next(tmp_path.glob("*.whl"))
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
    shutil.rmtree(source)
    assert run(python, "-c", "import engine; print(engine.__file__)", cwd=tmp_path).startswith(str(libraries))

    with serving(command=[python.with_name("echolattice")], cwd=tmp_path) as server:
        app = Dashboard(browser, server.url).open()
        assert "38 arrivals" in app.words("status")
        assert "Failed" in app.press("Example", "7 layers, 12 spurious arrivals").words("verdict")
        app.press("Lesson", "7. For geophysicists: from a log to a trace")
        assert len(app.data("well.impedance")["x"]) == 16
        assert app.problems == []
        app.context.close()
