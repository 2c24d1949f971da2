using System.CommandLine;

namespace Spillover.Cli.Options;

/// <summary>Some of the analysis's options on a command, each as its declaration says.</summary>
internal sealed class MethodOptions(Command command, params IEnumerable<Setting> settings)
{
    private readonly (Setting Setting, Func<ParseResult, string[]?> Arguments)[] _options =
    [
        .. settings
            .Where(setting => setting.Parse is not null)
            .Select(setting =>
                (
                    setting,
                    command.Arguments(
                        setting.Name,
                        setting.Placeholder,
                        setting.Arity,
                        setting.Help,
                        setting.IsRequired
                    )
                )
            ),
    ];

    public bool IsGiven(ParseResult parsed, Setting setting) =>
        Array.Exists(_options, option => option.Setting == setting && option.Arguments(parsed) is not null);

    public AnalysisOptions Read(ParseResult parsed)
    {
        AnalysisOptions options = Setting.Blank;
        foreach (var (setting, arguments) in _options)
        {
            if (arguments(parsed) is not { } texts)
                continue;
            options = setting.Parse!(options, texts);
        }

        // One option's value can be sound only beside another's.
        foreach (var (setting, _) in _options.Where(option => option.Arguments(parsed) is not null))
        {
            if (setting.Problem(options) is { } problem)
                throw new InputException(problem);
        }
        return options;
    }
}
