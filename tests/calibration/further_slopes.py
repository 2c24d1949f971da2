"""Regressions and experiments with a twist each: levels, rings, one map, doses, ineligible units, gaps, uptake and policies."""
import numpy as np
import pandas as pd
from scipy.special import expit

from slopes import RADIUS, Experiment, Regression, Sloped, field
from study import Draw, degree, link_table, pick, share, within


class Levels(Regression):
    """Two treatments and a control."""

    def __init__(self, rng):
        super().__init__(rng)
        self.form, self.twist, self.prefix, self.is_binary = "yes or no", None, "slope", False
        self.count = max(self.count, 20)

    def draw(self, rng):
        u = super().draw(rng).units
        is_second = (u.a == 0) & (rng.random(len(u)) < rng.uniform(0.1, 0.7, self.count)[u.cluster])
        clusters = is_second.groupby(u.cluster)
        u["y"] += 0.5 * is_second - 0.8 * (clusters.transform("sum") - is_second) / (clusters.transform("size") - 1)
        u["a"] = np.where(is_second, "second", np.where(u.a == 1, "first", "none"))
        return Draw(u)

    def truths(self, rng, draws):
        first = {(name, None, "first"): value for (name, _, _), value in super().truths(rng, draws).items()}
        return first | {("slope_own", None, "second"): 0.5, ("slope_neighbours", None, "second"): -0.8}

    def options(self):
        return [*super().options(), "--control none"]

    def traits(self):
        return ["levels", *super().traits()]


class OneMap(Sloped):
    """Places on one map, whose treatment is chosen or drawn by lot, with one ring or two."""

    def __init__(self, rng, has_rings, is_drawn=False):
        super().__init__(rng)
        self.count, self.radii, self.is_drawn = pick(rng, 600, 1500), (0.6 * RADIUS, RADIUS)[not has_rings :], is_drawn
        self.form, self.is_ordinary = "one map", True

    def draw(self, rng):
        points = rng.random((self.count, 2)) * RADIUS * np.sqrt(self.count) * 0.7
        u = pd.DataFrame({"east": points[:, 0], "north": points[:, 1], "x": rng.normal(size=self.count)})
        is_treated = rng.permutation(self.count) < 0.4 * self.count if self.is_drawn else rng.random(self.count) < expit(0.5 * u.x - 0.3)
        u["a"] = treated = 1.0 * is_treated
        inner, outer = within(points, self.radii[0]), within(points, RADIUS)
        level = 0.7 * u.x.to_numpy() + 0.6 * field(rng, points, (3 if self.is_drawn else 0.4) * RADIUS) - 0.4 * share(outer - inner, treated)
        u["y"] = self.respond(rng, level, treated, share(inner, treated), rng.normal(size=(2, self.count)))
        return Draw(u)

    def truths(self, rng, draws):
        truths = super().truths(rng, draws)
        if len(self.radii) == 2:
            truths["slope_neighbours", None, self.radii[0]] = truths.pop(("slope_neighbours", None, None))
            truths["slope_neighbours", None, RADIUS] = -0.4 * (0.06 if self.is_binary else 1)
        return truths

    def options(self):
        design = "--assignment fixed" if self.is_drawn else "--estimator regression --connected"
        return [f"{design} --covariates x --coordinates east,north --planar --radius {','.join(map(str, self.radii))}"]

    def traits(self):
        return [*self.sloped(), f"{self.count} places", "rings" * (len(self.radii) == 2)]


