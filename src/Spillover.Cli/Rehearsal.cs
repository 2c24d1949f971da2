using System.Runtime.CompilerServices;

namespace Spillover.Cli;

/// <summary>
/// Outside the native build, most of a short run is the runtime loading and compiling code. A tiny analysis on a spare
/// core gets that done while the first is still parsing the command and reading the file, which saves a fifth.
/// </summary>
internal static class Rehearsal
{
    private const int Rows = 48;

    public static void StartFor(string[] arguments)
    {
        bool oneThread =
            Environment.ProcessorCount == 1
            || arguments.Contains("--threads=1")
            || arguments.IndexOf(["--threads", "1"]) >= 0;
        if (RuntimeFeature.IsDynamicCodeCompiled && arguments is ["estimate", ..] && !oneThread)
            new Thread(Run) { IsBackground = true }.Start();
    }

    private static void Run() =>
        Analysis.Run(
            new Table(
                Made("cluster", row => row / 4),
                Made("A", row => row * row / 5 % 2),
                Made("Y", row => row * row / 7 % 2),
                Made("X", row => row % 11)
            ),
            new AnalysisOptions
            {
                Cluster = ["cluster"],
                Treatment = "A",
                Outcome = "Y",
                Covariates = ["X"],
                Policies = [PolicyGrid.Parse("cips:2"), PolicyGrid.Parse("tpb:0.5")],
                Learners = [Learners.Glm, Learners.Gam, Learners.Forest],
                Folds = 2,
                Repeats = 1,
                Threads = 1,
            }
        );

    private static Column Made(string name, Func<int, double> value) =>
        Column.OfNumbers(name, Enumerable.Range(0, Rows).Select(value));
}
