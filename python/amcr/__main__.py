"""The `amcr` command."""

import os
import signal
import sys

from . import _native

# Its first argument takes the place of the current folder on the path, where anything may lie.
_START = "import sys; sys.path[0] = sys.argv.pop(1); from amcr.__main__ import main; main()"


def start() -> list[str]:
    """What runs the command in another interpreter, for local workers."""
    return [sys.executable, "-c", _START, os.path.dirname(os.path.dirname(__file__))]


def main() -> None:
    # Python's own handler would only note the signal, for code that never runs.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(start(), sys.argv[1:]))


if __name__ == "__main__":
    main()
