"""A world for each way in which a slope has been confidently wrong. Each has the command that a user would type."""
import numpy as np
import pandas as pd
from scipy.special import expit

from slopes import RADIUS
from study import Draw, graph, link_table, pick, share, within

OWN, NEAR, UNTREATED, TREATED = (("slope_" + name, None, None) for name in ("own", "neighbours", "untreated", "treated"))


class Villages:
    """Each subclass names its fault in its docstring, and gives its command, its truths and the rest of its table."""

    takes_learners, twist, is_ordinary = False, None, True
    command, sizes = "", (8, 16)

    def __init__(self, rng):
        self.count, self.strength = pick(rng, 80, 120, 200), rng.uniform(1, 2)

    def draw(self, rng):
        size = rng.integers(self.sizes[0], self.sizes[1] + 1, self.count)
        u = pd.DataFrame({"cluster": np.repeat(np.arange(self.count), size)})
        self.others = lambda values: (np.bincount(u.cluster, values)[u.cluster] - values) / (size[u.cluster] - 1)
        self.by_village = lambda values: np.asarray(values)[u.cluster]
        self.noise = 0.3 * self.by_village(rng.normal(size=self.count)) + rng.normal(size=len(u))
        return self.fill(rng, u) or Draw(u)

    def truths(self, rng, draws):
        return {OWN: 0.5, NEAR: 0, UNTREATED: 0, TREATED: 0}

    def options(self):
        return ["--cluster cluster", self.command]

    def traits(self):
        return [self.__doc__.rstrip(".").lower(), f"{self.count} villages"]


def coins(rng, chances):
    return 1 * (rng.random(len(chances)) < chances)


def ranks_within(rng, blocks):
    return pd.Series(rng.random(len(blocks))).groupby(np.asarray(blocks)).rank(pct=True).to_numpy()


class KnownChances(Villages):
    """Chances that are given, and no covariate."""

    command = "--estimator regression --propensity-column p"

    def fill(self, rng, u):
        deprived = self.by_village(rng.random(self.count) < 0.5)
        u["p"] = 0.3 + 0.35 * deprived
        u["a"] = coins(rng, u.p)
        u["y"] = 0.5 * u.a - self.strength * deprived + self.noise


class CurvedConfounder(Villages):
    """A confounder that is no straight line."""

    command = "--estimator regression --covariates wealth --learners glm,gam"

    def fill(self, rng, u):
        u["wealth"] = self.by_village(rng.uniform(-2, 2, self.count))
        u["a"] = coins(rng, expit(0.8 * u.wealth**2 - 1))
        u["y"] = 0.5 * u.a + 0.5 * self.strength * u.wealth**2 + self.noise


class TwoCurves(CurvedConfounder):
    """A confounder that bends one way for treatment and another for the outcome."""

    command = "--estimator regression --covariates wealth --learners all"

    def fill(self, rng, u):
        super().fill(rng, u)
        u["y"] = 0.5 * u.a + self.strength * (np.abs(u.wealth) > 1) + np.sin(2 * u.wealth) + self.noise


class CurvedDose(CurvedConfounder):
    """A dose whose confounder is no straight line."""

    def fill(self, rng, u):
        u["wealth"] = self.by_village(rng.uniform(-2, 2, self.count))
        u["a"] = 3 + 0.5 * u.wealth**2 + 0.4 * self.by_village(rng.normal(size=self.count)) + rng.normal(size=len(u))
        u["y"] = 0.5 * u.a + 0.5 * self.strength * u.wealth**2 + self.noise

    def truths(self, rng, draws):
        return {OWN: 0.5, NEAR: 0}


class CodedRegions(Villages):
    """Regions that are coded as numbers."""

    command = "--estimator regression --covariates region"

    def fill(self, rng, u):
        u["region"], pull = u.cluster % 8, rng.normal(size=8)
        u["a"] = coins(rng, expit(0.7 * pull[u.region]))
        u["y"] = 0.5 * u.a + self.strength * pull[u.region] + self.noise


class UnequalStrata(CodedRegions):
    """Strata whose shares treated differ."""

    command = "--estimator regression --strata region"


class StrataOfTwo(Villages):
    """Strata of two that are also covariates."""

    command = "--estimator regression --strata pair --covariates pair --categorical pair"

    def fill(self, rng, u):
        u["pair"] = u.cluster // 2
        u["a"] = coins(rng, self.by_village(rng.uniform(0.2, 0.8, self.count)))
        u["y"] = 0.5 * u.a + rng.normal(size=self.count)[u.pair] + self.noise


