"""A world for each statistical fault that an audit found in rows with no mark. Most are small panels with one awkward feature."""
import numpy as np
import pandas as pd
from scipy.special import expit

from study import Draw


class Audited:
    """Units with a start each, and a trend that may follow their columns."""

    periods, more, is_ordinary = 2, "", False

    def __init__(self, rng):
        self.twist, self.effect = self.__doc__.rstrip(".").lower(), rng.uniform(0.5, 1.5)

    def history(self, rng):
        u, frames = self.units(rng), []
        u["id"], level = np.arange(len(u)), rng.normal(size=len(u))
        for period in range(1, self.periods + 1):
            treated = 1 * (u._start <= period)
            effect = self.effects(u, treated, period)
            frames.append(u.assign(period=period, a=treated, _effect=effect, y=level + period * u._trend + effect + 0.7 * rng.normal(size=len(u))))
        return pd.concat(frames)

    def effects(self, u, treated, period):
        return self.effect * treated

    def draw(self, rng):
        return Draw(self.history(rng))

    def truths(self, rng, draws):
        return {("effect_on_treated", 1, None): self.effect}

    def options(self):
        return ["--id id --period period --radius 0", self.more]

    def traits(self):
        return [self.twist]


def starts(chosen):
    return np.where(chosen, 2, np.inf)


class TreatedRegion(Audited):
    """One region is wholly treated."""

    more = "--covariates region --categorical region"

    def units(self, rng):
        region = rng.integers(4, size=400)
        return pd.DataFrame({"region": region, "_start": starts((region == 3) | (rng.random(400) < 0.3)), "_trend": 0.2 * region + 1.5 * (region == 3)})


class BeyondRange(Audited):
    """Many of the treated lie beyond the controls."""

    more = "--covariates x"

    def units(self, rng):
        x = rng.uniform(0, 4, 400)
        return pd.DataFrame({"x": x, "_start": starts((x > 2.5) | (rng.random(400) < 0.3)), "_trend": 0.3 * x**2})


class FewControls(Audited):
    """Hardly anyone is never treated."""

    periods = 5

    def __init__(self, rng):
        super().__init__(rng)
        self.never = rng.integers(1, 5)

    def units(self, rng):
        return pd.DataFrame({"_start": np.r_[np.repeat([2, 3, 4, 5], 30), np.full(self.never, np.inf)], "_trend": 0.3})


class NineControls(Audited):
    """Nine controls and a covariate."""

    more = "--covariates x"

    def units(self, rng):
        x = rng.normal(size=89) + 0.6 * (np.arange(89) >= 9)
        return pd.DataFrame({"x": x, "_start": starts(np.arange(89) >= 9), "_trend": 1.5 * x})


class WeightedOdds(Audited):
    """Weights that go with treatment and a covariate."""

    more = "--covariates x --weights w"

    def units(self, rng):
        x = rng.normal(size=900)
        takes = rng.random(900) < expit(0.3 * x)
        return pd.DataFrame({"x": x, "w": np.exp(0.5 * x * takes), "_start": starts(takes), "_trend": x + 0.4 * x**2})


class SmallCohorts(Audited):
    """Cohorts of eight."""

    periods, more = 6, "--covariates x --comparison never"

    def units(self, rng):
        start = np.r_[np.repeat(np.arange(2, 7), 8), np.full(40, np.inf)]
        x = rng.normal(size=80) + 0.7 * np.isfinite(start)
        return pd.DataFrame({"x": x, "_start": start, "_trend": 0.4 * x + 0.3 * rng.normal(size=80)})


class GroupTrends(Audited):
    """The groups' trends diverge in opposite ways."""

    periods, more = 4, "--by group"

    def units(self, rng):
        group, takes = np.arange(600) % 2, rng.random(600) < 0.5
        return pd.DataFrame({"group": group, "_start": np.where(takes, 4, np.inf), "_trend": 0.5 * takes * (2 * group - 1)})

    def truths(self, rng, draws):
        return {("effect_on_treated", 1, group): self.effect for group in (None, "0", "1")}


