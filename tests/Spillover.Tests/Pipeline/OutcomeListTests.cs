namespace Spillover.Tests.Pipeline;

public class OutcomeListTests : WithFolder
{
    private const string Line = "estimate {0} --cluster cluster --treatment A --estimator regression";

    private string Data
    {
        get
        {
            Table table = Samples.Paper();
            return Write(
                "data.csv",
                table
                    .WithText("status", row => table["Y"].Number(row) == 1 ? "ill" : "well")
                    .With("coded", row => 2 - table["Y"].Number(row))
                    .With("visits", row => row % 11)
                    .With("grade", row => 1 + row % 4)
                    .AsCsv()
            );
        }
    }

    [Theory]
    [InlineData("status", "ill")]
    [InlineData("coded", "1")]
    public void An_event_leaves_the_quantities_among_the_outcomes_as_they_are(string outcome, string level)
    {
        JsonRun run = JsonRun.Of($"{Line} --outcome {outcome},visits,X1 --event {level}", Data);

        Assert.Equal(
            JsonRun.Of($"{Line} --outcome Y,visits,X1", Data).Rows.Select(row => row.Value),
            run.Rows.Select(row => row.Value),
            (plain, named) => Math.Abs(plain - named) < 1e-12
        );
    }

    [Theory]
    [InlineData("coded,grade", "'grade' may be a quantity")]
    [InlineData("visits,X1", "a level of no outcome")]
    public void An_event_with_two_meanings_or_none_is_refused(string outcomes, string phrase) =>
        Shell.Run($"{Line} --outcome {outcomes} --event 1", Data).Refused(phrase, "--define");
}
