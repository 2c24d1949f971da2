"""Every option gives the command's own result, and is in the help. The cases are shared with R."""

import io
import json
import re
import subprocess
import unittest
import warnings
from pathlib import Path

import pandas as pd

import spillover as sp
from spillover._tool import find

CHECKOUT = Path(__file__).resolve().parents[3]
REFERENCE = CHECKOUT / "tests" / "reference"
CASES = json.loads((CHECKOUT / "clients" / "cases.json").read_text())


def tool(*arguments):
    done = subprocess.run([find(), *arguments], cwd=REFERENCE, capture_output=True, check=True)
    return done.stdout.decode()


def read_csv(source):
    return pd.read_csv(source, float_precision="round_trip")


class OptionTests(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("ignore", sp.SpilloverWarning)

    def test_each_case_gives_the_commands_result(self):
        units = read_csv(REFERENCE / "reach-data.csv")
        numbers = ["parameter", "estimate", "std_error", "conf_low", "band_high"]
        for case in CASES:
            with self.subTest(case["command"]):
                options = dict(case["options"])
                treatment = None if "first_treated" in options else "A"
                expected = read_csv(io.StringIO(tool(
                    "estimate", "reach-data.csv", "--cluster=cluster", "--outcome=Y",
                    *(["--treatment=A"] if treatment else []),
                    "--format=csv", *case["command"].split(),
                )))
                for file in {"links", "draws"} & set(options):
                    options[file] = REFERENCE / options[file]
                result = sp.spillover(units, "cluster", treatment, "Y", **options)
                pd.testing.assert_frame_equal(result[numbers], expected[numbers], check_exact=True)
                self.assertIn(f"Effects of {treatment or 'start'} on Y", repr(result))
                self.assertIn("# Methods", result.summary())

    def test_every_option_has_a_case_and_is_documented(self):
        flags = re.findall(r"^  --([a-z-]+)", tool("estimate", "--help"), re.MULTILINE)
        options = {flag.replace("-", "_") for flag in flags}
        options -= {"cluster", "treatment", "outcome", "out"}
        options -= {"sheet", "decimal", "encoding", "shard", "format", "no_report"}
        self.assertEqual(options, {name for case in CASES for name in case["options"]})
        self.assertEqual(set(), options - set(re.findall(r"\w+", sp.spillover.__doc__)))

    def test_every_format_opens(self):
        for version in "1234567":
            saved = CHECKOUT / "tests" / "saved" / version
            run = sp.read(saved / "run")
            expected = read_csv(saved / "run" / "estimates.csv")
            pd.testing.assert_series_equal(run.conf_low, expected.conf_low)
            self.assertIn("Effects of", repr(run))
            self.assertIn("# Methods", run.summary())
            self.assertIn("coverage", sp.read(saved / "study"))
