using MathNet.Numerics.Statistics;
using Spillover.Files;
using Spillover.Simulation;
using Spillover.Simulation.Survival;

namespace Spillover.Tests.Responses;

public class SurvivalTests : WithFolder
{
    private static readonly string DesignPath = Path.Combine(
        Places.Root,
        "benchmarks",
        "designs",
        "informative-censoring.toml"
    );
    private static readonly Scenario Censored = Samples.Design(DesignPath);
    private static readonly Table Cohort = Simulator.Draw(Censored, 300, 1);
    private static readonly AnalysisOptions Timed = Samples.Options("typeb:0.4,0.6") with
    {
        Outcome = "event",
        Time = "time",
        Horizon = [0.5, 1],
        Covariates = ["frailty"],
    };

    [Fact]
    public void With_constant_rates_the_mean_is_Kaplan_Meiers_and_the_variance_Greenwoods()
    {
        double[] times = Array.ConvertAll(Cohort.Values("time"), time => Math.Round(time, 1));
        double[] events = Cohort.Values("event");
        double survival = 1;
        double greenwood = 0;
        double area = 0;
        for (int tenths = 0; tenths <= 10; tenths++)
        {
            double atRisk = times.Count(time => time >= tenths / 10.0);
            double cases = times.Where((time, row) => time == tenths / 10.0 && events[row] == 1).Count();
            survival *= 1 - cases / atRisk;
            greenwood += cases / atRisk / (atRisk - cases);
            area += tenths < 10 ? survival / 10 : 0;
        }

        Table tied = Cohort.With("time", row => times[row]);
        double[] risks = Transformed(
            tied,
            Timed with
            {
                Horizon = [1],
                Learners = [Learners.Mean],
            },
            TimeGrid.MostSteps
        );

        Assert.Equal(1 - survival, risks.Average(), 1e-10);
        Assert.Equal(survival * survival * greenwood, ArrayStatistics.PopulationVariance(risks) / risks.Length, 1e-10);
        Assert.Equal(
            area,
            Transformed(
                    tied,
                    Timed with
                    {
                        Horizon = [1],
                        Learners = [Learners.Mean],
                        RestrictedMean = true,
                    },
                    TimeGrid.MostSteps
                )
                .Average(),
            1e-10
        );
    }

    [OutsideDataFact]
    public void With_a_competing_event_the_mean_and_variance_are_Aalen_and_Johansens()
    {
        Table patients = DataFile
            .Read(Places.Outside("mgus.csv"))
            .With("cluster", row => row / 2)
            .With("A", row => row % 3 == 0 ? 1 : 0);
        AnalysisOptions options = Timed with
        {
            Time = "months",
            Horizon = [120],
            Event = "progression",
            Competing = ["death"],
            Covariates = [],
            Learners = [Learners.Mean],
        };

        double[] risks = Transformed(patients, options, TimeGrid.MostSteps);

        // From survfit, in R's survival.
        Assert.Equal(0.06372217, risks.Average(), 1e-8);
        Assert.Equal(0.00679685, Math.Sqrt(ArrayStatistics.PopulationVariance(risks) / risks.Length), 1e-8);
    }

