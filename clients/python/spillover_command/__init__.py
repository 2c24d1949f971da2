"""The tool that the wheel carries. It stands apart so that the command need not import pandas."""

import os
import signal
import sys

PATH = os.path.join(
    os.path.dirname(__file__), "bin", "spillover.exe" if os.name == "nt" else "spillover"
)


def main() -> None:
    arguments = [PATH, *sys.argv[1:]]
    if os.name != "nt":
        os.execv(PATH, arguments)
    import subprocess

    # Windows cannot replace a process, and the tool gets Ctrl-C too.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(arguments))
