"""Puts the tool into the wheel.

SPILLOVER_TOOL names a build to carry, or is "none" for a package that finds one on the path.
Otherwise the tool is built from this checkout.
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

GIVEN = os.environ.get("SPILLOVER_TOOL")
CARRIES_TOOL = GIVEN != "none"
SUFFIX = ".exe" if os.name == "nt" else ""
TOOL = Path("spillover_command", "bin", "spillover" + SUFFIX)
HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent.parent / "src" / "Spillover.Cli"
OTHER_WAYS = (
    "Or install a wheel for this platform; or set SPILLOVER_TOOL to a build of the tool, "
    "or to 'none' to use the one on the path."
)


def has_sdk():
    if shutil.which("dotnet") is None:
        return False
    listed = subprocess.run(["dotnet", "--list-sdks"], capture_output=True, text=True).stdout
    return any(line.startswith("10.") for line in listed.splitlines())


def own_runtime():
    # --use-current-runtime settles it too late for Native.props to see.
    info = subprocess.run(["dotnet", "--info"], capture_output=True, text=True).stdout
    return re.search(r"RID:\s+(\S+)", info)[1]


def build_tool(folder):
    if not PROJECT.is_dir():
        sys.exit(f"error: The tool's source is missing. Install from a whole clone. {OTHER_WAYS}")
    if not has_sdk():
        sys.exit(
            "error: Building the tool needs the .NET 10 SDK, with dotnet on the path. "
            f"Get it from https://dotnet.microsoft.com/download. {OTHER_WAYS}"
        )
    publish = ["dotnet", "publish", "-c", "Release", "-r", own_runtime(), "-o", folder,
               "--disable-build-servers"]
    if subprocess.run([*publish, "-p:PublishAot=true"], cwd=PROJECT).returncode != 0:
        print("The native build failed, perhaps for want of a C compiler. "
              "Building the single file, which starts more slowly.", file=sys.stderr)
        subprocess.run([*publish, "-p:PublishSingleFile=true"], cwd=PROJECT, check=True)
    return Path(folder, "Spillover.Cli" + SUFFIX)


class BuildWithTool(build_py):
    def run(self):
        super().run()
        package = Path("." if getattr(self, "editable_mode", False) else self.build_lib)
        target = package / TOOL
        target.unlink(missing_ok=True)
        if CARRIES_TOOL:
            target.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory() as folder:
                shutil.copyfile(GIVEN or build_tool(folder), target)
            target.chmod(0o755)


class WithBinary(Distribution):
    def has_ext_modules(self):
        return CARRIES_TOOL


class WheelForAnyPython(bdist_wheel):
    def get_tag(self):
        carried = Path(self.get_finalized_command("build_py").build_lib, TOOL)
        if not carried.is_file():
            return "py3", "none", super().get_tag()[2]
        tag_of = runpy.run_path(str(HERE / "platform_tag.py"))["of"]
        return "py3", "none", tag_of(carried.read_bytes())


def project_urls():
    """The repository that this was built from, which a release's workflow names."""
    server, name = (os.environ.get(f"GITHUB_{part}") for part in ("SERVER_URL", "REPOSITORY"))
    source = f"{server}/{name}"
    return {"Source": source, "Issues": f"{source}/issues"} if server and name else {}


def copy_licences():
    """Setuptools finds them only inside this folder, and surely only if they start with LICENSE."""
    for source, name in (("LICENSE", "LICENSE"), ("THIRD-PARTY-NOTICES", "LICENSE-THIRD-PARTY")):
        shutil.copyfile(HERE.parent.parent / source, HERE / name)


if PROJECT.is_dir():
    copy_licences()
setup(
    license="MIT",
    project_urls=project_urls(),
    distclass=WithBinary,
    cmdclass={"build_py": BuildWithTool, "bdist_wheel": WheelForAnyPython},
    entry_points={"console_scripts": ["spillover=spillover_command:main"] if CARRIES_TOOL else []},
)
