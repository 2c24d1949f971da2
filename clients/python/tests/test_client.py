"""DATA names a data file, and EXPECTED the tool's own output for the analysis below."""

import os
import unittest

import pandas as pd

from spillover import SpilloverError, SpilloverWarning, spillover

SURVEY = pd.read_csv(os.environ["DATA"])
EXPECTED = pd.read_csv(os.environ["EXPECTED"], float_precision="round_trip")
EXPECTED["doubts"] = [doubts if isinstance(doubts, str) else "" for doubts in EXPECTED.doubts]


def run(data, covariates=("urban", "size"), policy=("cips:0.5,2", "tpb:0.5"), **options):
    return spillover(data, "cluster", "wash", "healthy", policy, covariates=covariates, repeats=1,
                     seed=100000, **options)


class ClientTests(unittest.TestCase):
    def test_estimates_are_the_tools_with_diagnostics(self):
        result = run(SURVEY)
        pd.testing.assert_frame_equal(result[EXPECTED.columns], EXPECTED, check_exact=True)
        self.assertTrue((result.effective_clusters > 100).all())
        self.assertEqual(14, len(result.attrs["diagnostics"]["learners"]))

    def test_names_and_long_ids_stay_as_they_are(self):
        awkward = "-taille, \"ménage\" $(exit 1); it's"
        renamed = SURVEY.rename(columns={"size": awkward})
        renamed = renamed.assign(wash=SURVEY.wash == 1, cluster=SURVEY.cluster + 10**15)
        self.assertEqual(list(EXPECTED.estimate), list(run(renamed, ["urban", awkward]).estimate))

    def test_groups_have_their_own_support_and_ratios_are_a_switch(self):
        result = run(SURVEY, policy="cips:2", learners="glm", weights="children", by="urban",
                     ratios=True, benchmark=["size"])
        ratios = result[result.estimand == "direct_ratio"].query("parameter == 2")
        self.assertEqual(["", "0", "1"], list(ratios.group.fillna("")))
        self.assertEqual(3, ratios.effective_clusters.nunique())
        self.assertTrue((ratios.robustness_value > 0).all())
        self.assertEqual("1", result.attrs["group_differences"][0]["group"])

    def test_a_trial_needs_no_policy(self):
        result = spillover(SURVEY, "cluster", "wash", "healthy", arm="urban")
        self.assertEqual({"arm"}, set(result.policy))
        self.assertEqual(2, len(result.attrs["trial"]["arms"]))

    def test_links_to_everyone_as_a_data_frame_give_the_plain_result(self):
        units = SURVEY.assign(id=range(len(SURVEY)))
        pairs = units.merge(units, on="cluster").query("id_x < id_y")[["id_x", "id_y"]]
        linked = run(units, policy="cips:2", learners="glm", id="id", links=pairs, undirected=True)
        plain = run(units, policy="cips:2", learners="glm")
        pd.testing.assert_series_equal(linked.estimate, plain.estimate, atol=1e-10)
        self.assertEqual(2 * len(pairs), linked.attrs["network"]["links"])

    def test_horizons_are_a_list_of_numbers(self):
        result = run(SURVEY, policy="cips:1", learners="glm", time="child_age", horizon=[25, 30.5],
                     restricted_mean=True)
        self.assertEqual([25, 30.5], list(result[result.estimand == "mean"].horizon))
        self.assertTrue(result[result.estimand == "mean"].estimate.between(20, 30).all())

    def test_a_categorical_column_is_a_category(self):
        result = run(SURVEY.astype({"children": "category"}), "children", learners="glm")
        named = run(SURVEY, "children", learners="glm", categorical="children")
        pd.testing.assert_series_equal(result.estimate, named.estimate)

    def test_every_class_of_column_gives_the_result_of_its_numbers(self):
        def quick(data, covariate="size", **options):
            return run(data, covariate, "cips:2", learners="glm", **options).estimate

        size = SURVEY["size"]
        moments = pd.Timestamp("2020-01-01") + pd.to_timedelta(size, unit="D")
        clocks = (pd.Timestamp("2020-01-01") + pd.to_timedelta(size, unit="m")).dt.time
        expected = quick(SURVEY)
        for column in [
            size.astype("Int64"), size.astype("float32"), size.astype("Float32"),
            size.astype(pd.SparseDtype(int)), size.astype(object),
            pd.to_timedelta(size, unit="h"), moments, moments.dt.tz_localize("UTC"),
            moments.dt.date, moments.dt.to_period("D"), clocks,
        ]:
            pd.testing.assert_series_equal(quick(SURVEY.assign(size=column)), expected, atol=1e-9)
        indexed = SURVEY.astype({"wash": "boolean"}).set_index(["cluster", "urban"])
        pd.testing.assert_series_equal(quick(indexed, treated=1), expected)
        pd.testing.assert_series_equal(quick(SURVEY, "x", define={"x": "size + 0"}), expected)

    def test_warnings_and_errors_are_pythons_own(self):
        with self.assertWarns(SpilloverWarning) as caught:
            run(SURVEY[SURVEY.cluster.isin(SURVEY.cluster.unique()[:11])], [], "cips:1",
                learners=["glm", "mean"])
        self.assertIn("few-clusters", [warning.message.code for warning in caught.warnings])
        with self.assertRaisesRegex(SpilloverError, "Did you mean 'urban'"):
            run(SURVEY, "urbn")
        with self.assertRaisesRegex(SpilloverError, "Install"):
            run(SURVEY, executable="no-such-tool")
