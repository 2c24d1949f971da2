using nietras.SeparatedValues;

namespace Spillover.Files.Saving;

/// <summary>What the policy least gives each cluster. It is the one file of a run that names them.</summary>
internal static class CoverageFile
{
    public const string Name = "required_coverage.csv";

    public static void Write(TextWriter output, AnalysisResult result) =>
        Csv.Write(
            output,
            ["cluster", "size", "target", "required_coverage", .. result.ByOutcome.Take(1).Select(_ => "outcome")],
            from own in result.Each
            from row in own.Run.Coverages(own.MainFacet)
            select (object[])
                [
                    row.Cluster,
                    row.Size,
                    row.Target,
                    row.Coverage,
                    .. result.ByOutcome.Take(1).Select(_ => own.Settings.Outcome),
                ]
        );

    /// <summary>The runs with their rows of it, if it is there.</summary>
    public static FittedRun[] AddTo(FittedRun[] runs, string path)
    {
        if (runs[0].Ids is not null || !File.Exists(path))
            return runs;
        using var reader = FileErrors.Guard($"read '{path}'", () =>
            Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(path)
        );
        List<(string? Outcome, ClusterCoverage Row)> rows = [];
        try
        {
            foreach (var row in reader)
            {
                rows.Add(
                    (
                        runs.Length > 1 ? Csv.Text(row[4].ToString()) : null,
                        new(
                            Csv.Text(row[0].ToString()),
                            row[1].Parse<int>(),
                            row[2].Parse<double>(),
                            row[3].Span.IsEmpty ? double.NaN : row[3].Parse<double>()
                        )
                    )
                );
            }
        }
        catch (Exception failure) when (failure is FormatException or InvalidDataException or IndexOutOfRangeException)
        {
            // Users open this file in spreadsheets, and no number of the run depends on it.
            return runs;
        }

        return Array.ConvertAll(runs, run =>
            run with
            {
                SavedCoverages =
                [
                    .. rows.Where(own => own.Outcome is null || own.Outcome == run.Header.Settings.Outcome)
                        .Select(own => own.Row),
                ],
            }
        );
    }
}
