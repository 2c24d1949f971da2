namespace Spillover.Tests.Support;

internal static class Places
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>Other people's data sets, which cannot be part of this repository.</summary>
    public static string OutsideData { get; } = Environment.GetEnvironmentVariable("SPILLOVER_TEST_DATA") ?? Path.Combine(Root, "..", "shared", "data");

    public static string Example => Path.Combine(Root, "examples", "wash.csv");

    public static string Reference(string name) => Path.Combine(Root, "tests", "reference", name);

    public static string Outside(string name) => Path.Combine(OutsideData, name);

    public static string? Program(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private static string FindRoot(DirectoryInfo folder) => File.Exists(Path.Combine(folder.FullName, "Spillover.slnx")) ? folder.FullName : FindRoot(folder.Parent!);
}

public sealed class OutsideDataFactAttribute : FactAttribute
{
    public OutsideDataFactAttribute() =>
        Skip = Directory.Exists(Places.OutsideData) ? null : "Needs other people's data sets, which are not in this repository; see docs/architecture.md.";
}

public sealed class ProgramFactAttribute : FactAttribute
{
    public ProgramFactAttribute(string program) => Skip = Places.Program(program) is null ? $"Needs {program} on the PATH." : null;
}

/// <summary>A folder that lasts for one test.</summary>
public abstract class WithFolder : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("spillover-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string In(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(In(name))!);
        File.WriteAllBytes(In(name), bytes);
        return In(name);
    }
}
