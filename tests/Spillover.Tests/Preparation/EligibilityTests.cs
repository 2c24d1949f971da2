using Spillover.Files;

namespace Spillover.Tests.Preparation;

/// <summary>Units that cannot be treated, and units that are not measured.</summary>
public class EligibilityTests : WithFolder
{
    private static readonly Table Units = Samples.Paper(200, "4..8");
    private static readonly Table Restricted = Units.With("A", row => Units["A"].Number(row) * Units["X2"].Number(row));
    private static readonly AnalysisOptions Options = Samples.Options(
        "typeb:0.4,0.6",
        "cips:2",
        "tpb:0.3",
        "least:0.4"
    );

    [Theory]
    [InlineData("any", 0, false)]
    [InlineData("any", 1.5, false)]
    [InlineData("share", 1.5, false)]
    [InlineData("cubic", 0, false)]
    [InlineData("quadratic", 1.5, false)]
    [InlineData("linear", 0, false)]
    [InlineData("any", 0, true)]
    [InlineData("share", 0, true)]
    [InlineData("quadratic", 0, true)]
    public void Over_all_treatments_of_the_eligible_each_value_averages_to_the_truth(
        string shape,
        double sigma,
        bool isLinked
    ) =>
        OneCluster
            .Random(3, 6, sigma)
            .ForAll(4, drawn =>
            {
                bool[] eligible =
                [
                    .. Enumerable.Range(0, drawn.Size).Select(unit => unit == 0 || drawn.Outcome[unit] > 0.4),
                ];
                T[] Kept<T>(T[] values) => [.. values.Where((_, unit) => eligible[unit])];
                int[][]? links = isLinked
                    ?
                    [
                        .. Enumerable
                            .Range(0, drawn.Size)
                            .Select(unit => new[] { (unit + 1) % drawn.Size, (unit + 2) % drawn.Size }),
                    ]
                    : null;
                OneCluster fitted = drawn with
                {
                    Shape = shape,
                    Eligible = eligible,
                    Neighbours = links,
                    Propensity = [.. drawn.Propensity.Select((own, unit) => eligible[unit] ? own : TreatmentLaw.Never)],
                };
                // The fitted means are noise, and the true ones a line, which every shape allows.
                OneCluster truth = fitted with { Mean = (unit, own, count) => unit + own + (1 + own) * count };
                OneCluster alone = drawn with
                {
                    Treatment = Kept(drawn.Treatment),
                    Outcome = Kept(drawn.Outcome),
                    Propensity = Kept(drawn.Propensity),
                    Target = Kept(drawn.Target),
                };
                int[][] vectors =
                [
                    .. OneCluster.Vectors(drawn.Size).Where(vector => Kept(vector).Sum() == vector.Sum()),
                ];
                Every.Of(
                    OneCluster.Policies.Where(policy => !policy.Contains('N') && !(isLinked && policy.StartsWith('t'))),
                    policy =>
                    {
                        Means[] expected = new Means[drawn.Size];
                        Means[] found = new Means[drawn.Size];
                        foreach (int[] vector in vectors)
                        {
                            Means[] values = (fitted with { Treatment = vector, Outcome = truth.MeansAt(vector) })
                                .ByUnit(policy)
                                .Influence;
                            for (int unit = 0; unit < drawn.Size; unit++)
                            {
                                double At(int own) =>
                                    truth.MeansAt([.. vector.Select((other, place) => place == unit ? own : other)])[
                                        unit
                                    ];
                                expected[unit] +=
                                    alone.Allocation(policy).Probability(Kept(vector))
                                    * new Means(At(vector[unit]), At(1), At(0));
                                found[unit] +=
                                    Math.Exp(alone.Law(alone.Propensity).LogProbability(Kept(vector))) * values[unit];
                            }
                        }

                        Every.Of(
                            from unit in Enumerable.Range(0, drawn.Size)
                            from mean in Enumerable.Range(0, eligible[unit] ? 3 : 1)
                            select (unit, mean),
                            place => Assert.Equal(expected[place.unit][place.mean], found[place.unit][place.mean], 1e-6)
                        );
                    }
                );
            });

    [Fact]
    public void With_everyone_eligible_and_measured_nothing_changes() =>
        Samples.AssertSame(
            Analysis.Run(Units, Options).Estimates,
            Analysis.Run(Units, Options with { Eligible = "X1 > -99", Population = "X2 >= 0" }).Estimates,
            1e-12
        );

