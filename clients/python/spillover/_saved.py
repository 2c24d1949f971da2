"""A saved run held in memory, so that a result needs no folder and can be pickled."""

from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path


class SavedRun:
    def __init__(self, folder: str | os.PathLike[str], executable: str | None) -> None:
        self.executable = executable
        self._files = {
            name: Path(folder, name).read_bytes() for name in ("result.json", "influence.bin")
        }

    @contextlib.contextmanager
    def folder(self) -> Iterator[str]:
        with tempfile.TemporaryDirectory() as folder:
            for name, contents in self._files.items():
                Path(folder, name).write_bytes(contents)
            yield folder