    [LongTheory]
    [InlineData("")]
    [InlineData("--restricted-mean")]
    public void A_competing_event_leaves_no_bias(string more)
    {
        string design =
            File.ReadAllText(DesignPath)
            + "\n[competing]\ndistribution = \"weibull\"\nscale = \"exp(0.5 - 0.8 * A + share)\"\n";

        List<Row> rows = Shell
            .Run(
                "study --design {0} --clusters 500 --learners glm --repeats 1 --folds 2"
                    + Bias.Replicates
                    + " "
                    + $"--horizon 1 --policy typeb:0.4,0.6 --format csv {more}",
                Write("design.toml", design)
            )
            .Rows;

        Bias.AssertNone(rows, 1e-4);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Coarse_steps_agree_with_a_step_for_every_time(bool restricted)
    {
        Table large = Simulator.Draw(Censored, 1500, 2);
        AnalysisOptions options = Timed with { Horizon = [1], RestrictedMean = restricted };

        Assert.Equal(
            Transformed(large, options, int.MaxValue).Average(),
            Transformed(large, options, TimeGrid.MostSteps).Average(),
            3e-4
        );
    }

    [Fact]
    public void With_no_censoring_it_is_the_binary_analysis_of_event_by_then()
    {
        Table table = Simulator.Draw(
            Censored with
            {
                Measurement = (EventTimes)Censored.Measurement with { Censoring = null },
            },
            600,
            3
        );
        AnalysisOptions binary = Timed with { Time = null, Horizon = [], Outcome = "by" };

        var timed = Analysis.Run(table, Timed with { Horizon = [1] });
        var plain = Analysis.Run(table.With("by", row => table["time"].Number(row) <= 1 ? 1 : 0), binary);

        Assert.Equal(
            table.Values("time").Select(time => time <= 1 ? 1.0 : 0).Order(),
            Transformed(table, Timed with { Horizon = [1] }, TimeGrid.MostSteps).Order(),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
        Every.Of(plain.Estimates.Zip(timed.Estimates), pair =>
            Assert.Equal(pair.First.Value, pair.Second.Value, 0.3 * pair.First.StdError)
        );
        Assert.Empty(timed.Warnings);
    }

    [LongTheory]
    [InlineData("")]
    [InlineData("--restricted-mean --shape quadratic --policy tpb:0.3")]
    public void Censoring_that_follows_the_covariates_leaves_no_bias(string more)
    {
        List<Row> rows = Shell
            .Run(
                "study --design {0} --clusters 600 --learners glm --repeats 1 --folds 2"
                    + Bias.Replicates
                    + " --horizon 0.5,1 --policy typeb:0.4,0.6 --format csv "
                    + more,
                DesignPath
            )
            .Rows;

        Bias.AssertNone(rows, 1e-4);
    }

    [Fact]
    public void Dropping_the_censored_is_biased()
    {
        Table table = Simulator.Draw(Censored, 4000, 4);
        AnalysisOptions dropping = Timed with
        {
            Time = null,
            Horizon = [],
            Outcome = "by",
            Define = ["by=time <= 1"],
            Where = "event == 1 or time > 1",
        };

        Estimate ours = Analysis.Run(table, Timed).Find("typeb", 0.4, Estimand.MeanUntreated);
        Estimate naive = Analysis.Run(table, dropping).Find("typeb", 0.4, Estimand.MeanUntreated);

        Assert.True(Math.Abs(naive.Value - ours.Value) > 3 * ours.StdError);
    }

    [Fact]
    public void The_survival_papers_design_has_its_true_values()
    {
        Scenario design = Samples.Design("paper-survival");
        var random = new RandomStream(1);
        AnalysisOptions options = Samples.Options("typeb:0.3,0.45,0.6");

        TrueSums sums = new TrueMeans(
            design,
            Samples.Saved(options),
            PolicyLayout.Plain([]) with
            {
                Responses = [new("outcome", 0.2), new("outcome", 0.4)],
            }
        ).Of(new Population(design, 10_000, (_, _) => random.NextUniform()));

        double[] published =
        [
            .. Row.Read(Places.Reference("survival-published.csv"))
                .Where(row => row["estimand"].StartsWith("mean", StringComparison.Ordinal))
                .Select(row => row.Number("truth")),
        ];
        Assert.Equal(published, sums.Values.Zip(sums.Weights, (value, weight) => value / weight), (a, b) =>
            Math.Abs(a - b) < 0.003
        );
    }

    [OutsideDataFact]
    public void A_single_arm_trial_gives_each_eyes_Kaplan_Meier_curve()
    {
        Table eyes = DataFile.Read(Places.Outside("retinopathy.csv")).With("arm", _ => 1);
        var options = new AnalysisOptions
        {
            Cluster = ["id"],
            Treatment = "trt",
            Outcome = "status",
            Time = "futime",
            Horizon = [36],
            Arm = "arm",
            Learners = [Learners.Glm],
        };

        var risks = Analysis.Run(eyes, options);
        var times = Analysis.Run(eyes, options with { Horizon = [48], RestrictedMean = true });

        Assert.Equal(0.254, risks.Find("arm", 1, Estimand.MeanTreated).Value, 0.01);
        Assert.Equal(0.439, risks.Find("arm", 1, Estimand.MeanUntreated).Value, 0.01);
        Assert.Equal(39.3, times.Find("arm", 1, Estimand.MeanTreated).Value, 0.5);
        Assert.Equal(32.3, times.Find("arm", 1, Estimand.MeanUntreated).Value, 0.5);
    }

    [Theory]
    [InlineData("--policy cips:2 --weights w --by old --ratios --benchmark frailty")]
    [InlineData("--policy least:0.4 --policy tpb:0.3 --dependence intercept --shape share")]
    [InlineData("--policy cips:2 --coordinates lat,frailty --radius 90000 --restricted-mean --ratios")]
    [InlineData("--arm arm --received took --by old")]
    public void Other_options_combine_and_the_saved_run_opens(string more)
    {
        Table table = Cohort
            .With("w", row => 1 + row % 3)
            .With("old", row => row % 2)
            .With("lat", _ => 1)
            .With("arm", row => Cohort["cluster"].Number(row) % 2)
            .With("took", row => row % 5 == 0 ? 0 : Cohort["A"].Number(row))
            .With("time", row => row % 40 == 0 ? double.NaN
                : row % 41 == 0 ? 0
                : Cohort["time"].Number(row));

        List<Row> rows = Shell
            .Run(
                "estimate {0} --cluster cluster --treatment A --outcome event --time time --horizon 0.5..1/3 "
                    + "--covariates frailty --learners glm --repeats 2 --format csv --out {1} "
                    + more,
                Write("cohort.csv", table.AsCsv()),
                In("run")
            )
            .Rows;
        string page = File.ReadAllText(In("run/report.html"));
        Shell.Run("report {0}", In("run")).Succeeded();

        Assert.Equal(["0.5", "0.75", "1"], rows.Select(row => row["horizon"]).Distinct());
        Every.Of(rows, row => Assert.True(row.Number("band_low") <= row.Number("conf_low")));
        Assert.Equal(page, File.ReadAllText(In("run/report.html")));
        Assert.Contains("Over time", page);
    }

    [Fact]
    public void Follow_up_is_counted_and_thin_horizons_are_warned_of()
    {
        double[] times = Cohort.Values("time");

        var result = Analysis.Run(Cohort, Timed with { Horizon = [0.01, 1, times.Max()] });

        HorizonSummary by = result.FollowUp![1];
        Assert.Equal(
            (
                times.Count(time => time > 1),
                times.Where((time, row) => time <= 1 && Cohort["event"].Number(row) == 1).Count()
            ),
            (by.AtRisk, by.Events)
        );
        Assert.Equal(times.Length, by.AtRisk + by.Events + by.Censored);
        Assert.Superset(new HashSet<string> { "heavy-censoring", "few-events" }, result.Warnings.Codes().ToHashSet());
    }

    [Theory]
    [InlineData("--outcome event --time time --horizon 1000", "The largest that works is")]
    [InlineData("--outcome event --time frailty --horizon 0.5", "--define")]
    [InlineData("--outcome event --time day --horizon 1", "holds dates")]
    [InlineData("--define 'status=event + 1' --outcome status --time time --horizon 1", "--event")]
    [InlineData("--outcome frailty --time time --horizon 1", "must mark the event")]
    [InlineData("--outcome event --time time", "Add --horizon")]
    [InlineData("--outcome event --restricted-mean", "Add --time")]
    [InlineData("--outcome event --time time --horizon=-1", "negative")]
    [InlineData("--outcome event --time time --horizon 1 --estimator ipw", "needs the efficient estimator")]
    public void What_has_no_meaning_is_refused(string arguments, string phrase) =>
        Shell
            .Run(
                "estimate {0} --cluster cluster --treatment A --policy cips:2 " + arguments,
                Write("cohort.csv", Cohort.WithText("day", row => $"2020-01-1{row % 9}").AsCsv())
            )
            .Refused(phrase);

    /// <summary>Y* at the first horizon, from hazards fitted to all the units.</summary>
    private static double[] Transformed(Table table, AnalysisOptions options, int mostSteps)
    {
        var (units, asked) = Samples.Prepared(table, options);
        ClusteredData data = units.Data;
        var whole = (SurvivalOutcome)
            FollowUp
                .OrRecorded(units, asked)
                .Response(ExposureInputs.Of(data, units.Neighbourhood, all => all), CrossFitting.Of(options).OfOutcome);
        var outcome = whole with
        {
            Grid = new TimeGrid(data.Values(options.Time!), whole.Grid.Causes, options.Horizons, mostSteps),
        };
        return
        [
            .. from fitted in outcome
                .Fit(units.Inputs(LargeCategory.Encoded, ClusterFeatures.None), data.Clusters, 1, default)
                .Tabulate(data.Clusters)
            from unit in Enumerable.Range(0, fitted.Cluster.Size)
            select fitted.Outcomes[0].Residuals[unit]
                + fitted.Outcomes[0].Table[
                    unit,
                    fitted.Cluster.Treatment[unit],
                    outcome.Inputs.Levels[fitted.Cluster.Start + unit]
                ],
        ];
    }
}