    [Fact]
    public void The_world_as_it_was_gives_the_ineligibles_plain_mean()
    {
        AnalysisResult result = Analysis.Run(
            Restricted,
            Samples.Options("tpb:0") with
            {
                Eligible = "X2 == 1",
                Average = Averaging.Units,
            }
        );
        SavedRun.Save(result, Folder, Spillover.Reports.Report.Render(result));

        Assert.Equal(
            Units.Values("Y").Where((_, row) => Units["X2"].Number(row) == 0).Average(),
            result.Find("tpb", 0, Estimand.MeanIneligible).Value,
            1e-12
        );
        Assert.Equal(result.Contrast("tpb", 0, "tpb", 0), SavedRun.Load(Folder).Contrast("tpb", 0, "tpb", 0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_outcomes_of_units_that_are_not_measured_do_not_matter(bool isTimed)
    {
        AnalysisOptions options = Options with
        {
            Population = "X2 == 1",
            Time = isTimed ? "time" : null,
            Horizon = isTimed ? [2] : [],
        };
        Table timed = Units.With("time", row => 1 + row % 3);
        AnalysisResult blank = Analysis.Run(
            timed.With("Y", row => Units["X2"].Number(row) == 1 ? Units["Y"].Number(row) : double.NaN),
            options
        );

        Samples.AssertSame(
            Analysis
                .Run(timed.With("Y", row => Units["X2"].Number(row) == 1 ? Units["Y"].Number(row) : 99), options)
                .Estimates,
            blank.Estimates,
            0
        );
        Assert.DoesNotContain("rows-incomplete", blank.Notices.Codes());
    }

    [Fact]
    public void Rows_with_nobody_to_average_over_are_left_out()
    {
        AnalysisOptions options = Samples.Options("typeb:0.4,0.6") with { Eligible = "X2 == 1", Ratios = true };
        AnalysisResult bipartite = Analysis.Run(Restricted, options with { Population = "X2 == 0" });
        AnalysisResult grouped = Analysis.Run(Restricted, options with { By = "X2" });

        Assert.Equal(
            [Estimand.Mean, Estimand.Overall, Estimand.MeanIneligible, Estimand.SpilloverIneligible],
            bipartite.Estimates.Select(row => row.Estimand).Distinct()
        );
        Assert.DoesNotContain(grouped.Estimates, row =>
            (row.Group, row.Estimand) is ("0", Estimand.Direct) or ("1", Estimand.MeanIneligible)
        );
        Assert.Equal(
            [Estimand.Mean, Estimand.Overall],
            grouped.GroupDifferences.Select(row => row.Estimand).Distinct()
        );
        Every.Of([bipartite, grouped], result =>
            Assert.Contains("cannot be treated", Spillover.Reports.Report.Render(result)["report.html"])
        );
    }

    [Theory]
    [InlineData("--eligible X1>0", "is treated, but it is not --eligible")]
    [InlineData("--define gap=if(X1>0,1,NA) --eligible gap==1", "missing in data row")]
    [InlineData("--population X1>99", "true for no unit")]
    [InlineData("--population Y==1", "settled before treatment")]
    [InlineData("--eligible X2==1 --subsample 10", "--subsample")]
    public void What_cannot_be_meant_is_refused(string options, string phrase) =>
        Shell
            .Run(
                "estimate {0} --cluster cluster --treatment A --outcome Y --policy cips:2 " + options,
                Write("units.csv", Restricted.AsCsv())
            )
            .Refused(phrase);

    [Fact]
    public void A_covariate_that_decides_treatment_is_named_with_an_expression_that_works()
    {
        AnalysisOptions options = Samples.Options("typeb:0.5");
        Notice warning = Analysis.Run(Restricted, options).Warnings.Single(own => own.Code == "poor-overlap");

        Assert.Contains("--eligible \"X2 >= 1\"", warning.Message);
        Assert.Empty(Analysis.Run(Restricted, options with { Eligible = "X2 >= 1" }).Warnings);
    }

    [LongTheory]
    [InlineData("--policy typeb:0.4,0.6 --policy tpb:0.5 --shape auto")]
    [InlineData("")]
    public void A_study_of_a_design_with_ineligible_units_has_no_bias(string options)
    {
        string design = File.ReadAllText(Path.Combine(Places.Root, "examples", "eligible.toml"));
        string trial = design.Replace("probability = \"expit", "# ") + "\n[trial]\nsaturations = [0.3, 0.7]\n";

        List<Row> rows = Shell
            .Run(
                $"study --design {{0}} --clusters 400{Bias.Replicates} --learners glm --repeats 1 --format csv {options}",
                Write("design.toml", options == "" ? trial : design)
            )
            .Rows;

        Assert.Contains(rows, row => row["estimand"] == "spillover_ineligible");
        Bias.AssertNone(rows, 1e-3);
    }

    [OutsideDataFact]
    public void Progresa_moved_nothing_that_came_before_it_and_gives_the_plain_difference()
    {
        const string Line =
            "estimate {0} --cluster village --define offer=arm*poor --treatment offer --arm arm --eligible poor==1 --average units --missing drop";
        string file = Places.Outside("progresa.csv");
        double Plain(string arm) =>
            Row.Read(file)
                .Where(row => row["poor"] == "0" && row["arm"] == arm && row["enrolled"] != "")
                .Average(row => row.Number("enrolled"));

        Every.Of(
            JsonRun
                .Of(Line + " --outcome poverty_index", file)
                .Rows.Where(row => row.Number("reference") == 0 && row.StdError > 0),
            row => row.AssertCovers(0)
        );
        Assert.Equal(
            Plain("1") - Plain("0"),
            JsonRun.Of(Line + " --outcome enrolled", file).Row("spillover_ineligible", 1).Value,
            1e-12
        );
    }
}
