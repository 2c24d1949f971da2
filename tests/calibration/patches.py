"""Maps on which treatment comes in patches, and outcomes are alike further still. Nothing confounds, so only the errors can fail."""
import numpy as np
import pandas as pd
from scipy.special import expit

from slopes import RADIUS, field
from study import Draw, pick

PLACES = "--coordinates east,north --planar"
FORMS = {
    "policy rows": f"{PLACES} --radius {RADIUS} --policy typeb:0.4,0.6 --shape auto --learners glm --repeats 1",
    "a dose": f"{PLACES} --radius {RADIUS} --estimator regression",
    "places and no neighbours": f"{PLACES} --radius 0",
    "a radius that leaves small components": f"{PLACES} --radius {0.6 * RADIUS} --estimator regression",
    "districts and no places": "--cluster id --exposure none",
}


class Patches:
    takes_learners = False

    def __init__(self, rng, number):
        self.form = list(FORMS)[(number - 1) % len(FORMS)]
        self.count, self.scale, self.own = pick(rng, 1500, 3000), pick(rng, 1.5, 3), rng.uniform(-1, 1)
        self.twist = "no places" if "no places" in self.form else None
        self.is_ordinary = not self.twist

    def draw(self, rng):
        side = RADIUS * np.sqrt(self.count * np.pi / 5)
        points = rng.random((self.count, 2)) * side
        u = pd.DataFrame({"id": np.arange(self.count), "east": points[:, 0], "north": points[:, 1], "district": (points * 7 // side) @ [7, 1]})
        appeal = field(rng, points, self.scale * RADIUS)
        u["a"] = appeal + rng.normal(size=self.count) if self.form == "a dose" else 1 * (rng.random(self.count) < expit((1 if self.form == "policy rows" else 2.5) * appeal))
        u["y"] = self.own * u.a + 0.7 * field(rng, points, 1.5 * self.scale * RADIUS) + rng.normal(size=self.count)
        return Draw(u)

    def truths(self, rng, draws):
        if self.form == "policy rows":
            return {("direct", 0.6, None): self.own, ("spillover_untreated", 0.6, None): 0, ("overall", 0.6, None): 0.2 * self.own}
        return {("slope_own", None, None): self.own, ("slope_neighbours", None, None): 0}

    def options(self):
        return [FORMS[self.form]]

    def traits(self):
        return [self.form, f"{self.count} places", f"patches of {self.scale} radii"]
