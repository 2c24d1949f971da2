namespace Spillover.Tests.Support;

internal static class Places
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>Other people's data sets, which cannot be part of this repository.</summary>
    public static string OutsideData { get; } =
        Environment.GetEnvironmentVariable("SPILLOVER_TEST_DATA") ?? Path.Combine(Root, "..", "shared", "data");

    /// <summary>The text of each file of the product's code, by its path in src.</summary>
    public static IReadOnlyDictionary<string, string> Sources { get; } =
        Directory
            .GetFiles(Path.Combine(Root, "src"), "*.cs", SearchOption.AllDirectories)
            .Select(file => (File: file, Key: Path.GetRelativePath(Path.Combine(Root, "src"), file).Replace('\\', '/')))
            .Where(source => !source.Key.Contains("/obj/"))
            .ToDictionary(source => source.Key, source => File.ReadAllText(source.File));

    public static string Example => Path.Combine(Root, "examples", "wash.csv");

    public static string Reference(string name) => Path.Combine(Root, "tests", "reference", name);

    public static string Field(string name) => Path.Combine(Root, "tests", "field", name);

    public static string Outside(string name) => Path.Combine(OutsideData, name);

    public static string? Program(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Spillover.slnx")) ? folder.FullName : FindRoot(folder.Parent!);
}
