namespace Spillover.Tests.Support;

/// <summary>A folder that lasts for one test.</summary>
public abstract class WithFolder : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("spillover-test-").FullName;

    public virtual void Dispose()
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
