"""The `fufcc` command, with the interpreter as its only engine."""

import signal
import sys

from . import _native


def main() -> None:
    # Python's own handler would only take note of Ctrl-C, and wait for the command to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command(["fufcc", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
