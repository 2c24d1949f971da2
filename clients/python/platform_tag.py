"""The wheel's platform tag, from what the binary that it carries needs."""

import re
import struct

_ELF_MACHINES = {62: "x86_64", 183: "aarch64"}
_MACH_MACHINES = {0x01000007: "x86_64", 0x0100000C: "arm64"}
_PE_MACHINES = {0x8664: "amd64", 0xAA64: "arm64"}
# .NET 10 supports nothing older, and its single file packs libraries whose needs cannot be seen.
_OLDEST_GLIBC = 27
_OLDEST_MACOS = 12


def of(binary: bytes) -> str:
    if binary.startswith(b"\x7fELF"):
        machine = _ELF_MACHINES[struct.unpack_from("<H", binary, 18)[0]]
        if b"/ld-musl-" in binary[:4096]:
            return f"musllinux_1_2_{machine}"
        needed = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.([0-9]+)", binary)]
        return f"manylinux_2_{max([_OLDEST_GLIBC, *needed])}_{machine}"
    if binary.startswith(b"\xcf\xfa\xed\xfe"):
        machine = _MACH_MACHINES[struct.unpack_from("<I", binary, 4)[0]]
        return f"macosx_{max(_OLDEST_MACOS, _least_macos(binary))}_0_{machine}"
    if binary.startswith(b"MZ"):
        header = struct.unpack_from("<I", binary, 60)[0]
        return "win_" + _PE_MACHINES[struct.unpack_from("<H", binary, header + 4)[0]]
    raise ValueError("SPILLOVER_TOOL is not a program for Linux, macOS or Windows.")


def _least_macos(binary: bytes) -> int:
    """The major version in the load command LC_BUILD_VERSION."""
    position = 32
    for _ in range(struct.unpack_from("<I", binary, 16)[0]):
        kind, size, _, version = struct.unpack_from("<4I", binary, position)
        if kind == 0x32:
            return int(version >> 16)
        position += size
    return 0
