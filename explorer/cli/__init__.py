"""The `echolattice` command. Only the dashboard imports Panel, and only when it starts."""

import os
import sys
from collections.abc import Sequence

from explorer.cli.arguments import parse
from explorer.cli.streams import remark

__all__ = ["main"]

BAD_INPUT, INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Return 0 when it is done, 1 when an inversion failed, and 2 for bad input."""
    # The matrices here are small, and BLAS's idle threads would spin on the cores that a room needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        options = parse(sys.argv[1:] if argv is None else list(argv))
        status: int = options.run(options)
    except BrokenPipeError:
        # The reader, such as `head`, has what it wants. Python flushes once more at exit, so point that away.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ValueError, OSError) as error:
        remark(f"echolattice: error: {error}")
        return BAD_INPUT
    except MemoryError:
        remark("echolattice: error: out of memory; shorten the record with --t-max")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return status
