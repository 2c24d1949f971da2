namespace Spillover.Tests.Checks;

/// <summary>Studies with many units, in which few of them carry some row's variance.</summary>
public class ThinDataTests : WithFolder
{
    private const string Panel = "--id id --period period --treatment on --outcome y";

    [Theory]
    [InlineData("--arm arm", 1, 0)]
    [InlineData("--arm arm", 1, 100)]
    [InlineData("--policy typeb:0.5 --covariates x --learners glm --repeats 1", 0.5, 0)]
    public void A_count_that_stays_at_its_usual_value_among_the_treated_has_few_events(
        string design,
        double value,
        int usual
    )
    {
        Table units = Villages();
        units = units.With("y", row => usual + (units["a"].Number(row) == 1 ? 0 : row % 3));

        JsonRun run = Run(units, $"--treatment a --outcome y {design}");

        run.Row("mean_treated", value).AssertMarked("few-events");
        run.Row("direct", value).AssertMarked("few-events");
        run.Row("mean_untreated", value).AssertCovers(usual + 1);
    }

    [Fact]
    public void An_arm_whose_weight_lies_in_a_few_clusters_is_marked_alone()
    {
        Table units = Villages();
        units = units.With("w", row =>
            units["village"].Number(row) is < 6 and var village && village % 2 == 1 ? 300 : 1
        );

        JsonRun run = Run(units, "--treatment a --outcome x --arm arm --weights w");

        run.Row("mean", 0).AssertCovers(0);
        run.Row("mean", 1).AssertMarked("uneven-weights");
        Every.Of(run.Rows.Where(row => row is { Estimand: "overall", IsTrivial: false }), row =>
            row.AssertMarked("uneven-weights")
        );
    }

    [Fact]
    public void A_panel_in_which_no_treated_units_outcome_changes_has_few_events()
    {
        Table rows = Households();
        rows = rows.With("y", row => rows["id"].Number(row) % 6 != 0 && rows["luck"].Number(row) < 0.2 ? 1 : 0);

        JsonRun run = Run(rows, Panel);

        Overall(run, "effect_on_treated").AssertMarked("few-events");
        Overall(run, "spillover_on_exposed").AssertCovers(0);
    }

    [Fact]
    public void Treatments_that_began_unseen_are_marked_and_rows_with_blank_outcomes_cure_it()
    {
        const string Absent = "id%12==0&period==2";
        Table rows = Households();
        rows = rows.With("y", row =>
            rows["luck"].Number(row) + (rows["village"].Number(row) % 2 == 0 && rows["period"].Number(row) >= 2 ? 1 : 0)
        );

        JsonRow undated = Overall(Run(rows, $"{Panel} --where !({Absent})"), "spillover_on_exposed");
        JsonRun blank = Run(
            rows,
            $"--id id --period period --treatment on --outcome seen --define seen=if({Absent},NA,y)"
        );

        Assert.True(undated.Number("conf_high") < 1);
        undated.AssertMarked("undated-start");
        Overall(blank, "spillover_on_exposed").AssertCovers(1);
    }

    private static JsonRow Overall(JsonRun run, string estimand) =>
        run.Rows.Single(row => row.Estimand == estimand && row.Json["since"] is null);

    /// <summary>200 villages of six, in two arms, whose units are treated by coin flips.</summary>
    private static Table Villages()
    {
        var random = new RandomStream(1);
        return new Table(Column.OfNumbers("village", Enumerable.Range(0, 1200).Select(row => (double)(row / 6))))
            .With("arm", row => row / 6 % 2)
            .With("x", _ => random.NextNormal())
            .With("a", _ => random.NextUniform() < 0.5 ? 1 : 0);
    }

    /// <summary>200 villages of three over four periods. In every other one, the first unit is treated from period 2.</summary>
    private static Table Households()
    {
        var random = new RandomStream(1);
        return new Table(Column.OfNumbers("id", Enumerable.Range(0, 2400).Select(row => (double)(row / 4))))
            .With("village", row => row / 12)
            .With("period", row => row % 4)
            .With("on", row => row / 4 % 6 == 0 && row % 4 >= 2 ? 1 : 0)
            .With("luck", _ => random.NextUniform());
    }

    private JsonRun Run(Table table, string options) =>
        JsonRun.Of("estimate {0} --cluster village " + options, Write("study.csv", table.AsCsv()));
}
