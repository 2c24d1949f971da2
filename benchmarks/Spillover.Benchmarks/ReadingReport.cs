using System.Diagnostics;
using nietras.SeparatedValues;
using Spillover.Files;

namespace Spillover.Benchmarks;

/// <summary>
/// The time to read a CSV of the paper's design, beside Sep's own parse of its numbers and the quickest analysis. Each
/// is the best of three.
/// </summary>
internal static class ReadingReport
{
    public static void Print(string path)
    {
        var options = new AnalysisOptions
        {
            Cluster = ["cluster"],
            Treatment = "A",
            Outcome = "Y",
            Covariates = ["X1", "X2", "C"],
            Policies = [PolicyGrid.Parse("cips:0.5,1,2")],
            Learners = [Learners.Glm],
            Repeats = 1,
        };
        var table = DataFile.ReadFor(options, path);
        double read = Seconds(() => DataFile.ReadFor(options, path)),
            bare = Seconds(() => Parse(path));
        double analysis = Seconds(() => Analysis.Run(table, options));
        Console.WriteLine(
            $"Reading {table.RowCount:N0} rows: {read:F2} s, which is {read / bare:F2} of "
                + $"Sep's parse ({bare:F2} s) and {read / analysis:F2} of "
                + $"the quickest analysis ({analysis:F2} s)"
        );
    }

    /// <summary>The time to read each file in full, against the first's.</summary>
    public static void Compare(string[] paths)
    {
        double[] seconds = Array.ConvertAll(paths, path => Seconds(() => DataFile.Read(path)));
        foreach (var (path, time) in paths.Zip(seconds))
        {
            Console.WriteLine(
                $"Reading {Path.GetFileName(path)}: {time:F2} s, which is {time / seconds[0]:F2} of the first"
            );
        }
    }

    private static void Parse(string path)
    {
        using var reader = Sep.Reader().FromFile(path);
        foreach (var row in reader)
            row[..].Parse<double>();
    }

    private static double Seconds(Action action) =>
        Enumerable
            .Range(0, 3)
            .Min(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                action();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            });
}
