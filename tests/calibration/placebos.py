"""Worlds of real places, friends and outcomes, from the folder that SPILLOVER_TEST_DATA names, with an invented treatment whose effects are known. Only the noise is real, and it is as awkward as noise gets."""
import os
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

from context import together
from slopes import field
from study import Draw, graph, link_table, pick, share, within

DATA = Path(os.environ.get("SPILLOVER_TEST_DATA", ""))
HAS_DATA = (DATA / "us_counties.csv").exists()
KILOMETRES = 111.195


@cache
def counties(outcome):
    u = pd.read_csv(DATA / "us_counties.csv").query("lat < 50 and lon > -130")
    u = u.assign(east=(u.lon * KILOMETRES * np.cos(np.radians(38))).round(1), north=(u.lat * KILOMETRES).round(1), x0=u.farm_share_1930, x1=u.jobs_1930)
    u = u.assign(_before=u[f"{outcome}_1940"], _noise=u[f"{outcome}_2000"] - u[f"{outcome}_1940"])
    return u[["state", "east", "north", "x0", "x1", "_before", "_noise"]].dropna().reset_index(drop=True)


@cache
def people(name):
    """The units, with two covariates, and who their neighbours are."""
    file, cluster, outcome, covariates = {
        "classes": ("star_kindergarten", "class", "math", ["freelunch", "white"]),
        "villages": ("progresa", "village", "enrolled", ["poverty_index", "age"]),
        "friends": ("peru_laptops", "school", "computer_use", ["past_computer_use", "age"]),
    }[name]
    table = pd.read_csv(DATA / f"{file}.csv").dropna(subset=[outcome, *covariates]).reset_index(drop=True)
    table = table[table.groupby(cluster)[outcome].transform("size") > 1].reset_index(drop=True)
    u = pd.DataFrame({"cluster": pd.factorize(table[cluster])[0], "x0": table[covariates[0]], "x1": table[covariates[1]], "_noise": table[outcome]})
    if name != "friends":
        return u, together(u.cluster.to_numpy())
    place = pd.read_csv(DATA / "peru_friends.csv").iloc[:, :2].apply(lambda ids: ids.map(pd.Series(table.index, table.student))).dropna().astype(int)
    source, target = place.to_numpy().T
    inside = u.cluster.to_numpy()[source] == u.cluster.to_numpy()[target]
    return u, graph(len(u), source[inside], target[inside])


def standard(values):
    return ((values - values.mean()) / values.std()).to_numpy()


class Placebo:
    takes_learners = False

    def __init__(self, rng):
        self.form = pick(rng, "a map", "a map", "a panel on a map", "a panel on a map", "classes", "villages", "friends")
        self.is_map, self.is_panel = "map" in self.form, "panel" in self.form
        spatial = ("scattered", "in patches", "in patches", "by state", "in one region")
        self.spread = pick(rng, *spatial) if self.is_map else pick(rng, "scattered", "in clumps")
        self.follows = not self.is_panel and self.spread in ("scattered", "in clumps") and rng.random() < 0.7
        self.outcome, self.radius, self.scale = pick(rng, "farm_jobs", "factory_jobs"), pick(rng, 30, 45, 60), pick(rng, 80, 160)
        self.own, self.near = rng.uniform(-0.5, 0.5), pick(rng, 0, rng.uniform(-0.5, 0.5))
        self.twist = self.spread if self.spread == "in one region" else None
        self.is_ordinary = not self.twist

    def treat(self, rng, u):
        n, rate = len(u), 0.1 if self.is_panel else 0.35
        if self.spread in ("scattered", "in clumps"):
            clumps = 0.8 * rng.normal(size=n)[u.cluster] if self.spread == "in clumps" else 0
            return 1 * (rng.random(n) < expit(np.log(rate / (1 - rate)) + 0.7 * self.follows * standard(u.x0) + clumps))
        points = u[["east", "north"]].to_numpy()
        if self.spread == "in one region":
            appeal, rate = -np.hypot(*(points - points[rng.integers(n)]).T), 0.07
        else:
            patches = field(rng, points, self.scale) if self.spread == "in patches" else rng.normal(size=n)[pd.factorize(u.state)[0]]
            appeal = patches + 0.4 * rng.normal(size=n)
        return 1 * (appeal > np.quantile(appeal, 1 - rate))

    def draw(self, rng):
        u, near = (counties(self.outcome), None) if self.is_map else people(self.form)
        near = within(u[["east", "north"]].to_numpy(), self.radius) if self.is_map else near
        u, a = u.assign(id=np.arange(len(u))), self.treat(rng, u)
        if not self.is_panel:
            u = u.assign(a=a, y=standard(u._noise) + self.own * a + self.near * share(near, a))
            return Draw(u, link_table(near) if self.form == "friends" else None, [near])
        change = standard(u._noise) + np.where(a, self.own, self.near * (near @ a > 0))
        return Draw(pd.concat([u.assign(t=1, a=0, y=u._before), u.assign(t=2, a=a, y=u._before + change)]), None, [near])

    def truths(self, rng, draws):
        names = ("effect_on_treated", "spillover_on_exposed") if self.is_panel else ("slope_own", "slope_neighbours")
        return {(name, 1 if self.is_panel else None, None): truth for name, truth in zip(names, (self.own, self.near))}

    def options(self):
        return [
            "--id id --period t" if self.is_panel else "--estimator regression --covariates x0,x1",
            f"--coordinates east,north --planar --radius {self.radius}" if self.is_map else "--cluster cluster",
            "--id id" * (self.form == "friends"),
        ]

    def traits(self):
        where = f"{self.outcome} within {self.radius} km" if self.is_map else ""
        return [self.form, where, self.spread + f" of {self.scale} km" * (self.spread == "in patches"), "following a covariate" * self.follows]
