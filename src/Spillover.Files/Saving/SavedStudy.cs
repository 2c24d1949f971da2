using Spillover.Files.Format;
using Spillover.Files.Format.Migrations;
using Spillover.Simulation;

namespace Spillover.Files.Saving;

/// <summary>A scored study in a folder.</summary>
internal static class SavedStudy
{
    private const string Document = "study.json";

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, Document));

    public static void Save(StudyResult study, string folder, IReadOnlyDictionary<string, string> report)
    {
        var files = SavedRun.TextFiles(report);
        files["study.csv"] = Csv.ToFile(writer => Csv.WriteStudy(writer, study.Rows));
        files[Document] = stream => stream.Write(Json.Write(Records.Of(study), indented: true));
        new OutputFolder(folder).Commit(files);
    }

    public static StudyResult Load(string folder)
    {
        string path = Path.Combine(folder, Document);
        var saved = Json.Read<StudyDocument, StudyResult>(
            FileErrors.Guard($"read '{path}'", () => File.ReadAllBytes(path)),
            path,
            Records.Read,
            document => Migration.OfStudy(document)
        );
        return saved.Rows.Count == saved.Settings.Clusters.Count * saved.Settings.Places().Length
            ? saved
            : throw Json.Damaged(path, "its rows do not match its settings");
    }
}
