namespace Spillover.Tests.Support;

/// <summary>A folder that is the working folder for one test. The process has only one, so no other test runs meanwhile.</summary>
[CollectionDefinition(nameof(WithWorkingFolder), DisableParallelization = true)]
[Collection(nameof(WithWorkingFolder))]
public abstract class WithWorkingFolder : WithFolder
{
    private readonly string _before = Environment.CurrentDirectory;

    protected WithWorkingFolder() => Environment.CurrentDirectory = Folder;

    public override void Dispose()
    {
        Environment.CurrentDirectory = _before;
        base.Dispose();
        GC.SuppressFinalize(this);
    }
}
