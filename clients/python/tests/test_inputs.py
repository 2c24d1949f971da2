"""Links, durations and ordered categories, as a session holds them."""

import unittest
import warnings
from pathlib import Path

import geopandas
import libpysal
import networkx
import numpy as np
import pandas as pd
import scipy.sparse

import spillover as sp

INPUTS = Path(__file__).resolve().parents[3] / "tests" / "field" / "inputs"


def run(data, cluster, outcome, **options):
    return sp.spillover(data, cluster, "a", outcome, "typeb:0.4,0.6", covariates="x",
                        learners="glm", repeats=1, **options)


class InputTests(unittest.TestCase):
    def test_every_form_of_links_gives_the_edge_lists_result(self):
        units = pd.read_csv(INPUTS / "links-row-names.csv")
        edges = pd.read_csv(INPUTS / "links-row-names.links.csv", index_col=0)
        ties = np.zeros((len(units), len(units)))
        ties[edges.ego - 1, edges.alter - 1] = 1
        graph = networkx.DiGraph(edges.to_numpy().tolist())
        labelled = pd.DataFrame(ties, units.id, units.id).iloc[::-1]

        def estimates(links, **more):
            return list(run(units, "village", "y", id="id", links=links, **more).estimate)

        for form in (ties, scipy.sparse.coo_matrix(ties), labelled, graph, edges.to_numpy()):
            with self.subTest(type(form)):
                self.assertEqual(estimates(edges), estimates(form))
        self.assertEqual(estimates(edges, undirected=True), estimates(graph.to_undirected()))
        with self.assertRaisesRegex(sp.SpilloverError, "link-positions"):
            estimates(ties[1:, 1:])

    def test_other_forms_of_data_and_places_give_the_frames_result(self):
        units = pd.read_csv(INPUTS / "links-row-names.csv")

        def slopes(data, **options):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return sp.spillover(data, "village", "a", "y", estimator="regression", **options)

        plain = slopes(units)
        for form in (units.to_dict("list"), INPUTS / "links-row-names.csv"):
            np.testing.assert_allclose(slopes(form).estimate, plain.estimate)
        np.testing.assert_allclose(np.diag(plain.vcov()), plain.std_error**2)
        self.assertEqual(len(units), plain.nobs)
        self.assertIn("slope_own", plain._repr_html_())
        with self.assertRaisesRegex(sp.SpilloverError, "not a formula"):
            sp.spillover("y ~ a", units)

        units["east"] = 5e5 + 400 * units.village + 300 * units.x
        units["north"] = 4e6 + 30 * (units.id % 10)
        expected = slopes(units, coordinates=["east", "north"], planar=True, radius=151).estimate
        points = geopandas.points_from_xy(units.east, units.north)
        frame = geopandas.GeoDataFrame(units, geometry=points, crs=32633)
        feet = frame.to_crs("+proj=utm +zone=33 +datum=WGS84 +units=ft")
        near = libpysal.weights.DistanceBand(units[["east", "north"]].to_numpy(), 151,
                                             silence_warnings=True)
        pairs = [(unit + 1, other + 1) for unit in near.neighbors for other in near.neighbors[unit]]
        for found in (slopes(frame, radius=151), slopes(feet, radius=151),
                      slopes(frame, id="id", links=near),
                      slopes(units, id="id", links=pairs)):
            np.testing.assert_allclose(found.estimate, expected)

        seen = pd.Timestamp("2020-01-01 15:00", tz="America/New_York")
        units["seen"] = seen - pd.to_timedelta(2 * (units.x < 0), "h")
        self.assertEqual(sum(units.x >= 0), slopes(units, where="seen > 18262 + 19/24").nobs)

    def test_durations_carry_their_unit(self):
        cohort = pd.read_csv(INPUTS / "duration-units.csv", parse_dates=["start", "end"])
        cohort["time"] = cohort.end - cohort.start
        cohort["days"] = cohort.time / pd.Timedelta(days=1)
        expected = run(cohort, "hh", "died", time="days", horizon=84)
        for time, unit in (("time", None), ("days", "days")):
            found = run(cohort, "hh", "died", time=time, time_unit=unit,
                        horizon=pd.Timedelta(weeks=12))
            np.testing.assert_allclose(found.estimate, expected.estimate, atol=1e-9)
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always")
            run(cohort, "hh", "died", time="time", horizon=86400)
        self.assertIn("taken in seconds", " ".join(str(one.message) for one in raised))

    def test_groups_keep_a_categoricals_order(self):
        survey = pd.read_csv(INPUTS / "factor-order.csv")
        order = sorted(survey.wealth.unique(), reverse=True)
        survey["wealth"] = pd.Categorical(survey.wealth, order)
        self.assertEqual(order, list(run(survey, "ea", "y", by="wealth").group.dropna().unique()))
