"""The command `opprove`, which is the same as the binary `prove`."""

import signal
import sys

from . import _native


def main() -> int:
    # The command line has its own way to handle Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command_line(["opprove", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
