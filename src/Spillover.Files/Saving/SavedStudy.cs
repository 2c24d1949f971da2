using Spillover.Results;
using Spillover.Simulation;

namespace Spillover.Files.Saving;

/// <summary>study.json.</summary>
internal sealed record StudyDocument(
    int FormatVersion,
    string Version,
    string Command,
    StudySettings Settings,
    int Replicates,
    double TruthError,
    IReadOnlyList<StudyRow> Rows,
    IReadOnlyList<Tally> Failures,
    IReadOnlyList<Tally> AnalysisWarnings,
    IReadOnlyList<Notice> Warnings
)
{
    public static StudyDocument Of(StudyResult study) =>
        new(
            Json.FormatVersion,
            Product.Version,
            CommandText.Study(study),
            study.Settings,
            study.Replicates,
            study.TruthError,
            study.Rows,
            study.Failures,
            study.AnalysisWarnings,
            [.. study.Warnings()]
        );
}

/// <summary>A scored study in a folder.</summary>
internal static class SavedStudy
{
    private const string Document = "study.json";

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, Document));

    public static void Save(StudyResult study, string folder, IReadOnlyDictionary<string, string> report)
    {
        var files = SavedRun.TextFiles(report);
        files["study.csv"] = Csv.ToFile(writer => Csv.WriteStudy(writer, study.Rows));
        files[Document] = stream => stream.Write(Json.Write(StudyDocument.Of(study), indented: true));
        new OutputFolder(folder).Commit(files);
    }

    public static StudyResult Load(string folder)
    {
        string path = Path.Combine(folder, Document);
        var saved = Json.Read<StudyDocument>(FileErrors.Guard($"read '{path}'", () => File.ReadAllBytes(path)), path);
        return
            saved.Rows.Count
            == saved.Settings.Clusters.Count * saved.Settings.Grids.Sum(grid => grid.Values.Count) * Estimands.Count
            ? new StudyResult(
                saved.Settings,
                saved.Replicates,
                saved.TruthError,
                saved.Rows,
                saved.Failures,
                saved.AnalysisWarnings
            )
            : throw Json.Damaged(path, "its rows do not match its settings");
    }
}
