"""Results as text for a console."""

from __future__ import annotations

import shutil
import textwrap


class _Prose(str):
    """Text that a prompt or a notebook shows as it would be printed."""

    def __repr__(self) -> str:
        return str(self)


def wrapped(text: str) -> str:
    width = min(100, shutil.get_terminal_size().columns)
    return _Prose("\n".join(
        line if line.startswith(("spillover ", "--"))
        else textwrap.fill(line, width, subsequent_indent="  " if line.startswith("- ") else "")
        for line in text.splitlines()
    ))
