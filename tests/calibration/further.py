"""Worlds with a twist for each fault that the others once missed. They are a kind of their own, so that the others keep their numbers."""
import numpy as np
from scipy.special import expit

from clusters import Observational, Trial
from study import HORIZON, Outcome, pick


def plain(kind, rng, wanted=lambda world: True):
    """Draws worlds until one has no twist of its own."""
    while (world := kind(rng)).twist or not wanted(world):
        pass
    return vars(world)


class Subpopulation(Observational):
    """Half of a survey's sampling units are left out by --where, and the number that remain is random."""

    def __init__(self, rng):
        vars(self).update(plain(Observational, rng, lambda world: not world.has_links), twist="a survey's subpopulation", by=None)
        self.count, self.is_weighted, self.is_ordinary = 192, True, False
        self.block = np.arange(self.count) // self.psu % 8

    def tally(self, totals, draw, value, treated, chance=None):
        weight = draw.units.weight
        draw.units["weight"] = weight * draw.units.group
        super().tally(totals, draw, value, treated, chance)
        draw.units["weight"] = weight

    def options(self):
        return [*super().options(), "--where group==1"]


class Noise(Observational):
    def __init__(self, rng):
        vars(self).update(plain(Observational, rng), twist="a category of noise", is_ordinary=False)
        self.units_in_level = pick(rng, 3, 8)

    def draw(self, rng):
        draw = super().draw(rng)
        draw.units["noise"] = rng.integers(len(draw.units) // self.units_in_level, size=len(draw.units))
        return draw

    def options(self):
        return [words.replace("x,c,group", "x,c,group,noise --categorical noise") for words in super().options()]


class Competing(Outcome):
    """A second event, with a constant hazard for each unit, rules the first out."""

    def __init__(self, rng):
        super().__init__(rng, "survival")

    def rival(self, u, own):
        return np.exp(-2.8 + 0.6 * own + 0.3 * u.x).to_numpy()

    def mean(self, u, own, exposure):
        rate, rival = np.exp(self.index(u, own, exposure)), self.rival(u, own)
        return rate / (rate + rival) * (1 - np.exp(-HORIZON * (rate + rival)))

    def observe(self, rng, u, exposure):
        super().observe(rng, u, exposure)
        rival = rng.exponential(1 / self.rival(u, u.a)).round(3) + 0.001
        u["y"], u["time"] = np.where(rival < u.time, 2, u.y), np.minimum(rival, u.time)

    def options(self):
        return super().options() + " --event 1 --competing 2"


def competing(rng):
    kind = pick(rng, Observational, Trial)
    world = kind.__new__(kind)
    vars(world).update(plain(kind, rng), twist="a competing event", outcome=Competing(rng), loses=False, is_ordinary=False)
    return world


class Chosen(Trial):
    """Within an arm, units choose treatment by something that is not recorded. Only the mean and the overall effect are known."""

    def __init__(self, rng):
        wanted = lambda world: world.sizes == (6, 14) and world.count > 48
        vars(self).update(plain(Trial, rng, wanted), twist="treatment is chosen", is_ordinary=False)

    def assign(self, rng, u, saturation):
        chance = (saturation > 0) * expit(4 * saturation - 2 + 1.5 * u._modifier.to_numpy())
        return 1 * (rng.random(len(u)) < chance), None

    def population(self, rng):
        u = super().population(rng)
        u["_base"] += u._modifier
        return u


class UnknownTreatment(Observational):
    """Some units' treatment was not recorded, though it reached their neighbours."""

    def __init__(self, rng):
        vars(self).update(plain(Observational, rng), twist="treatments not recorded", is_ordinary=False)
        self.unknown = pick(rng, 0.03, 0.08, 0.35)

    def draw(self, rng):
        draw = super().draw(rng)
        draw.units["a"] = draw.units.a.where(rng.random(len(draw.units)) > self.unknown)
        return draw


class CompleteCases(Observational):
    def __init__(self, rng):
        vars(self).update(plain(Observational, rng, lambda world: world.loses), twist="complete cases", is_ordinary=False)

    def options(self):
        return [*super().options(), "--missing drop"]


def further(rng):
    return pick(rng, Subpopulation, Noise, competing, Chosen, UnknownTreatment, CompleteCases)(rng)
