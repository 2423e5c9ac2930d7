"""Makes sure that the tests have a Chromium: one on PATH, else Playwright's, else the system's package."""

import os
import shutil
import subprocess
import sys

from playwright.sync_api import Error

from tests.browser.driver import chromium


def launches():
    try:
        with chromium():
            return True
    except Error:
        return False


def routes():
    """Yield lists of commands. As root, the system's package comes first: it brings its libraries along."""
    apt = [["apt-get", "update", "-qq"], ["apt-get", "install", "-y", "-qq", "chromium", "fonts-dejavu-core"]]
    playwright = [sys.executable, "-m", "playwright", "install"]
    if shutil.which("apt-get") and os.geteuid() == 0:
        yield apt
    yield [[*playwright, "chromium"]]
    yield [[*playwright, "--with-deps", "chromium"]]


def main():
    if launches():
        return
    for commands in routes():
        print("Installing Chromium:", " ".join(commands[-1]), flush=True)
        done = all(
            subprocess.run(line, stdout=subprocess.DEVNULL, check=False).returncode == 0 for line in commands
        )
        if done and launches():
            return
    sys.exit(
        "The tests need Chromium, and none could be installed. Put one on PATH, or set ECHOLATTICE_CHROMIUM."
    )


if __name__ == "__main__":
    main()
