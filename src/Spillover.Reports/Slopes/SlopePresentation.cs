using Spillover.Reports.Pages;

namespace Spillover.Reports.Slopes;

/// <summary>A regression's slopes, and what an experiment's lottery says of them.</summary>
internal sealed class SlopePresentation(AnalysisResult result) : IPresentation
{
    private readonly Estimate[] _rows = [.. result.Estimates.Where(row => row.Estimand.Kind.IsCoefficient)];
    private readonly SlopeDiagnostics _diagnostics = result.Run.Details<SlopeDiagnostics>() ?? new([], [], []);
    private readonly RunSettings _settings = result.Settings;

    public string Subject => " as slopes";

    public IEnumerable<string> Answer() =>
        _rows
            .Where(row => row is { Group: null, Estimand: Estimand.SlopeOwn or Estimand.SlopeNeighbours })
            .DistinctBy(row => row.Estimand)
            .Select(Sentence);

    public IEnumerable<Block> Findings() =>
        [
            Block.Heading("Slopes"),
            Block.List(_rows.Where(row => row.Group is null).Select(Sentence)),
            .. Tests is { } tests ? [Block.Paragraph(tests)] : Array.Empty<Block>(),
        ];

    public IEnumerable<Section> Estimates()
    {
        yield return new Section(
            "Slopes",
            [
                .. _rows
                    .GroupBy(row => row.Group)
                    .Select(rows => Table("Slopes" + _settings.Within(new Facet(rows.Key, null)), rows)),
                .. result
                    .GroupDifferences.Where(row => row.Estimand.Kind.IsCoefficient)
                    .GroupBy(row => row.Group)
                    .Select(rows =>
                        Table(
                            $"Differences: where {_settings.By} is {rows.Key}, minus where it is {result.Layout.Groups[0]}",
                            rows
                        )
                    ),
                .. SlopeFigures.Profiles(result, _diagnostics.Profiles).Select(Block.Of),
            ]
        );
        if (_diagnostics.Tests is not [])
            yield return new Section("The lottery", [.. Lottery()]);
    }

    public IEnumerable<RowSet> Tables() =>
        _rows
            .GroupBy(row => row.Group)
            .Select(rows => new RowSet(
                "Slopes" + _settings.Within(new Facet(rows.Key, null)),
                $", as slopes{_settings.Within(new Facet(rows.Key, null))}",
                [.. rows],
                "Term",
                row => row.Facet.Breakdown
            )
            {
                Remark = Remark,
                Notes = rows.Key == _rows[^1].Group && Tests is { } tests ? [tests] : [],
            });

    private string Remark =>
        RegressionDescription.ExposureWords(_settings, result.Run.Header.Data.IsDose) is { } exposure
            ? $" The neighbours' treatment is {exposure}."
            : "";

    private IEnumerable<Block> Lottery()
    {
        yield return Block.Paragraph(
            $"{LotteryWording.Of(_settings)} It was drawn again {_diagnostics.Tests[0].Redraws.Sum().Grouped()} times. {Tests}"
        );
        yield return Block.Paragraph(
            "These tests are exact in any sample. That of no spillover holds half of the units' treatments and redraws the others'. It uses half of the data, so it can miss what the slope finds."
        );
        yield return Block.Of(SlopeFigures.Redraws(_diagnostics.Tests));
        if (_diagnostics.Balance is [])
            yield break;
        yield return Block.Table(
            "Balance: each covariate's correlation with a term net of its expectation, and the share of redraws that gave as much",
            ["Covariate", "Term", "Correlation", "p"],
            Array.ConvertAll(_diagnostics.Balance, check =>
                new[] { check.Covariate, check.Term, new Digits(3).Of(check.Correlation), Digits.PValue(check.PValue) }
            ),
            textColumns: 2
        );
    }

    private TableBlock Table(string caption, IEnumerable<Estimate> rows) =>
        EstimateTable.ForPage(caption, rows, "Term", row => row.Facet.Breakdown, _settings.Level);

    private string Sentence(Estimate row)
    {
        var (premise, step) = Premise(row);
        string among = row.Estimand switch
        {
            Estimand.SlopeUntreated => "Among the untreated, if",
            Estimand.SlopeTreated => "Among the treated, if",
            Estimand.ComplierOwn => "Among compliers, if",
            Estimand.ComplierNeighbours => "Over all units, if",
            _ => "If",
        };
        Estimate scaled = row with
        {
            Value = step * row.Value,
            StdError = step * row.StdError,
            ConfLow = step * row.ConfLow,
            ConfHigh = step * row.ConfHigh,
        };
        return new Findings(result).Sentence($"{among} {premise}", scaled);
    }

    /// <summary>A change in words, and its size in the term's units.</summary>
    private (string Words, double Step) Premise(Estimate row)
    {
        bool isTaken = row.Estimand is Estimand.ComplierOwn or Estimand.ComplierNeighbours;
        string name = isTaken ? _settings.Taken ?? "" : _settings.Treatment;
        bool isQuantity = isTaken || result.Run.Header.Data.IsDose;
        string treated = row.Term is { } level ? $"given {level}" : "treated";
        string neighbours = row.Ring is { } ring ? $"neighbours in the ring to {ring.Rounded(6)}" : "neighbours";
        if (row.Estimand.Kind.Varies == Varied.Own)
        {
            return (
                isQuantity
                    ? $"a unit's own {name} were higher by 1"
                    : $"a unit were {treated} rather than {(row.Term is null ? "not" : _settings.Text(RegressionSettings.Control))}",
                1
            );
        }
        if (
            _settings
                .List(RegressionSettings.ExposureColumns)
                ?.Any(column => Data.Table.SameName(column, row.Term ?? "")) == true
        )
        {
            return ($"{row.Term} were higher by 1", 1);
        }
        return _settings.ExposureUsed switch
        {
            ExposureKind.Any => (
                $"any of a unit's {neighbours} {(isQuantity ? $"had some {name}" : $"were {treated}")} rather than none",
                1
            ),
            ExposureKind.Count when isQuantity => ($"the total {name} of a unit's {neighbours} were higher by 1", 1),
            ExposureKind.Count => (
                $"the count{(_settings.Text(RegressionSettings.NeighbourWeights) is { } weights ? $", in {weights}," : "")} of a unit's {neighbours} {treated} were higher by 1",
                1
            ),
            _ when isQuantity => ($"the mean {name} of a unit's {neighbours} were higher by 0.1", 0.1),
            _ => ($"a tenth more of a unit's {neighbours} were {treated}", 0.1),
        };
    }

    /// <summary>An experiment's randomisation tests; null if it has none.</summary>
    private string? Tests =>
        result
            .RandomisationTests.Select(test =>
                $"{test.Null.Replace('_', ' ')}, {(test.PValue is { } value ? $"p {value.AsPValue()}" : "which this lottery cannot test")}"
            )
            .ToArray()
            is [_, ..] said
            ? $"Randomisation tests: {string.Join("; ", said)}."
            : null;
}
