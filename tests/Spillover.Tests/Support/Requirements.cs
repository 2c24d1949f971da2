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

public sealed class ClientsFactAttribute : FactAttribute
{
    public ClientsFactAttribute() =>
        Skip = new RPackageFactAttribute("processx").Skip
            ?? new RPackageFactAttribute("jsonlite").Skip
            ?? (Python is null ? "Needs python3 with pandas." : null);

    public static string? Python { get; } =
        new[] { Places.Program("python3"), "/usr/bin/python3" }.Where(File.Exists).FirstOrDefault(HasPandas);

    private static bool HasPandas(string? python)
    {
        using var probe = System.Diagnostics.Process.Start(
            python!,
            ["-c", "import importlib.util as i, sys; sys.exit(i.find_spec('pandas') is None)"]
        );
        probe.WaitForExit();
        return probe.ExitCode == 0;
    }
}
