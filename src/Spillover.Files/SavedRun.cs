using Spillover.Files.Format;
using Spillover.Files.Format.Migrations;
using Spillover.Files.Saving;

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
        files[Influence] = stream =>
            InfluenceFile.Write(stream, result.Shareable().Each.Select(own => own.Run), Shard.Whole);

        if (result.Run.HasCoverages)
            files[CoverageFile.Name] = Csv.ToFile(writer => CoverageFile.Write(writer, result));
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
        RunDocument saved = Json.Read(text, path, (RunDocument document) => document, Migration.OfResult);
        FittedRun[] runs = CoverageFile.AddTo(
            InfluenceFile.Read(source.PathOf(Influence)).Runs,
            source.PathOf(CoverageFile.Name)
        );
        RunDocument[] documents = saved.Outcomes ?? [saved];
        AnalysisResult[] each = Json.Mapped(path, () => documents.Zip(runs, Records.Read).ToArray());
        AnalysisResult result = Json.Mapped(path, () =>
            each is [var only] ? only : SeveralOutcomes.Together([each.First(), .. each[1..]])
        );
        bool belong = Json.Mapped(path, () =>
            documents.Length == runs.Length
            && each.All(HasItsRows)
            && documents.Zip(each, Records.Describes).All(fits => fits)
            && Records.Describes(saved, result)
        );
        return belong
            ? result
            : throw Json.Damaged(path, $"it has been altered, or does not describe the same run as {Influence}");
    }

    /// <summary>The text of result.json, which has every setting and diagnostic.</summary>
    public static string ToJson(AnalysisResult result) => Json.Text(Records.Of(result));

    private static bool HasItsRows(AnalysisResult result)
    {
        var evidence = new RunEvidence(result.Run);
        static (string, double) Place(PolicySupport point) => (point.Policy, point.Parameter);
        return result
                .Support.Select(Place)
                .SequenceEqual(result.Layout.ByEstimator.SelectMany(layout => layout.Support(evidence)).Select(Place))
            && result
                .Estimates.Select(row => (row.Policy, row.Parameter, row.Estimand, row.Scale, row.Facet))
                .SequenceEqual(
                    result.Layout.Rows.Select(row =>
                        (row.Label.Policy, row.Label.Parameter, row.Estimand, row.Scale, row.Facet)
                    )
                );
    }

    internal static void ReplaceReport(string folder, IReadOnlyDictionary<string, string> report) =>
        new OutputFolder(folder).Commit(TextFiles(report), keep: name =>
            !name.StartsWith("figures/", StringComparison.Ordinal)
        );

    internal static Dictionary<string, Action<Stream>> TextFiles(IReadOnlyDictionary<string, string>? texts) =>
        texts?.ToDictionary(file => file.Key, file => Csv.ToFile(writer => writer.Write(file.Value))) ?? [];
}