class Classes(Experiment):
    """A lottery in each class, or coins in one network. Slopes by own treatment are judged too."""

    def __init__(self, rng, feature):
        super().__init__(rng)
        self.feature, self.form = feature, pick(rng, "a lottery in each class", "one network")
        self.count, self.is_ordinary = pick(rng, *self.counts[self.form]), True
        self.is_bernoulli = self.has("network") and feature != "doses" and rng.random() < 0.6
        self.exposure = "share" if feature == "policy" else pick(rng, "share", "count")
        self.unit, self.takes_learners = 0.3 if self.exposure == "count" else 1, feature == "policy"
        self.is_binary &= feature not in ("doses", "policy")

    def draw(self, rng):
        u, near, shared = (self.network if self.has("network") else self.rooms)(rng)
        n, sociable = len(u), degree(near)
        u["id"], u["_assigned"], u["x"], hidden = np.arange(n), np.arange(n), rng.normal(size=n), rng.normal(size=n)
        assigned = self.assign(rng, u)[0] * (rng.integers(1, 4, n) / 2 if self.feature == "doses" else 1)
        if self.feature == "ineligible":
            u["poor"] = 1 * (shared + rng.normal(size=n) > -0.5)
            assigned = assigned * u.poor.to_numpy()
        u["a"] = taken = assigned
        if self.feature == "uptake":
            u["took"] = taken = 1 * (rng.logistic(size=n) + hidden > 2.5 - 4 * assigned)
        exposure = share(near, taken) if self.exposure == "share" else self.unit * (near @ taken)
        level = 0.7 * u.x.to_numpy() + 0.7 * shared + 0.5 * hidden + 0.5 * (sociable - sociable.mean()) / sociable.std()
        u["y"] = self.respond(rng, level + 1.5 * exposure**2 * (self.feature == "policy"), taken, exposure, rng.normal(size=(2, n)))
        if self.feature == "gaps":
            u.loc[rng.random(n) < expit(u.x - 1.5), "y"] = np.nan
        return Draw(u, link_table(near), [near])

    def truths(self, rng, draws):
        if self.feature == "policy":
            counts = np.concatenate([degree(self.draw(rng).graphs[0]) for _ in range(30)])
            mean = lambda p: np.mean((counts > 0) * (self.near * p + 1.5 * (p**2 + p * (1 - p) / np.maximum(counts, 1))))
            low, high = self.values()
            return {("direct", low, None): self.own, ("spillover_untreated", high, None): mean(high) - mean(low)}
        truths = super().truths(rng, draws)
        if self.feature == "uptake":
            return {(name.replace("slope", "complier"), *rest): value for (name, *rest), value in truths.items()}
        sides = () if self.feature == "doses" else ("slope_untreated", "slope_treated")
        return truths | {(name, None, None): truths["slope_neighbours", None, None] for name in sides}

    def values(self):
        return round(self.treated_share - 0.1, 2), round(self.treated_share + 0.15, 2)

    def options(self):
        if self.feature == "policy":
            lottery = "--assignment bernoulli" if self.is_bernoulli else "--assignment fixed"
            return [f"{lottery} --id id --covariates x --average units --policy typeb:{','.join(map(str, self.values()))}", "--strata block --cluster block" * self.has("class")]
        return [*super().options(), {"ineligible": "--eligible poor==1", "uptake": "--received took"}.get(self.feature, "")]

    def traits(self):
        return [self.feature, *super().traits()]


class GroupedVillages(Experiment):
    """A lottery of villages on a map, in each of which two groups share a shock, or have opposite ones."""

    def __init__(self, rng, number):
        super().__init__(rng)
        self.form, self.count, self.is_bernoulli, self.is_ordinary = "villages on a map", pick(rng, 36, 60), False, True
        self.exposure, self.unit, self.is_binary, self.sign = "share", 1, False, (1, -1)[number % 2]

    def draw(self, rng):
        u = super().draw(rng).units
        u["g"] = rng.integers(2, size=len(u))
        u["y"] += 1.5 * rng.normal(size=self.count)[u.village] * np.where(u.g == 1, self.sign, 1) + 0.4 * u.g * u.a
        return Draw(u)

    def truths(self, rng, draws):
        return {("difference in slope_own", None, "1"): 0.4, ("difference in slope_neighbours", None, "1"): 0}

    def options(self):
        return [*super().options(), "--by g"]

    def traits(self):
        return ["groups with opposite shocks" if self.sign < 0 else "groups that share shocks", *super().traits()]


def further_regression(rng, number):
    return Levels(rng) if number % 3 == 0 else OneMap(rng, has_rings=number % 3 == 1)


def further_experiment(rng, number):
    feature = ("rings", "doses", "ineligible", "gaps", "uptake", "policy")[number % 6]
    return OneMap(rng, has_rings=True, is_drawn=True) if feature == "rings" else Classes(rng, feature)
