using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using Spillover.Cli;

namespace Spillover.Tests.Support;

internal sealed record Outcome(int Status, string Output, string Error)
{
    public List<Row> Rows => Row.Parse(Succeeded().Output);

    public Outcome Succeeded()
    {
        Assert.True(Status == 0, Error);
        return this;
    }

    public void Refused(params string[] phrases)
    {
        Assert.True(Status == 2, $"Exit {Status}: {Error}");
        Assert.Equal("", Output);
        Assert.DoesNotContain("   at ", Error);
        foreach (string phrase in phrases)
            Assert.Contains(phrase, Error);
    }
}

/// <summary>A row of a CSV file, by column name.</summary>
internal sealed record Row(Dictionary<string, string> Cells)
{
    public string this[string column] => Cells[column];

    public (string, double, string) Key => (this["policy"], Number("parameter"), this["estimand"]);

    public static List<Row> Parse(string text)
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromText(text);
        List<Row> rows = [];
        foreach (var row in reader)
            rows.Add(new Row(reader.Header.ColNames.Zip(row[..].ToStringsArray()).ToDictionary()));
        return rows;
    }

    public static List<Row> Read(string path) => Parse(File.ReadAllText(path));

    public double Number(string column) =>
        Cells[column] == "" ? double.NaN : double.Parse(Cells[column], CultureInfo.InvariantCulture);
}

/// <summary>Runs the tool on a command line in which single quotes group words and {0} stands for a value.</summary>
internal static partial class Shell
{
    /// <summary>A build to test in place of the one in this process, such as the native file.</summary>
    private static readonly string? OtherBuild = Environment.GetEnvironmentVariable("SPILLOVER_UNDER_TEST");

    /// <summary>The tool as one file, for the clients.</summary>
    public static string Executable =>
        OtherBuild ?? Path.ChangeExtension(typeof(Tool).Assembly.Location, OperatingSystem.IsWindows() ? ".exe" : null);

    private static readonly string[] Program = OtherBuild is null
        ? [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", typeof(Tool).Assembly.Location]
        : [OtherBuild];

    public static Outcome Run(string line, params string[] values)
    {
        if (OtherBuild is not null)
            return Start(Environment.CurrentDirectory, line, values).Finish();
        using StringWriter output = new() { NewLine = "\n" },
            error = new();
        return new Outcome(
            Tool.Run(Split(line, values), new Terminal(output, error), default),
            output.ToString(),
            error.ToString()
        );
    }

    /// <summary>As a process of its own, for tests of signals, pipes and the working folder.</summary>
    public static Process Start(string folder, string line, params string[] values) =>
        Process.Start(
            new ProcessStartInfo(Program[0], [.. Program[1..], .. Split(line, values)])
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;

    /// <summary>Through a POSIX shell, which reads the line's redirections.</summary>
    public static Outcome RunRedirected(string line) =>
        Process
            .Start(
                new ProcessStartInfo("sh", ["-c", $"\"$@\" {line}", "sh", .. Program])
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                }
            )!
            .Finish();

    public static string RScript(string script) => Script("Rscript", script);

    /// <summary>The program reads it from standard input.</summary>
    public static string Script(string program, string script)
    {
        var process = Process.Start(
            new ProcessStartInfo(program, ["-"])
            {
                Environment =
                {
                    ["LC_ALL"] = "C.UTF-8",
                    ["PYTHONDONTWRITEBYTECODE"] = "1",
                    ["DOTNET_ROOT"] = Path.GetFullPath(
                        Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../..")
                    ),
                },
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        process.StandardInput.WriteLine(script);
        return process.Finish().Succeeded().Output;
    }

    public static Outcome Finish(this Process process)
    {
        using (process)
        {
            process.StandardInput.Close();
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new Outcome(process.ExitCode, output, error.Result);
        }
    }

    private static string[] Split(string line, string[] values) =>
        [
            .. Word()
                .Matches(line)
                .Select(word =>
                    word.Value is ['{', var digit, '}'] ? values[digit - '0']
                    : word.Groups["quoted"].Success ? word.Groups["quoted"].Value
                    : word.Value
                ),
        ];

    [GeneratedRegex(@"'(?<quoted>[^']*)'|""(?<quoted>[^""]*)""|\S+")]
    private static partial Regex Word();
}
