"""Finds the tool and runs it, and turns what it says into Python's own errors and warnings."""

from __future__ import annotations

import json
import logging
import os
import re
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterable
from typing import Any

import spillover_command

_PROGRESS = re.compile(r"progress: (\d+%)")
_REMARK = re.compile(r"(notice|warning) \[")
_QUIET_SECONDS = 1


class SpilloverError(Exception):
    """The tool refused the data or the options, or could not be run."""

    __module__ = "spillover"


class SpilloverWarning(UserWarning):
    """A reason to doubt the estimates. Its code is stable, and its wording is not.

    `retry` has the options of a command that was checked to lift it, or is None.
    """

    __module__ = "spillover"

    def __init__(self, message: str, code: str = "", retry: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.retry = retry


def run(
    arguments: list[str],
    executable: str | None,
    *,
    table: bytes = b"",
    progress: bool | None = False,
) -> bytes:
    """The tool's output."""
    return _run(arguments, executable, table, progress)[0]


def _run(
    arguments: list[str], executable: str | None, table: bytes, progress: bool | None
) -> tuple[bytes, list[str]]:
    """Also the lines that it said beside that."""
    command = [executable or find(), *arguments]
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        source.write(table)
        source.seek(0)
        try:
            child = subprocess.Popen(command, stdin=source, stdout=output, stderr=subprocess.PIPE,
                                     env=os.environ | {"SPILLOVER_PROGRESS": "lines"})
        except OSError as failure:
            raise SpilloverError(
                f"Cannot run {command[0]!r}. Install the tool, or give its path as executable=."
            ) from failure
        with child:
            try:
                said = _follow(child.stderr or [], progress)
                child.wait()
            finally:
                child.kill()
        if child.returncode != 0:
            raise _failure(said, child.returncode)
        output.seek(0)
        return output.read(), said


def run_for_json(
    arguments: list[str],
    executable: str | None,
    *,
    table: bytes = b"",
    progress: bool | None = False,
) -> dict[str, Any]:
    """The tool's JSON. Its warnings are raised as from the caller's caller."""
    output, said = _run([*arguments, "--format", "json"], executable, table, progress)
    # The tool says which ids or rows a message is about, and keeps them out of its result.
    in_full = {
        above.partition("]: ")[2]: above.partition("]: ")[2] + line[1:]
        for above, line in zip(said, said[1:])
        if line.startswith("  In your data: ")
    }
    result: dict[str, Any] = json.loads(output)
    for notice in result.get("notices", []):
        logging.getLogger("spillover").warning(in_full.get(notice["message"], notice["message"]))
    for warning in result["warnings"]:
        text = in_full.get(warning["message"], warning["message"])
        doubt = SpilloverWarning(text, warning["code"], warning.get("retry"))
        warnings.warn(doubt, stacklevel=3)
    return result


def find() -> str:
    is_carried = os.path.exists(spillover_command.PATH)
    return os.environ.get("SPILLOVER") or (spillover_command.PATH if is_carried else "spillover")


def _follow(lines: Iterable[bytes], progress: bool | None) -> list[str]:
    """Shows the lines of progress, and returns the others."""
    is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    start = time.monotonic()
    said = []
    shown = ""
    try:
        for raw in lines:
            line = raw.decode(errors="replace").rstrip("\r\n")
            step = _PROGRESS.fullmatch(line)
            is_long = time.monotonic() - start > _QUIET_SECONDS
            if step is None:
                said.append(line)
            elif progress or (progress is None and is_watched and is_long):
                shown = f"\rspillover: {step[1]}"
                print(shown, end="", file=sys.stderr, flush=True)
    finally:
        if shown:
            print("\r" + " " * len(shown), end="\r", file=sys.stderr, flush=True)
    return said


def _failure(said: list[str], status: int) -> SpilloverError:
    text = "\n".join(line for line in said if not _REMARK.match(line)).removeprefix("error: ")
    return SpilloverError(
        text or f"The tool stopped with status {status}, perhaps for want of memory."
    )
