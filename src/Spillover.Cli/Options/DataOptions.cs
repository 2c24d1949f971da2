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
            "The Excel sheet, or the data frame in an R file, by name or number"
        ),
        _decimal = command.Text("--decimal", ".|,", "The decimal mark, where the file leaves it open"),
        _encoding = command.Text("--encoding", "NAME", "The text's encoding, where it is not found rightly");

    private readonly Func<ParseResult, IReadOnlyList<string>?> _na = command.List(
        "--na",
        "TEXTS",
        "Further values or labels that mean missing: in every column, or as COLUMN=VALUE in one"
    );

    public Func<ParseResult, string> Path { get; } =
        command.Argument("DATA", "A CSV, R, Stata, SPSS, SAS, Excel or Parquet file, or - for standard input");

    /// <summary>
    /// The options with the files that --links and --draws name read in. They share the data's
    /// encoding and marks for missing.
    /// </summary>
    public AnalysisOptions WithLinks(AnalysisOptions options, ParseResult parsed, CancellationToken cancellation)
    {
        string? links = options.Links?.Source?.File;
        string? draws = options.Draws?.Source?.File;
        if (new[] { Path(parsed), links, draws }.Count(path => path == TableSource.StandardInput) > 1)
        {
            throw new InputException(
                "The data and --links or --draws cannot both come from standard input. Save one as a file."
            );
        }
        ReadOptions reading = Read(parsed) with { Sheet = null };
        return options with
        {
            Links = links is null ? options.Links : DataFile.ReadLinks(links, reading, cancellation),
            Draws = draws is null ? options.Draws : DataFile.ReadBeside(draws, reading, cancellation),
        };
    }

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
