using System.CommandLine;
using Spillover.Files;
using Spillover.Files.Reading;

namespace Spillover.Cli.Options;

/// <summary>The data file, and how to read it.</summary>
internal sealed class DataOptions(Command command)
{
    private readonly Func<ParseResult, string?> _sheet = command.Text(
            "--sheet",
            "NAME",
            "The Excel sheet, by name or number"
        ),
        _decimal = command.Text("--decimal", ".|,", "The decimal mark, where the file leaves it open"),
        _encoding = command.Text("--encoding", "NAME", "The text's encoding, if not UTF-8, UTF-16 or Windows-1252");

    private readonly Func<ParseResult, IReadOnlyList<string>?> _na = command.List(
        "--na",
        "TEXTS",
        "Further values or labels that mean missing"
    );

    public Func<ParseResult, string> Path { get; } =
        command.Argument("DATA", "A CSV, Stata, SPSS, SAS, Excel or Parquet file, or - for standard input");

    /// <summary>
    /// The options with the file that --links names read in. It shares the data's encoding and marks for missing.
    /// </summary>
    public AnalysisOptions WithLinks(AnalysisOptions options, ParseResult parsed, CancellationToken cancellation) =>
        options.Links?.Source?.File is not { } path ? options
        : path == Input.StandardInput && Path(parsed) == path
            ? throw new InputException("The data and --links cannot both come from standard input. Save one as a file.")
        : options with { Links = DataFile.ReadLinks(path, Read(parsed) with { Sheet = null }, cancellation) };

    public ReadOptions Read(ParseResult parsed) =>
        new()
        {
            Sheet = _sheet(parsed),
            Na = _na(parsed) ?? [],
            Encoding = _encoding(parsed),
            DecimalMark = _decimal(parsed) switch
            {
                null => null,
                "." or "point" => '.',
                "," or "comma" => ',',
                var other => throw new InputException(
                    $"--decimal is {other.Quoted()}. Give . or , (or point, or comma)."
                ),
            },
        };
}
