"""Prints the path of the newest final release of Python on PATH or in pyenv, for `make newest`."""

import os
import re
import subprocess
import sys
from pathlib import Path

ASK = "import ensurepip, sys; assert sys.version_info.releaselevel == 'final'; print(*sys.version_info[:3])"


def candidates():
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for folder in [*map(Path, os.get_exec_path()), *pyenv.glob("versions/3*/bin")]:
        yield from (path for path in folder.glob("python3.*") if re.fullmatch(r"python3\.\d+", path.name))


def version(python):
    """Return the version, or nothing for a Python that does not run or cannot make an environment."""
    done = subprocess.run([python, "-c", ASK], capture_output=True, text=True, check=False)
    return tuple(map(int, done.stdout.split()))


if __name__ == "__main__":
    print(max([sys.executable, *filter(Path.exists, candidates())], key=version))
