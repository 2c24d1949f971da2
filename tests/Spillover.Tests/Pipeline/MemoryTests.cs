namespace Spillover.Tests.Pipeline;

public class MemoryTests
{
    [Fact]
    public void Running_out_of_memory_names_what_is_large_in_the_run()
    {
        Table table = Samples.Paper(200, "4").With("district", row => row / 4 % 40);
        AnalysisOptions options = Samples.Options("cips:0.5..2/15") with
        {
            By = "district",
            OutcomeLearners = [new Greedy()],
        };

        string message = Assert.Throws<InsufficientMemoryException>(() => Analysis.Run(table, options)).Message;

        Assert.StartsWith(
            "There is not enough memory for 800 rows, 40 groups, 15 policy values. You can merge the groups",
            message
        );
        Assert.DoesNotContain("period", message);
    }

    private sealed class Greedy : ILearner
    {
        public string Name => "greedy";

        // No array can be so long, so nothing is in fact taken.
        public IModel Fit(TrainingSet data, ulong seed, CancellationToken cancellation) =>
            (new IModel[int.MaxValue])[0];
    }
}
