using Spillover.Files.Format;
using Spillover.Files.Saving;
using Spillover.Policies;
using Spillover.Scheduling;

namespace Spillover.Files;

/// <summary>A run in a folder, as <c>spillover estimate --out</c> writes it.</summary>
public static class SavedRun
{
    private const string Result = "result.json",
        Influence = "influence.bin";

    /// <summary>
    /// Saves the run, with a report's files if they are given. An earlier run in the folder is replaced only by a
    /// complete new one, and no other file is touched.
    /// </summary>
    /// <exception cref="InputException">The folder cannot be written, or someone else's file is in the way.</exception>
    public static void Save(AnalysisResult result, string folder, IReadOnlyDictionary<string, string>? report = null)
    {
        var files = TextFiles(report);
        files["estimates.csv"] = Csv.ToFile(writer => Csv.WriteEstimates(writer, result.Estimates));
        files[Result] = stream => stream.Write(Json.Write(Records.Of(result), indented: true));
        files[Influence] = stream => InfluenceFile.Write(stream, result.Run, Shard.Whole);

        if (Array.Exists(result.Run.Repeats[0].Points, point => point.RequiredCoverage.Length > 0))
            files["required_coverage.csv"] = Csv.ToFile(writer => Csv.WriteRequiredCoverage(writer, result));
        new OutputFolder(folder).Commit(files);
    }

    /// <summary>Opens a run saved by this or any earlier version, with its numbers as they were saved.</summary>
    /// <exception cref="InputException">
    /// The folder holds no run, or one that is damaged or from a later version.
    /// </exception>
    public static AnalysisResult Load(string folder)
    {
        var source = new OutputFolder(folder);
        source.Recover();
        string path = source.PathOf(Result);
        if (!File.Exists(path))
        {
            throw new InputException(
                $"'{folder}' holds no saved run: it has no {Result}. Give the "
                    + "folder that 'spillover estimate --out' wrote; "
                    + "if it has shards, merge them first."
            );
        }

        byte[] text = FileErrors.Guard($"read '{path}'", () => File.ReadAllBytes(path));
        RunDocument saved = Json.Read(text, path, (RunDocument document) => document);
        var (run, _) = InfluenceFile.Read(source.PathOf(Influence));
        AnalysisResult result = Json.Mapped(path, () => Records.Read(saved, run));
        GridPoint[] points = run.Header.Grids.Points();
        bool belong =
            result
                .Support.Select(point => (point.Policy, point.Parameter))
                .SequenceEqual(
                    result
                        .Layout.Slices(points.Length)
                        .SelectMany(_ => points.Select(point => (point.Grid.Policy, point.Parameter)))
                )
            && result
                .Estimates.Select(row => (row.Policy, row.Parameter, row.Estimand, row.Scale, row.Group, row.Horizon))
                .SequenceEqual(
                    result
                        .Layout.Rows(run.Header.Grids)
                        .Select(row =>
                            (
                                points[row.Point].Grid.Policy,
                                points[row.Point].Parameter,
                                row.Estimand,
                                row.Scale,
                                row.Slice.Group,
                                row.Slice.Horizon
                            )
                        )
                )
            && Json.Mapped(path, () => Records.Describes(saved, result));
        return belong
            ? result
            : throw Json.Damaged(path, $"it has been altered, or does not describe the same run as {Influence}");
    }

    /// <summary>The text of result.json, which has every setting and diagnostic.</summary>
    public static string ToJson(AnalysisResult result) => Json.Text(Records.Of(result));

    internal static void ReplaceReport(string folder, IReadOnlyDictionary<string, string> report) =>
        new OutputFolder(folder).Commit(TextFiles(report), keep: name =>
            !name.StartsWith("figures/", StringComparison.Ordinal)
        );

    internal static Dictionary<string, Action<Stream>> TextFiles(IReadOnlyDictionary<string, string>? texts) =>
        texts?.ToDictionary(file => file.Key, file => Csv.ToFile(writer => writer.Write(file.Value))) ?? [];
}
