"""Compares the builds that platforms.sh made with the native file, and checks the wheels' tags."""

import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
from packaging import tags

WORK, NATIVE = map(Path, sys.argv[1:])
ROOT = Path(__file__).resolve().parent.parent
FOLDER = WORK / "données d'été"
ARM = WORK / "arm" / "Spillover.Cli"
PLATFORMS = {
    "linux-arm64": ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", ARM],
    "win-x64": ["wine", WORK / "windows" / "Spillover.Cli.exe"],
}
SURVEY = "enquête.csv --cluster cluster --treatment wash --outcome healthy --covariates urban,size"
DESIGNS = [
    f"{SURVEY} --policy cips:0.5,2 --policy tpb:0.5 --weights children --by urban --ratios",
    f"{SURVEY} --policy cips:2 --time child_age --horizon 25,30",
    f"{SURVEY} --define side=cluster%2 --arm side",
    "carte.csv --connected --coordinates east,north --planar --radius 500,1000 --treatment sprayed "
    "--outcome cases --covariates wet --policy neighbours:0,1",
    "panel.csv --id id --period period --cluster cluster --treatment enrolled --outcome income",
    "réseau.csv --cluster cluster --id id --links 'mes amis.csv' --treatment informed "
    "--outcome adopts --covariates schooling --policy typeb:0.3,0.5",
]


def run(command, *words):
    subprocess.run([*command, *words], cwd=FOLDER, check=True, stdout=subprocess.DEVNULL)


def estimates(command, options, name):
    out = f"résultats {name}"
    run(command, "estimate", *shlex.split(options), "--repeats", "1", "--out", out)
    assert "<svg" in (FOLDER / out / "report.html").read_text()
    # A run that one platform saved opens on another.
    run([NATIVE], "show", out)
    return pd.read_csv(FOLDER / out / "estimates.csv")


def compare(options, tolerance):
    expected = estimates([NATIVE], options, "x64")
    for name, command in PLATFORMS.items():
        found = estimates(command, options, name)
        print(name, f"{(found.estimate - expected.estimate).abs().max():.1e}", options, flush=True)
        pd.testing.assert_frame_equal(found, expected, rtol=0, atol=tolerance)


def check_tags():
    tag_of = runpy.run_path(ROOT / "clients" / "python" / "platform_tag.py")["of"]
    published = ROOT / "artifacts" / "publish"
    own = tag_of(NATIVE.read_bytes())
    assert own in tags.platform_tags() and own.startswith("manylinux")
    assert tag_of(ARM.read_bytes()).replace("aarch64", "x86_64") in tags.platform_tags()
    mac = tag_of((published / "osx-arm64" / "spillover").read_bytes())
    assert mac in tags.mac_platforms((12, 0), "arm64")
    assert mac not in tags.mac_platforms((11, 0), "arm64")
    assert tag_of((published / "win-x64" / "spillover.exe").read_bytes()) == "win_amd64"


check_tags()
FOLDER.mkdir()
(FOLDER / "enquête.csv").write_bytes((ROOT / "examples" / "wash.csv").read_bytes())
run([NATIVE], "simulate", "--design", ROOT / "examples" / "network.toml", "--clusters", "40",
    "--out", "réseau.csv", "--links", "mes amis.csv")
run([NATIVE], "simulate", "--design", ROOT / "examples" / "map.toml", "--out", "carte.csv")
run([NATIVE], "simulate", "--design", ROOT / "examples" / "stepped-wedge.toml",
    "--out", "panel.csv")
for design in DESIGNS:
    compare(design + " --learners glm", 1e-9)
compare(f"{SURVEY} --policy cips:2 --folds 2 --learners glm,glmnet,gam,mars,forest,boost", 1e-9)
# The neural network's training magnifies rounding, the more so with more inputs.
compare(f"{SURVEY} --policy cips:2 --folds 2 --cluster-features none", 1e-6)