class GroupPeriods(Audited):
    """One group runs out of controls."""

    periods, more = 6, "--by group"

    def units(self, rng):
        return pd.DataFrame({"group": np.repeat([0, 0, 1, 1, 1], 40), "_start": np.repeat([2, 4, 2, 4, np.inf], 40), "_trend": 0.2})

    def effects(self, u, treated, period):
        return self.effect * treated * np.maximum(period - u._start + 1, 0)

    def truths(self, rng, draws):
        return {("difference in effect_on_treated", 1, "1"): 0}


class DroppedTreated(Audited):
    """The treated often lack an outcome, and such rows are dropped."""

    periods = 4

    def units(self, rng):
        cluster = np.arange(320) // 4
        return pd.DataFrame({"cluster": cluster, "_start": np.where((np.arange(320) % 4 == 0) & (cluster < 50), 3, np.inf), "_trend": 0.2})

    def effects(self, u, treated, period):
        return self.effect * (u.cluster < 50) * (period >= 3)

    def draw(self, rng):
        rows = self.history(rng)
        return Draw(rows.assign(y=rows.y.mask((rows.a == 1) & (rng.random(320) < 0.5)[rows.id])))

    def truths(self, rng, draws):
        return {("spillover_on_exposed", 1, None): self.effect, ("overall", 1, None): self.effect * 200 / 320}

    def options(self):
        return ["--id id --period period --cluster cluster --missing drop"]


class OneEligible(Audited):
    """Half of a trial's clusters have one eligible unit."""

    def draw(self, rng):
        cluster = np.arange(2000) // 5
        able, arm = rng.choice([1, 4], 400)[cluster], rng.permutation(np.arange(400) % 2)[cluster]
        place = np.arange(2000) % 5
        treated = arm * np.where(able == 1, (place == 0) & (rng.random(400) < 0.75)[cluster], place < 3)
        y = 1.0 * (able == 1) + self.effect * treated + rng.normal(size=2000)
        return Draw(pd.DataFrame({"cluster": cluster, "arm": arm, "eligible": 1 * (place < able), "a": treated, "y": y}))

    def truths(self, rng, draws):
        return {("spillover_untreated", 1, None): 0, ("direct", 1, None): self.effect}

    def options(self):
        return ["--cluster cluster --arm arm --eligible eligible==1"]


class SharedPlaces(Audited):
    """Many units share a place."""

    def draw(self, rng):
        size = rng.choice([1, 6], 300)
        place = np.repeat(np.arange(300), size)
        east, north = rng.uniform(0, 5000, (2, 300))[:, place]
        y = self.effect * (size[place] > 1) + rng.normal(size=len(place))
        return Draw(pd.DataFrame({"east": east, "north": north, "a": rng.integers(2, size=len(place)), "y": y}))

    def truths(self, rng, draws):
        return {("mean", 1, None): self.effect * 6 / 7}

    def options(self):
        return ["--connected --coordinates east,north --planar --radius 100 --policy cips:1 --learners glm --repeats 1"]


class UnmeasuredUnits(Audited):
    """Clusters differ in their numbers of unmeasured units."""

    def draw(self, rng):
        clinics = rng.choice([1, 6], 200)
        cluster = np.repeat(np.arange(200), clinics + 2)
        is_clinic = pd.Series(cluster).groupby(cluster).cumcount().to_numpy() >= 2
        y = np.where(is_clinic, np.nan, 2 * self.effect * (clinics[cluster] == 1) + rng.normal(size=len(cluster)))
        return Draw(pd.DataFrame({"cluster": cluster, "clinic": 1 * is_clinic, "a": is_clinic * rng.integers(2, size=len(cluster)), "y": y}))

    def truths(self, rng, draws):
        return {("mean", 1, None): self.effect}

    def options(self):
        return ["--cluster cluster --eligible clinic==1 --population clinic==0 --policy cips:1 --learners glm --repeats 1"]


TWISTS = Audited.__subclasses__()


def audit(rng, number):
    """The worlds take the twists in turn."""
    return TWISTS[number % len(TWISTS)](rng)