class LearnersBesidePairs(StrataOfTwo):
    """Learners beside a category whose levels hold two villages."""

    command = "--estimator regression --covariates pair,x --categorical pair --learners glm,mars"

    def fill(self, rng, u):
        super().fill(rng, u)
        u["x"] = rng.normal(size=len(u))
        u["y"] += u.x + 2 * self.others(u.a)

    def truths(self, rng, draws):
        return {OWN: 0.5, NEAR: 2}


class TownsGainMore(Villages):
    """Towns that take more and gain more."""

    command = "--estimator regression --covariates town"

    def fill(self, rng, u):
        u["town"] = self.by_village(1 * (rng.random(self.count) < 0.5))
        u["a"] = coins(rng, 0.25 + 0.45 * u.town)
        u["y"] = (0.5 + self.strength * (u.town - 0.5)) * u.a + u.town + self.noise


class UnequalBlocks(Villages):
    """Blocks whose chances and effects differ."""

    command, sizes = "--assignment fixed --strata block", (10, 10)

    def fill(self, rng, u):
        u["block"] = u.cluster % 4
        u["a"] = 1 * (ranks_within(rng, u.block) <= np.array([0.1, 0.2, 0.5, 0.6])[u.block])
        u["y"] = (0.5 + self.strength * np.array([1, 0.2, -0.7, -0.5])[u.block]) * u.a + self.noise


class UnequalArms(UnequalBlocks):
    """Arms whose chances differ by block."""

    command = "--assignment fixed --strata block --control none"

    def fill(self, rng, u):
        u["block"] = u.cluster % 2
        luck = ranks_within(rng, u.block)
        u["a"] = np.where(luck <= np.array([0.05, 0.45])[u.block], "idle", np.where(luck > 0.55, "cash", "none"))
        u["y"] = (u.a == "cash") * (0.5 + self.strength * (2 * u.block - 1)) + self.noise

    def truths(self, rng, draws):
        return {("slope_own", None, "idle"): 0, ("slope_own", None, "cash"): 0.5, ("slope_neighbours", None, "idle"): 0}


class Attrition(Villages):
    """Those who gain most are lost."""

    command = "--assignment bernoulli --covariates x"

    def fill(self, rng, u):
        u["x"], u["a"] = rng.normal(size=len(u)), coins(rng, np.full(len(u), 0.5))
        u["y"] = ((0.5 + 0.5 * self.strength * u.x) * u.a + u.x + self.noise).where(rng.random(len(u)) > expit(u.x - 0.7))


class Seeds(Villages):
    """A few seeds whose spillover differs by village."""

    command, sizes = "--assignment fixed --exposure any", (20, 20)

    def fill(self, rng, u):
        u["a"] = 1 * (rng.permutation(len(u)) < 0.6 * self.count)
        u["y"] = (1 + self.strength * self.by_village(rng.normal(size=self.count))) * (self.others(u.a) > 0) + 0.3 * self.noise

    def truths(self, rng, draws):
        return {NEAR: 1, UNTREATED: 1}


class Unrecorded(Villages):
    """Treatments that were not recorded."""

    command = "--assignment bernoulli"

    def fill(self, rng, u):
        treated = coins(rng, np.full(len(u), 0.5))
        u["y"] = 0.5 * treated + 2 * self.others(treated) + 0.5 * self.noise
        u["a"] = np.where(rng.random(len(u)) < 0.3, np.nan, treated)

    def truths(self, rng, draws):
        return {OWN: 0.5, NEAR: 2}


class UptakeUnasked(Villages):
    """Uptake that is mostly missing without the offer."""

    command = "--estimator regression --received took"

    def fill(self, rng, u):
        u["a"] = coins(rng, self.by_village(rng.choice([0.2, 0.5, 0.8], self.count)))
        took = coins(rng, 0.1 + 0.65 * u.a)
        u["y"] = took + 2 * self.others(took) + 0.5 * self.noise
        u["took"] = np.where((u.a == 0) & (rng.random(len(u)) < 0.7), np.nan, took)

    def truths(self, rng, draws):
        return {("complier_own", None, None): 1, ("complier_neighbours", None, None): 2}


class RareCount(Villages):
    """A count that is nearly always zero."""

    command, twist, is_ordinary = "--estimator regression", "rare", False

    def fill(self, rng, u):
        u["a"] = coins(rng, self.by_village(rng.uniform(0.02, 0.25, self.count)))
        u["y"] = coins(rng, np.full(len(u), 0.015)) * (1 + rng.poisson(1, len(u)))

    def truths(self, rng, draws):
        return dict.fromkeys(super().truths(rng, draws), 0)


