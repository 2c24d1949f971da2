using Spillover.Data;
using Spillover.Options;

namespace Spillover.Results;

/// <summary>
/// The command that reproduces a result, quoted for a POSIX shell, with the defaults spelled out in case they change.
/// </summary>
internal static class CommandText
{
    /// <summary>
    /// Null where no command could: the table was built in code, or the run used code of the user's own.
    /// </summary>
    public static string? Estimate(RunSettings settings, DataSource? source) =>
        source is null || settings[MethodSettings.CustomCode] is true
            ? null
            : Join(
                ["estimate", source.File is ['-', _, ..] ? "./" + source.File : source.File],
                [
                    ("--sheet", source.Sheet),
                    ("--na", source.Na),
                    ("--decimal", source.Decimal),
                    ("--encoding", source.Encoding),
                ],
                Settings.All.SelectMany(setting => setting.Arguments(settings, isStudy: false))
            );

    public static string Study((string Name, object? Value)[] design, RunSettings settings) =>
        Join(
            ["study"],
            design,
            Settings
                .All.Where(setting => !setting.IsAboutFile)
                .SelectMany(setting => setting.Arguments(settings, isStudy: true))
        );

    private static string Join(string[] command, (string Name, object? Value)[] own, IEnumerable<string> settings) =>
        "spillover "
        + string.Join(
            ' ',
            command
                .Concat(own.SelectMany(option => Syntax.Arguments(option.Name, Arity.List, option.Value)))
                .Concat(settings)
                .Select(Quoted)
        );

    private static string Quoted(string argument) =>
        argument.Length > 0 && argument.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_.,:/+=".Contains(letter))
            ? argument
            : $"'{argument.Replace("'", "'\\''")}'";
}
