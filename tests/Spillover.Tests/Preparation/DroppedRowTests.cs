namespace Spillover.Tests.Preparation;

/// <summary>In 600 households of five, the outcome rises by 4 with the share of the others who are treated.</summary>
public class DroppedRowTests : WithFolder
{
    private const int Size = 5;
    private const string Observed = "--covariates x --policy typeb:0.4,0.6";
    private const double Overall = 4 * (0.6 - 0.4);

    private readonly string _households;

    public DroppedRowTests()
    {
        var random = new RandomStream(1);
        Table units = new Table(
            Column.OfNumbers("home", Enumerable.Range(0, 600 * Size).Select(row => (double)(row / Size)))
        )
            .With("arm", row => row / Size % 2)
            .With("x", _ => random.NextNormal())
            .With("luck", _ => random.NextUniform())
            .With("a", _ => random.NextUniform() < 0.5 ? 1 : 0);
        double Others(int row) =>
            Enumerable.Range(row - row % Size, Size).Where(other => other != row).Average(units["a"].Number);
        units = units.With("y", row => 4 * Others(row) + units["x"].Number(row) + random.NextNormal());
        _households = Write("households.csv", units.AsCsv());
    }

    [Theory]
    [InlineData("0.4")]
    [InlineData("0.08")]
    public void Neighbours_of_unknown_treatment_shrink_the_spillover_and_mark_it(string share)
    {
        JsonRun run = Run($"--define told=if(luck<{share},NA,a) --treatment told --outcome y {Observed}");

        Assert.True(run.Row("overall", 0.6).Number("conf_high") < Overall);
        Every.Of(run.Rows.Where(row => !row.IsTrivial), row => row.AssertMarked("neighbours-dropped"));
    }

    [Theory]
    [InlineData("--define told=if(luck<0.005,NA,a)")]
    [InlineData("--define told=if(home<200,NA,a)")]
    public void A_few_such_units_or_whole_clusters_of_them_do_no_harm(string gaps) =>
        Run($"{gaps} --treatment told --outcome y {Observed}").Row("overall", 0.6).AssertCovers(Overall);

    [Theory]
    [InlineData("--where !missing(told)")]
    [InlineData("--eligible luck>=0.4")]
    public void Saying_who_they_are_lifts_the_mark(string option)
    {
        JsonRun run = Run($"--define told=if(luck<0.4,NA,a) --treatment told --outcome y {Observed} {option}");

        Assert.True(run.Row("overall", 0.6).Supported);
    }

    [Theory]
    [InlineData(Observed, 0.6, 2.4)]
    [InlineData("--covariates x --arm arm", 1, 2)]
    public void Complete_cases_are_marked_where_keeping_the_others_covers(string design, double value, double truth)
    {
        string options = $"--define seen=if(luck<expit(x-1),NA,y) --treatment a --outcome seen {design}";

        JsonRow dropped = Run(options + " --missing drop").Row("mean", value);

        Assert.True(dropped.Number("conf_high") < truth);
        dropped.AssertMarked("complete-cases");
        Run(options).Row("mean", value).AssertCovers(truth);
    }

    [Fact]
    public void A_saved_run_keeps_the_mark()
    {
        Run($"--define told=if(luck<0.08,NA,a) --treatment told --outcome y {Observed} --out {{1}}");

        JsonRun.Of("show {0}", In("run")).Row("overall", 0.6).AssertMarked("neighbours-dropped");
    }

    private JsonRun Run(string options) =>
        JsonRun.Of("estimate {0} --cluster home --learners glm --repeats 1 " + options, _households, In("run"));
}
