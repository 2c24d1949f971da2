#!/usr/bin/python3
"""Runs the tool on random kinds of study whose truth is known, and lists those in which it misleads. See README.md."""
import argparse
import json
import multiprocessing
import os
import shlex
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.dont_write_bytecode = True

import numpy as np
from scipy.stats import binom

from clusters import Observational, Trial
from connected import Connected, Panel
from further import further

KINDS = {
    "observational": Observational,
    "trial": Trial,
    "ineligible": lambda rng: (Observational if rng.random() < 0.5 else Trial)(rng, has_ineligible=True),
    "connected": Connected,
    "panel": Panel,
    "further": further,
}
TRUTH_DRAWS = 300
TOLERATED_MISSES, FALSE_ALARM = 0.07, 0.002
LEAST_ANSWERED, WIDEST = 0.8, 2.0


def make(kind, number):
    return KINDS[kind](np.random.default_rng([list(KINDS).index(kind), number]))


def arguments(world, draw, folder, learners):
    """Writes the data set, and gives the command's arguments."""
    visible = [name for name in draw.units if not name.startswith("_")]
    draw.units[visible].to_csv(folder / "units.csv", index=False, float_format="%.10g")
    words = ["estimate", str(folder / "units.csv"), "--treatment", "a", "--outcome", "y", *" ".join(world.options()).split()]
    if draw.links is not None:
        draw.links.to_csv(folder / "links.csv", index=False)
        words += ["--links", str(folder / "links.csv")]
    has_models = "--covariates" in words
    return words + has_models * shlex.split(learners) + ["--threads", "1", "--format", "json"]


def run_tool(settings, world, draw):
    """The rows, or the message with which the data were refused."""
    with tempfile.TemporaryDirectory() as folder:
        words = arguments(world, draw, Path(folder), settings.learners)
        result = subprocess.run(shlex.split(settings.tool) + words, capture_output=True, text=True)
    if result.returncode not in (0, 2):
        raise RuntimeError(f"exit {result.returncode} from {' '.join(words)}: {result.stderr[-300:]}")
    return json.loads(result.stdout)["estimates"] if result.returncode == 0 else result.stderr.strip()


def judge(job):
    settings, kind, number, analyse = job
    world, rng = make(kind, number), np.random.default_rng([number, settings.seed])
    truths, trusted, refusals = world.truths(rng, TRUTH_DRAWS), defaultdict(list), Counter()
    offered = 0
    for _ in range(settings.replicates):
        rows = analyse(settings, world, world.draw(rng))
        if isinstance(rows, str):
            refusals[rows.splitlines()[-1][:150]] += 1
            continue
        for row in rows:
            key = row["estimand"], row["parameter"], row.get("group") or row.get("ring")
            if key not in truths or row.get("since") is not None or row["conf_low"] is None:
                continue
            offered += 1
            if row["supported"] and not row["out_of_range"]:
                trusted[key].append((row["estimate"], row["conf_low"], row["conf_high"]))

    faults, covered = [], 0
    limit = binom.isf(FALSE_ALARM, settings.replicates, TOLERATED_MISSES)
    for key, found in trusted.items():
        estimate, low, high = np.array(found).T
        misses = np.sum((truths[key] < low - 1e-9) | (truths[key] > high + 1e-9))
        covered += len(found) - misses
        row = " ".join(str(part) for part in key if part is not None)
        if misses > limit:
            faults.append((misses, f"misleads: {row} missed {truths[key]:.3g} in {misses}, averaging {estimate.mean():.3g}"))
        width = np.median(high - low) / (3.92 * max(estimate.std(), 1e-12))
        if world.is_ordinary and len(found) > 50 and width > WIDEST and not key[0].startswith("mean"):
            faults.append((0, f"too wide: {row}, by {width:.1f} times"))
    count, refused = sum(map(len, trusted.values())), sum(refusals.values())
    answered = count / max(offered, 1) * (1 - refused / settings.replicates)
    if world.is_ordinary and answered < LEAST_ANSWERED or refused > settings.replicates / 2 and not world.twist:
        faults.append((0, f"timid: answers {answered:.0%}" + "".join(f"; {text}" for text, _ in refusals.most_common(1))))
    verdict = max(faults)[1] if faults else "holds"
    traits = ", ".join(trait for trait in world.traits() if trait)
    return verdict, covered, count, answered, f"{kind} {number} ({traits}): {verdict} [answers {answered:.0%}, covers {covered / max(count, 1):.0%}]"


def main(words=None, analyse=run_tool):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", default="spillover", help="the command to test; a native file is much the fastest")
    parser.add_argument("--kinds", default="observational,trial", help="of " + ", ".join(KINDS))
    parser.add_argument("--worlds", default="1-30", help="a number or a range, for each kind")
    parser.add_argument("--replicates", type=int, default=100)
    parser.add_argument("--learners", default="--learners glm --repeats 1", help="options for the models; '' for the defaults")
    parser.add_argument("--seed", type=int, default=1, help="other data sets from the same worlds")
    parser.add_argument("--write", type=Path, help="write one data set of the first world here, with its command and truths")
    settings = parser.parse_args(words)
    bounds = [int(bound) for bound in settings.worlds.split("-")]
    jobs = [(settings, kind, number, analyse) for kind in settings.kinds.split(",") for number in range(bounds[0], bounds[-1] + 1)]
    if settings.write:
        world, rng = make(*jobs[0][1:3]), np.random.default_rng(settings.seed)
        settings.write.mkdir(parents=True, exist_ok=True)
        print(settings.tool, shlex.join(arguments(world, world.draw(rng), settings.write, settings.learners)))
        print("\n".join(sorted(f"{key}: {truth:.4f}" for key, truth in world.truths(rng, TRUTH_DRAWS).items())))
        return 0

    results = []
    with multiprocessing.Pool() as pool:
        for result in pool.imap(judge, jobs):
            print(result[-1], flush=True)
            results.append(result)
    verdicts, covered, count, answered, _ = zip(*results)
    tally = Counter(verdict.split(":")[0] for verdict in verdicts)
    print(
        f"{tally['holds']} of {len(jobs)} worlds hold ({tally['misleads']} mislead, {tally['timid']} timid, {tally['too wide']} too wide);",
        f"{np.mean(answered):.0%} of rows are answered, and those cover {sum(covered) / max(sum(count), 1):.1%}",
    )
    return int(tally["holds"] < len(jobs))


if __name__ == "__main__":
    sys.exit(main())
