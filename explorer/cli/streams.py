"""Standard output for tables, standard error for remarks."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

#: Exit statuses.
DONE, FAILED = 0, 1


def remark(*lines: str, end: str = "\n") -> None:
    """Print to standard error. Nobody listening there is no reason to lose the result."""
    with suppress(OSError):
        for line in lines if sys.stderr else ():
            print(line, end=end, file=sys.stderr, flush=True)


@contextmanager
def progress_line(words: str) -> Iterator[Callable[[float], None]]:
    """Give a function that shows the share that is done, if standard error is a terminal."""
    shown = ""

    def put(line: str) -> None:
        nonlocal shown
        if line != shown and sys.stderr and sys.stderr.isatty():
            with suppress(OSError):
                print(f"\r{line:{len(shown)}}\r", end="", file=sys.stderr, flush=True)
            shown = line

    try:
        yield lambda share: put(f"{words}: {int(100 * share)}%")
    finally:
        put("")


def emit(content: bytes) -> None:
    """Write to standard output."""
    if sys.stdout is None:
        raise ValueError("standard output is closed; name a file with -o")
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        # Closing drops what is still buffered, which Python would fail on again at exit.
        with suppress(OSError):
            sys.stdout.close()
        raise ValueError(f"cannot write to standard output: {error.strerror}") from error
