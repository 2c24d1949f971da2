"""What can be done with a result."""

import contextlib
import importlib.util
import io
import os
import pickle
import signal
import tempfile
import unittest
import warnings
from pathlib import Path

import pandas as pd

import spillover as sp

os.environ["MPLBACKEND"] = "Agg"
UNITS = sp.simulate(clusters=150, sizes=range(3, 6), seed=3)


def run(data=UNITS, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sp.SpilloverWarning)
        return sp.spillover(data, "cluster", "A", "Y", ["cips:0.5,2", "typeb:0.01"],
                            covariates="X1", learners="glm", **options)


def needs(module):
    return unittest.skipUnless(importlib.util.find_spec(module), f"{module} is not installed")


class MethodTests(unittest.TestCase):
    def test_a_simulation_has_the_sizes_asked_for(self):
        self.assertEqual({3, 4, 5}, set(UNITS.groupby("cluster").size()))
        self.assertEqual(150, UNITS.cluster.nunique())

    def test_a_result_outlives_its_folder_and_a_pickle(self):
        with tempfile.TemporaryDirectory() as folder:
            result = run(out=folder)
            page = Path(folder, "report.html").read_bytes()
            with self.assertWarns(sp.SpilloverWarning):
                pd.testing.assert_frame_equal(sp.read(folder), result)
        with tempfile.TemporaryDirectory() as folder:
            thawed = pickle.loads(pickle.dumps(result))
            self.assertEqual(page, thawed.report(Path(folder, "a.html"), browse=False).read_bytes())

    def test_printing_and_the_summary_show_poor_support(self):
        result = run()
        self.assertIn(f"Effects of A on Y\n{len(UNITS)} units in 150 clusters", repr(result))
        self.assertIn("! poor support", repr(result))
        self.assertEqual(list(~result.supported), list(result.doubts.str.contains("poor-support")))
        self.assertIn("- [poor-support]", result.summary())
        self.assertIs(pd.DataFrame, type(result[result.estimand == "mean"]))

    def test_printing_has_the_tools_rows_until_a_cell_is_changed(self):
        result = run(UNITS.assign(X2=UNITS.X2.map({0: "<b>", 1: "other"})), by="X2")
        self.assertIn("X2 is &lt;b&gt;", result._repr_html_())
        self.assertIn("<td>spillover_untreated</td>", result._repr_html_())
        result.loc[0, "estimate"] = 7
        self.assertEqual(repr(pd.DataFrame(result)), repr(result))

    def test_the_covariances_of_two_means_give_the_error_of_their_difference(self):
        result = run(repeats=1)
        treated, untreated, direct = (
            result.query("estimand == @name and parameter == 2").index.item()
            for name in ("mean_treated", "mean_untreated", "direct")
        )
        matrix = result.vcov().to_numpy()
        self.assertAlmostEqual(
            result.std_error[direct] ** 2,
            matrix[treated, treated] + matrix[untreated, untreated] - 2 * matrix[treated, untreated]
        )

    def test_a_contrast_with_the_reference_is_the_runs_own_effect(self):
        result = run()
        overall = "estimand == 'overall' and parameter == 2"
        self.assertAlmostEqual(result.query(overall).conf_low.item(),
                               result.contrast("cips:2", "cips:1").query(overall).conf_low.item())

    @needs("matplotlib")
    def test_a_plot_has_the_estimates(self):
        result = run(by="X2")
        panel, = result.plot_effects("direct", "cips").axes
        rows = result.query("estimand == 'direct' and policy == 'cips' and group == '1'")
        self.assertEqual(list(rows.estimate), list(panel.containers[2][0].get_ydata()))
        self.assertEqual(8, len(result.plot_effects().axes))
        with self.assertRaisesRegex(ValueError, "among mean"):
            result.plot_effects("drect")

    @needs("polars")
    def test_a_polars_frame_gives_the_same_result(self):
        import polars

        frame = polars.DataFrame(UNITS.to_dict("list")).with_columns(polars.col("A") == 1)
        self.assertEqual(list(run().estimate), list(run(frame.lazy()).estimate))

    def test_a_frame_with_the_interface_of_polars_is_converted(self):
        class Series:
            def __init__(self, name):
                self.name = name
                self.dtype = str(UNITS[name].dtype).title()
                self.to_numpy = UNITS[name].to_numpy
                self.null_count = UNITS[name].isna().sum

        class Frame:
            __module__ = "polars.dataframe.frame"

            def get_columns(self):
                return [Series(name) for name in UNITS]

        self.assertEqual(list(run().estimate), list(run(Frame()).estimate))

    def test_tables_for_a_paper(self):
        result = run()
        self.assertIn("| Overall effect |", result.paper_table())
        self.assertIn("& Overall effect &", result.paper_table("latex"))
        with self.assertRaisesRegex(sp.SpilloverError, "markdown or latex"):
            result.paper_table("csv")

    def test_a_shard_is_refused(self):
        with self.assertRaisesRegex(sp.SpilloverError, "shard"):
            run(shard="1/2")

    def test_a_study_shows_progress_and_gives_power(self):
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            scores = sp.study(policy="cips:2", clusters=[60, 120], sizes=3, replicates=4,
                              learners="glm", progress=True)
        self.assertEqual({60, 120}, set(scores.clusters))
        self.assertTrue(scores.power.dropna().between(0, 1).all())
        self.assertRegex(shown.getvalue(), r"spillover: \d+%")

    @unittest.skipIf(os.name == "nt", "needs a POSIX shell")
    def test_an_interrupt_stops_the_child(self):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with tempfile.TemporaryDirectory() as folder:
            # The stand-in interrupts its parent, and would then run for a minute.
            tool = Path(folder, "tool")
            steps = ['echo $$ >"$0.pid"', "sleep 0.3", "kill -INT $PPID", "exec sleep 60"]
            tool.write_text("\n".join(["#!/bin/sh", *steps]))
            tool.chmod(0o755)
            with self.assertRaises(KeyboardInterrupt):
                sp.simulate(executable=str(tool))
            with self.assertRaises(ProcessLookupError):
                os.kill(int(Path(folder, "tool.pid").read_text()), 0)
