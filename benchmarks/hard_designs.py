"""Measures the direct effect's bias on random designs with strong, curved confounding.

    benchmarks/hard_designs.py --designs 1-30 --replicates 40 TOOL [TOOL...]

A design's number fixes its confounders. Each estimate is paired with the one that the true
functions give on the same data, which takes away most of the noise and none of the bias.
"""

import argparse
import io
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from os import cpu_count

import numpy as np
import pandas as pd
from scipy.special import expit

CLUSTERS = 400
SIZES = (2, 6)


def smooth(random, x):
    frequency = random.uniform(1.5, 3.5)
    phase = random.uniform(0, 2 * np.pi)
    centre = random.uniform(-0.7, 0.7)
    forms = {
        "wave": lambda data: np.sin(frequency * data[x] + phase),
        "bump": lambda data: np.exp(-frequency * (data[x] - centre) ** 2),
        "kink": lambda data: np.abs(data[x] - centre),
    }
    name = random.choice(list(forms), p=[0.5, 0.25, 0.25])
    return name, forms[name]


def stepped(random, x):
    low = random.uniform(-1, 0.3)
    high = low + random.uniform(0.6, 1.2)
    forms = {
        "step": lambda data: 1.0 * (data[x] > high),
        "window": lambda data: 1.0 * (data[x] > low) * (data[x] < high),
    }
    name = random.choice(list(forms))
    return name, forms[name]


def interacting(random, x, z):
    first, second = random.uniform(-0.6, 0.6, 2)
    forms = {
        "product": lambda data: data[x] * data[z],
        "corner": lambda data: 1.0 * (data[x] > first) * (data[z] > second),
        "switch": lambda data: np.sign(data[x] - first) * data[z],
        "twist": lambda data: np.tanh(2 * (data[x] - first)) * np.tanh(data[z] - second),
    }
    name = random.choice(list(forms), p=[0.4, 0.2, 0.2, 0.2])
    return name, forms[name]


def mirrored(random, form, x, z):
    signs = random.choice([-1, 1], 2)
    return lambda data: form({x: signs[0] * data[x], z: signs[1] * data[z]})


class HardDesign:
    """Two or three confounders, each of which moves treatment and outcome the same way."""

    def __init__(self, number):
        random = np.random.default_rng([number, 0])
        self.covariates = [f"X{k + 1}" for k in range(random.integers(3, 6))] + ["C"]
        self.is_binary = random.random() < 0.3
        self.names = []
        self.terms = []
        reference = self.draw_covariates(random, clusters=20_000)
        for _ in range(random.integers(2, 4)):
            x, z = random.choice(self.covariates, 2, replace=False)
            kind = random.integers(3)
            name, form = (
                smooth(random, x) if kind == 0
                else stepped(random, x) if kind == 1
                else interacting(random, x, z)
            )
            form = mirrored(random, form, x, z)
            values = form(reference)
            on_treatment = random.uniform(0.3, 0.75)
            on_outcome = random.uniform(0.5, 1.1)
            self.names.append(name)
            self.terms.append((form, values.mean(), values.std(), on_treatment, on_outcome))
        self.slopes = random.normal(0, [[0.1], [0.3]], (2, len(self.covariates)))

    def draw_covariates(self, random, clusters):
        sizes = random.integers(SIZES[0], SIZES[1] + 1, clusters)
        data = pd.DataFrame({"cluster": np.repeat(np.arange(clusters), sizes)})
        for name in self.covariates[:-1]:
            data[name] = random.normal(size=len(data))
        data["C"] = np.repeat(random.normal(size=clusters), sizes)
        return data

    def draw(self, random, clusters=CLUSTERS):
        """A study, with each unit's true propensity and its mean under either own treatment."""
        data = self.draw_covariates(random, clusters)
        log_odds, baseline = self.slopes @ data[self.covariates].to_numpy().T
        for form, centre, spread, on_treatment, on_outcome in self.terms:
            standardised = (form(data) - centre) / spread
            log_odds = log_odds + on_treatment * standardised
            baseline = baseline + on_outcome * standardised
        data["chance"] = expit(log_odds)
        data["A"] = random.binomial(1, data.chance)
        treated = data.groupby("cluster").A
        data["share"] = (treated.transform("sum") - data.A) / (treated.transform("size") - 1)
        for own in (0, 1):
            link = own + data.share - 1 + baseline
            data[f"mean{own}"] = expit(link) if self.is_binary else link
        mean = np.where(data.A == 1, data.mean1, data.mean0)
        data["Y"] = random.binomial(1, mean) if self.is_binary else random.normal(mean)
        return data


def with_true_functions(data):
    """The direct effect at the observed law of treatment."""
    treated = data.mean1 + data.A * (data.Y - data.mean1) / data.chance
    untreated = data.mean0 + (1 - data.A) * (data.Y - data.mean0) / (1 - data.chance)
    return (treated - untreated).groupby(data.cluster).mean().mean()


def estimate(tool, design, data):
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
        data[["cluster", "A", "Y", *design.covariates]].to_csv(file.name, index=False)
        roles = ["--cluster", "cluster", "--treatment", "A", "--outcome", "Y"]
        method = ["--policy", "cips:1", "--repeats", "1", "--threads", "1", "--format", "csv"]
        covariates = ["--covariates", ",".join(design.covariates)]
        command = [tool, "estimate", file.name, *roles, *covariates, *method]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return pd.read_csv(io.StringIO(output)).query("estimand == 'direct'").iloc[0]


def score(tool, number, replicates):
    design = HardDesign(number)
    population = design.draw(np.random.default_rng([number, 1]), clusters=100_000)
    truth = (population.mean1 - population.mean0).groupby(population.cluster).mean().mean()
    draws = []
    for replicate in range(replicates):
        data = design.draw(np.random.default_rng([number, 2, replicate]))
        row = estimate(tool, design, data)
        gap = row.estimate - with_true_functions(data)
        covers = row.conf_low <= truth <= row.conf_high
        draws.append((gap, row.std_error, covers))
    gaps, errors, covered = np.array(draws).T
    return {
        "design": number,
        "confounders": " ".join(design.names),
        "binary": design.is_binary,
        "bias": gaps.mean() / errors.mean(),
        "noise": gaps.std(ddof=1) / errors.mean() / np.sqrt(replicates),
        "error": errors.mean(),
        "coverage": covered.mean(),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tools", nargs="+")
    parser.add_argument("--designs", default="1-30")
    parser.add_argument("--replicates", type=int, default=40)
    arguments = parser.parse_args()
    first, last = map(int, arguments.designs.split("-"))
    for tool in arguments.tools:
        with ThreadPoolExecutor(cpu_count()) as pool:
            numbers = range(first, last + 1)
            rows = pool.map(lambda number: score(tool, number, arguments.replicates), numbers)
            table = pd.DataFrame(rows)
        print(tool, table.round(3).to_string(index=False), sep="\n")
        print(
            f"Bias in standard errors: {table.bias.abs().mean():.2f} on average and "
            f"{table.bias.abs().max():.2f} at worst, each to within {table.noise.mean():.2f}. "
            f"Coverage: {table.coverage.mean():.1%}.\n",
            flush=True,
        )


if __name__ == "__main__":
    main()
