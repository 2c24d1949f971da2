namespace Spillover.Tests.Support;

public sealed class OutsideDataFactAttribute : FactAttribute
{
    public OutsideDataFactAttribute() =>
        Skip = Directory.Exists(Places.OutsideData)
            ? null
            : "Needs other people's data sets, which are not in this repository; see docs/architecture.md.";
}

public sealed class ProgramFactAttribute : FactAttribute
{
    public ProgramFactAttribute(string program) =>
        Skip = Places.Program(program) is null ? $"Needs {program} on the PATH." : null;
}

public sealed class DeviceFactAttribute : FactAttribute
{
    public DeviceFactAttribute(string device) => Skip = File.Exists(device) ? null : $"Needs {device}.";
}

public sealed class InterruptFactAttribute : FactAttribute
{
    public InterruptFactAttribute()
    {
        // A shell's background job ignores SIGINT, and so do all its children.
        using var probe = Places.Program("sh") is { } shell
            ? System.Diagnostics.Process.Start(shell, ["-c", "kill -INT $$"])
            : null;
        probe?.WaitForExit();
        Skip = probe is { ExitCode: not 0 } ? null : "Needs a POSIX shell in which SIGINT is not ignored.";
    }
}

public sealed class RPackageFactAttribute : FactAttribute
{
    public RPackageFactAttribute(string package)
    {
        using var probe = Places.Program("Rscript") is { } r
            ? System.Diagnostics.Process.Start(r, ["-e", $"quit(status = !nzchar(system.file(package = '{package}')))"])
            : null;
        probe?.WaitForExit();
        Skip = probe is { ExitCode: 0 } ? null : $"Needs R with the package {package}.";
    }
}
