#!/usr/bin/python3
"""Runs the tool on random kinds of study whose truth is known, and lists those in which it misleads or says too little. See README.md."""
import argparse
import json
import multiprocessing
import os
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.dont_write_bytecode = True

import numpy as np
import pandas as pd

import verdicts
from audit import audit
from average_effects import average_effects
from clusters import Observational, Trial
from connected import Connected, Dense, Panel
from context import Context
from everyday import everyday
from further import further
from further_slopes import GroupedVillages, further_experiment, further_regression
from models import Rates, Switching
from patches import Patches
from placebos import HAS_DATA, Placebo
from rollouts import Rollout
from slopes import Experiment, Regression

KINDS = {
    "observational": Observational,
    "trial": Trial,
    "ineligible": lambda rng: (Observational if rng.random() < 0.5 else Trial)(rng, has_ineligible=True),
    "connected": Connected,
    "panel": Panel,
    "further": further,
    "everyday": everyday,
    "regression": Regression,
    "experiment": Experiment,
    "rollout": Rollout,
    "context": Context,
    "placebo": Placebo,
    "rates": Rates,
    "switching": Switching,
}
# These take their twists in turn, so that a few worlds have them all.
IN_TURN = {"audit": audit, "further-regression": further_regression, "further-experiment": further_experiment, "dense": Dense, "grouped-lottery": GroupedVillages}
IN_TURN |= {"average-effects": average_effects, "patches": Patches}
FIRST_STREAM_IN_TURN = 10
TRUTH_DRAWS = 300


def make(kind, number):
    if kind in KINDS:
        return KINDS[kind](np.random.default_rng([list(KINDS).index(kind), number]))
    return IN_TURN[kind](np.random.default_rng([FIRST_STREAM_IN_TURN + list(IN_TURN).index(kind), number]), number)


def arguments(world, draw, folder, learners):
    """Writes the data set, and gives the command's arguments."""
    visible = [name for name in draw.units if not name.startswith("_")]
    draw.units[visible].to_csv(folder / "units.csv", index=False, float_format="%.10g")
    words = ["estimate", str(folder / "units.csv"), "--treatment", "a", "--outcome", "y", *" ".join(world.options()).split()]
    if draw.links is not None:
        draw.links.to_csv(folder / "links.csv", index=False)
        words += ["--links", str(folder / "links.csv")]
    has_models = "--covariates" in words and getattr(world, "takes_learners", True)
    return words + has_models * shlex.split(learners) + ["--threads", "1", "--format", "json"]


def run_tool(settings, world, draw):
    """The rows, or the message with which the data were refused."""
    with tempfile.TemporaryDirectory() as folder:
        words = arguments(world, draw, Path(folder), settings.learners)
        result = subprocess.run(shlex.split(settings.tool) + words, capture_output=True, text=True)
    if result.returncode not in (0, 2):
        raise RuntimeError(f"exit {result.returncode} from {' '.join(words)}: {result.stderr[-300:]}")
    if result.returncode == 2:
        return result.stderr.strip()
    run = json.loads(result.stdout)
    return run["estimates"] + [row | {"estimand": "difference in " + row["estimand"]} for row in run["group_differences"]]


def observe(job):
    """Every row of every replicate whose truth is known, and the world's verdict."""
    settings, kind, number, analyse = job
    world, rng = make(kind, number), np.random.default_rng([number, settings.seed])
    truths, found, refusals = world.truths(rng, TRUTH_DRAWS), [], Counter()
    for _ in range(settings.replicates):
        draw = world.draw(rng)
        rows = analyse(settings, world, draw)
        if isinstance(rows, str):
            refusals[rows.splitlines()[-1][:150]] += 1
            continue
        rivals = world.rival(draw) if hasattr(world, "rival") else {}
        for row in rows:
            key = row["estimand"], row["parameter"], row.get("group") or row.get("ring") or row.get("term")
            if key in truths and row.get("since") is None and row["conf_low"] is not None:
                found.append(verdicts.record(key, row, truths[key], rivals.get(key)))
    table = pd.DataFrame(found, columns=verdicts.COLUMNS).assign(twisted=bool(world.twist))
    verdict, answered = verdicts.of_world(world, table, refusals, settings.replicates)
    traits = ", ".join(trait for trait in world.traits() if trait)
    return verdict, answered, table, f"{kind} {number} ({traits}): {verdict} [answers {answered:.0%}, covers {table.covers[table.unmarked].mean():.0%}]"


def main(words=None, analyse=run_tool):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", default="spillover", help="the command to test; a native file is much the fastest")
    parser.add_argument("--kinds", default="observational,trial", help="of " + ", ".join([*KINDS, *IN_TURN]))
    parser.add_argument("--worlds", default="1-30", help="a number or a range, for each kind")
    parser.add_argument("--replicates", type=int, default=100)
    parser.add_argument("--learners", default="--learners glm --repeats 1", help="options for the models; '' for the defaults")
    parser.add_argument("--seed", type=int, default=1, help="other data sets from the same worlds")
    parser.add_argument("--write", type=Path, help="write one data set of the first world here, with its command and truths")
    parser.add_argument("--rows", type=Path, help="write every row that was judged to this CSV file")
    settings = parser.parse_args(words)
    bounds = [int(bound) for bound in settings.worlds.split("-")]
    jobs = [(settings, kind, number, analyse) for kind in settings.kinds.split(",") for number in range(bounds[0], bounds[-1] + 1)]
    if "placebo" in settings.kinds.split(",") and not HAS_DATA:
        print("placebo is skipped: it needs other people's data, in the folder that SPILLOVER_TEST_DATA names")
        jobs = [job for job in jobs if job[1] != "placebo"]
    if not jobs:
        return 0
    if settings.write:
        world, rng = make(*jobs[0][1:3]), np.random.default_rng(settings.seed)
        settings.write.mkdir(parents=True, exist_ok=True)
        print(settings.tool, shlex.join(arguments(world, world.draw(rng), settings.write, settings.learners)))
        print("\n".join(sorted(f"{key}: {truth:.4f}" for key, truth in world.truths(rng, TRUTH_DRAWS).items())))
        return 0

    results = []
    with multiprocessing.Pool() as pool:
        for result in pool.imap(observe, jobs):
            print(result[-1], flush=True)
            results.append(result)
    found, answered, tables, _ = zip(*results)
    rows = pd.concat(table.assign(kind=job[1], world=job[2]) for job, table in zip(jobs, tables))
    if settings.rows:
        rows.to_csv(settings.rows, index=False)
    lines, unearned = verdicts.of_marks(rows)
    tally = Counter(verdict.split(":")[0] for verdict in found)
    print(*lines, sep="\n")
    print(
        f"{tally['holds']} of {len(jobs)} worlds hold ({tally['misleads']} mislead, {tally['timid']} timid, {tally['too wide']} too wide);",
        f"{np.mean(answered):.0%} of rows are answered, and those cover {rows.covers[rows.unmarked].mean():.1%};",
        f"unearned: {', '.join(unearned) or 'none'}",
    )
    return int(tally["holds"] < len(jobs) or bool(unearned))


if __name__ == "__main__":
    sys.exit(main())
