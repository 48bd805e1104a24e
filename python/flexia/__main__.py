"""The flexia command."""

import signal
import sys

from . import _native


def main() -> None:
    # Let Ctrl-C end the process at once. Python's own handler would only run after the native code had finished.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run(sys.argv))


if __name__ == "__main__":
    main()
