using Spillover.Data;
using Spillover.Learning;
using Spillover.Measurements;
using Spillover.Options;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Studies;

namespace Spillover.Panels;

/// <summary>Makes a study of a long table. Its sample has each unit once, as it was in its first period.</summary>
internal static class PanelAssembly
{
    public static Study Of(
        Selection selection,
        AnalysisOptions options,
        Func<Selection, INeighbourRule> neighboursOf,
        Func<Sample, ISampling> samplingOf
    )
    {
        var rows = new PanelRows(selection, options);
        var settings = RunSettings.Of(options);
        bool hasNone = NoNeighbours.Applies(settings);
        int[] unitOf = new int[selection.Table.RowCount];
        double[] everTreated = new double[unitOf.Length];
        int[] firstRows = [.. Enumerable.Range(0, rows.ByUnit.Length).Select(rows.FirstRow)];
        foreach (var (unit, row) in firstRows.Index())
            (unitOf[row], everTreated[row]) = (unit, rows.Starts[unit] == PanelRows.Never ? 0 : 1);
        // Where every unit is treated in the end, a code for the treatment must still have two levels.
        everTreated[firstRows[0]] = everTreated.Count(1) == firstRows.Length ? 0 : everTreated[firstRows[0]];
        Table table = selection.Table.Including(Column.OfNumbers(selection.Roles.Treatment.Name, everTreated));
        Selection units = selection with
        {
            Table = table,
            Roles = new ColumnRoles(table, hasNone ? options with { Cluster = [] } : options),
            Rows = [.. firstRows.Order()],
        };
        INeighbourRule rule = hasNone
            ? new NoNeighbours(selection.Roles.Cluster is [_, ..] named ? named : [table[options.Id ?? ""]], settings)
            : neighboursOf(units);
        var (sample, outcome) = ClusterBuilder.Build(
            units,
            rule,
            own => new UnitMeans(rows, FeatureMatrix.Gather(unitOf, own), options),
            options with
            {
                Treated = null,
            }
        );

        var rollout = new Rollout(sample, rows, FeatureMatrix.Gather(unitOf, sample.Data.SourceRows), options);
        sample = sample with { Summary = Whole(sample.Summary, rows) };
        ISampling sampling = samplingOf(sample);
        var design = new PanelDesign(sample, sampling, rollout, options);
        Study study = StudyBuilder.Build(options, sample, sampling, design, outcome, []);
        return study with
        {
            Header = study.Header with
            {
                Layout = study.Header.Layout with { Responses = design.Responses, Populations = design.Populations },
            },
        };
    }

    /// <summary>With the treatment and the outcome as they are over all periods.</summary>
    private static DataSummary Whole(DataSummary units, PanelRows rows) =>
        units with
        {
            TreatedLevel = rows.TreatedLevel,
            TreatedUnits = rows.Starts.Count(start => start != PanelRows.Never),
            Variables =
            [
                units.Variables[0] with
                {
                    Mean = rows.Starts.Average(start => start == PanelRows.Never ? 0 : 1),
                },
                .. units.Variables.Skip(1),
            ],
            Events = rows.Outcome.One is null ? null : rows.Outcome.Values.Count(1),
            LeastOutcome = rows.Outcome.Values.Where(double.IsFinite).Min(),
            GreatestOutcome = rows.Outcome.Values.Where(double.IsFinite).Max(),
        };

    /// <summary>Each unit's mean outcome, which only describes the sample.</summary>
    private sealed class UnitMeans(PanelRows rows, int[] units, AnalysisOptions options) : IMainOutcome
    {
        public ResponseCoding.Coded Coded { get; } =
            rows.Outcome with
            {
                Values = Array.ConvertAll(units, unit =>
                    rows.ByUnit[unit]
                        .Where(row => row >= 0)
                        .Select(row => rows.Outcomes[row])
                        .Where(double.IsFinite)
                        .DefaultIfEmpty(double.NaN)
                        .Average()
                ),
            };

        public RowCount? Gaps => null;

        public IResponse Response(ExposureInputs inputs) =>
            new PlainOutcome(
                inputs,
                new ObservedResponse(NamedResponse.Outcome, Coded.Values, IsBinary: false),
                options.OutcomeModel
            );

        public IResponseDescription Describe(RunSettings settings, DataSummary data) =>
            new OutcomeDescription(settings, data);
    }
}
