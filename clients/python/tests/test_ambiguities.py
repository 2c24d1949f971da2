"""Objects that can mean two things are asked about, and the others give what they say."""

import importlib.util
import unittest
import warnings
from pathlib import Path

import geopandas
import libpysal
import networkx
import numpy as np
import pandas as pd

import spillover as sp

FILES = Path(__file__).resolve().parents[3] / "tests" / "field" / "files"
MAP = pd.read_csv(FILES / "map-arranged.csv")
PLACES = MAP[["x", "y0"]].to_numpy(float)
METRES = np.linalg.norm(PLACES[:, None] - PLACES, axis=2)
TIES = (METRES <= 400) - np.eye(len(MAP))


def slopes(data, outcome="y", **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sp.SpilloverWarning)
        return sp.spillover(data, treatment="a", outcome=outcome, estimator="regression", **options)


def linked(data, links, **options):
    return slopes(data, id="id", links=links, connected=True, **options)


def weights_of(ties, ids):
    neighbours = {ids[unit]: [ids[other] for other in row.nonzero()[0]]
                  for unit, row in enumerate(ties)}
    values = {ids[unit]: list(row[row != 0]) for unit, row in enumerate(ties)}
    return libpysal.weights.W(neighbours, values, silence_warnings=True)


RIGHT = linked(MAP, FILES / "spdep-ids.gal")


class MeaningTests(unittest.TestCase):
    def assert_same(self, found, expected=RIGHT):
        np.testing.assert_allclose(found.estimate, expected.estimate, rtol=1e-6)

    def test_numbered_units_are_joined_only_where_the_numbers_mean_one_thing(self):
        self.assertAlmostEqual(1.9, RIGHT.estimate[1], places=1)
        some = MAP[MAP.y > 0]
        renumbered = some.assign(id=range(len(some))).reset_index(drop=True)
        lists = [list(row.nonzero()[0]) for row in TIES]
        near = libpysal.weights.DistanceBand(PLACES, 400, silence_warnings=True)
        for links in (near, TIES, lists, networkx.from_numpy_array(TIES)):
            with self.subTest(type(links)):
                for data in (MAP, MAP.sort_values("id"), some, renumbered):
                    with self.assertRaisesRegex(sp.SpilloverError, "positions"):
                        linked(data, links)
                with self.assertRaisesRegex(sp.SpilloverError, "positions differ"):
                    linked(some, links, link_layout="positions")
                self.assert_same(linked(MAP, links, link_layout="positions"))
                self.assert_same(linked(MAP.assign(id=range(1, len(MAP) + 1)), links))

    def test_weights_are_joined_by_their_ids_or_their_index(self):
        homes = MAP.assign(id=[f"home{one}" for one in MAP.id]).rename(index="r{}".format)
        for labels in (homes.id, homes.index):
            self.assert_same(linked(homes.sort_values("y"), weights_of(TIES, list(labels))))

    def test_a_graph_is_joined_by_its_attribute_of_ids(self):
        graph = networkx.from_numpy_array(TIES)
        networkx.set_node_attributes(graph, MAP.id.to_dict(), "id")
        self.assert_same(linked(MAP.sort_values("id"), graph))

    def test_weights_that_differ_weigh_the_share(self):
        closeness = TIES / (50 + METRES)
        found = linked(MAP, weights_of(closeness, list(MAP.id)), adjust="plain")
        is_alone = ~TIES.any(axis=1)
        share = closeness @ MAP.a / (closeness.sum(axis=1) + is_alone)
        design = np.column_stack([MAP.a, share, is_alone, np.ones(len(share))])
        expected = np.linalg.lstsq(design, MAP.y, rcond=None)[0]
        np.testing.assert_allclose(found.estimate[:2], expected[:2])

    def test_web_mercator_is_not_taken_as_metres(self):
        points = geopandas.points_from_xy(MAP.x + 5e5, MAP.y0 + 58e5)
        frame = geopandas.GeoDataFrame(MAP, geometry=points, crs=32633)
        self.assert_same(slopes(frame.to_crs(3857), radius=400),
                         slopes(frame.to_crs(4326), radius=400))

    @unittest.skipUnless(importlib.util.find_spec("pyarrow"), "pyarrow is not installed")
    def test_long_ids_with_a_gap_keep_their_digits(self):
        import pyarrow

        short = [None, *(int(one) % 60 for one in MAP.id[1:])]
        long = [None if one is None else 2**60 + one for one in short]
        columns = MAP.to_dict("list")
        self.assert_same(slopes(pyarrow.table(columns | {"village": long}), cluster="village"),
                         slopes(MAP.assign(village=short), cluster="village"))

    def test_each_outcome_has_its_own_units_and_clusters(self):
        villages = MAP.assign(village=MAP.id % 60, later=MAP.y.where(MAP.id % 60 >= 20))
        self.assertEqual(villages.later.count(), slopes(villages, "later", cluster="village").nobs)

        def effective(outcome):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", sp.SpilloverWarning)
                rows = sp.spillover(villages, "village", "a", outcome, "typeb:0.5", learners="glm",
                                    missing="drop")
            return list(rows.effective_clusters)

        self.assertEqual(effective("y") + effective("later"), effective(["y", "later"]))
        self.assertNotEqual(effective("y"), effective("later"))