class Couples(Villages):
    """One of each couple."""

    command, sizes, twist, is_ordinary = "--assignment fixed --strata cluster", (2, 2), "no spillover can be seen", False

    def fill(self, rng, u):
        u["a"] = 1 * (ranks_within(rng, u.cluster) < 1)
        u["y"] = 0.5 * u.a + 0.5 * self.others(u.a) + self.noise


class BlocksOfTwoVillages(Villages):
    """A policy, where each block has two villages."""

    command, sizes = "--assignment fixed --strata block --policy typeb:0.4,0.6 --learners glm --repeats 1", (6, 6)

    def __init__(self, rng):
        super().__init__(rng)
        self.count = 300

    def fill(self, rng, u):
        u["block"] = u.cluster // 2
        u["a"] = 1 * (ranks_within(rng, u.block) <= 0.5)
        u["y"] = 0.3 * u.a + 2 * self.others(u.a) ** 2 + 0.5 * rng.normal(size=len(u))

    def truths(self, rng, draws):
        return {("spillover_untreated", 0.6, None): 0.4, ("spillover_treated", 0.6, None): 0.4, ("direct", 0.6, None): 0.3, ("overall", 0.6, None): 0.46}


class RemoteVillages(Villages):
    """Remote villages that gain more from their own treatment."""

    def fill(self, rng, u):
        centres = rng.random((self.count, 2)) * RADIUS * np.sqrt(self.count) * 1.3
        points = centres[u.cluster] + rng.normal(0, 150, (len(u), 2))
        near, (source, target) = within(points, RADIUS), within(points, RADIUS).nonzero()
        alone = np.bincount(source, u.cluster.to_numpy()[source] == u.cluster.to_numpy()[target], len(u)) / np.maximum(near.sum(1).A1, 1)
        u["east"], u["north"] = points.T
        u["a"] = self.by_village(1 * (rng.permutation(self.count) < self.count / 2))
        u["y"] = self.strength * alone * u.a + self.noise

    def truths(self, rng, draws):
        return {NEAR: 0}

    def options(self):
        return [f"--assignment fixed --assigned-by cluster --coordinates east,north --planar --radius {RADIUS}"]


class OneRing(Villages):
    """The friends' covariate confounds, in one network."""

    def fill(self, rng, u):
        units = np.arange(len(u))
        near = graph(len(u), np.repeat(units, 4), (units[:, None] + [-2, -1, 1, 2]).ravel() % len(u))
        u["id"], u["x"] = units, rng.normal(size=len(u))
        u["a"] = coins(rng, expit(u.x))
        u["y"] = 0.5 * u.a + u.x + self.strength * share(near, u.x) + rng.normal(size=len(u))
        return Draw(u.drop(columns="cluster"), link_table(near))

    def options(self):
        return ["--estimator regression --id id --connected --covariates x"]


class PersonalTrend(Villages):
    """Other people in each round, whose covariate has a trend."""

    command, sizes = "--period t --covariates town", (30, 50)

    def town(self, rng, u, urban):
        return coins(rng, self.by_village(0.25 + 0.5 * urban))

    def fill(self, rng, u):
        urban = rng.random(self.count) < 0.5
        u["t"], u["town"] = 1 + np.arange(len(u)) % 2, self.town(rng, u, urban)
        u["a"] = (u.t == 2) * self.by_village(coins(rng, 0.3 + 0.4 * urban))
        u["y"] = 0.5 * u.a + self.strength * np.nan_to_num(u.town) * (u.t - 0.6) + self.noise

    def truths(self, rng, draws):
        return {("effect_on_treated", 1, None): 0.5}


class OneBlank(PersonalTrend):
    """Other people in each round, and one blank in their village's covariate."""

    command = PersonalTrend.command + " --learners glm --repeats 1"

    def town(self, rng, u, urban):
        return np.where(np.arange(len(u)) == 5, np.nan, self.by_village(urban))


WORLDS = [
    KnownChances, CurvedConfounder, CurvedDose, CodedRegions, UnequalStrata, StrataOfTwo, TownsGainMore, UnequalBlocks, UnequalArms, Attrition,
    Seeds, Unrecorded, UptakeUnasked, RareCount, Couples, BlocksOfTwoVillages, RemoteVillages, OneRing, PersonalTrend, OneBlank,
    LearnersBesidePairs, TwoCurves,
]


def average_effects(rng, number):
    return WORLDS[(number - 1) % len(WORLDS)](rng)
