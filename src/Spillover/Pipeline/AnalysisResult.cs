namespace Spillover;

/// <summary>The estimates of one analysis, with what is needed to judge them.</summary>
public sealed class AnalysisResult
{
    internal AnalysisResult(
        FittedRun run,
        IReadOnlyList<Estimate> estimates,
        IReadOnlyList<CurveTest> curveTests,
        RunDiagnostics diagnostics,
        IReadOnlyList<Notice> warnings,
        IReadOnlyList<Notice> notices,
        IReadOnlyList<Estimate> groupDifferences
    )
    {
        Run = run;
        Estimates = estimates;
        CurveTests = curveTests;
        Diagnostics = diagnostics;
        Warnings = warnings;
        Notices = notices;
        GroupDifferences = groupDifferences;
    }

    /// <summary>
    /// By policy, then value, then estimand; first for all units and then for each group, and within those by horizon.
    /// </summary>
    public IReadOnlyList<Estimate> Estimates { get; }

    /// <summary>For each group but the first, its estimates less the first group's.</summary>
    public IReadOnlyList<Estimate> GroupDifferences { get; }

    /// <summary>For each policy and effect, whether it is zero along the whole grid.</summary>
    public IReadOnlyList<CurveTest> CurveTests { get; }

    /// <summary>Reasons to doubt the estimates. Sound data get none.</summary>
    public IReadOnlyList<Notice> Warnings { get; }

    /// <summary>What was decided or left out on the way.</summary>
    public IReadOnlyList<Notice> Notices { get; }

    /// <summary>How well the data support each policy value.</summary>
    public IReadOnlyList<PolicySupport> Support => Diagnostics.Policies;

    /// <summary>Each learner's weight in each model.</summary>
    public IReadOnlyList<LearnerFit> Learners => Diagnostics.Learners;

    /// <summary>The standard deviation σ of the cluster intercept in treatment; null if none was used.</summary>
    public double? InterceptSd => Diagnostics.Dependence?.Sigma;

    /// <summary>The shape that was used, which is never <see cref="Shape.Auto"/>.</summary>
    public Shape Shape => Diagnostics.Shape.Kind;

    /// <summary>A trial's arms and the checks of its balance; null for any other study.</summary>
    public TrialSummary? Trial => Study.Summary<TrialSummary>();

    /// <summary>The sampling design and the groups; null where plain clusters are averaged with no groups.</summary>
    public SurveySummary? Survey => Study.Summary<SurveySummary>();

    /// <summary>The links between units; null where a unit's neighbours are its whole cluster.</summary>
    public NetworkSummary? Network => Study.Summary<NetworkSummary>();

    /// <summary>Who was treated and exposed when; null unless the data are a panel.</summary>
    public PanelSummary? Panel => Study.Summary<PanelSummary>();

    /// <summary>Follow-up by each horizon; null unless the outcome is a time to an event.</summary>
    public IReadOnlyList<HorizonSummary>? FollowUp => Study.Summary<IReadOnlyList<HorizonSummary>>();

    /// <summary>An experiment's tests against its own lottery; empty for any other study.</summary>
    public IReadOnlyList<RandomisationTest> RandomisationTests =>
        [
            .. from own in Each
            from test in own.Run.Details<SlopeDiagnostics>()?.Tests ?? []
            select new RandomisationTest
            {
                Null = test.Null,
                PValue = test.PValue,
                Outcome = own.Estimates[0].Outcome,
            },
        ];

    /// <summary>
    /// Where the run has several outcomes, the result of each; otherwise empty. The diagnostics,
    /// <see cref="Find"/> and <see cref="Slope"/> are then those of the first.
    /// </summary>
    public IReadOnlyList<AnalysisResult> ByOutcome { get; internal init; } = [];

    /// <summary>The result of each outcome, however many there are.</summary>
    internal IReadOnlyList<AnalysisResult> Each => ByOutcome is [] ? [this] : ByOutcome;

    internal StudyDescription Study => Run.Header.Study;

    internal FittedRun Run { get; }

    internal RunDiagnostics Diagnostics { get; }

    internal RunSettings Settings => Run.Header.Settings;

    internal Layout Layout => Run.Header.Layout;

    /// <summary>The first population that the estimates hold, by its last horizon.</summary>
    internal Facet MainFacet => new(Estimates[0].Group, Estimates[^1].Horizon);

    /// <summary>
    /// One estimate for all units, as a difference, and by the last horizon if there are several. The parameter may be
    /// rounded as it is printed, so long as only one value fits.
    /// </summary>
    /// <exception cref="InputException">The analysis did not include that policy value or estimand.</exception>
    public Estimate Find(string policy, double parameter, Estimand estimand) =>
        TryFind(policy, parameter, estimand)
        ?? throw new InputException(
            $"The run has no {estimand.Name}. It has {Estimates.Select(row => row.Estimand.Name).Distinct().Listed(20)}."
        );

    /// <summary>One of a regression's rows for all units, by its term and ring if it has those.</summary>
    /// <exception cref="InputException">The analysis has no such row.</exception>
    public Estimate Slope(Estimand estimand, string? term = null, double? ring = null) =>
        Each[0].Row(estimand, term: term, ring: ring);

    /// <summary>
    /// Any row, by its keys. With no group, ring or time since, it is the row for all of them. Any other key may be left out
    /// where only one row fits, and numbers may be rounded as they are printed.
    /// </summary>
    /// <exception cref="InputException">No row fits, or several do.</exception>
    public Estimate Row(
        Estimand estimand,
        string? policy = null,
        double? parameter = null,
        string? outcome = null,
        string? group = null,
        double? horizon = null,
        double? ring = null,
        int? since = null,
        string? term = null,
        EffectScale scale = EffectScale.Difference
    )
    {
        Estimate[] rows =
        [
            .. Estimates.Where(row =>
                (row.Estimand, row.Scale, row.Group, row.Since) == (estimand, scale, group, since)
                && (policy ?? row.Policy) == row.Policy
                && (outcome is null || outcome == (row.Outcome ?? Settings.Outcome))
                && (ring is null) == (row.Ring is null)
            ),
        ];
        rows =
            term is null && Array.Exists(rows, row => row.Term is null)
                ? Array.FindAll(rows, row => row.Term is null)
                : Array.FindAll(rows, row => (term ?? row.Term) == row.Term);
        rows = Nearest(
            Nearest(Nearest(rows, row => row.Parameter, parameter), row => row.Horizon, horizon),
            row => row.Ring,
            ring
        );
        string Names(IEnumerable<Estimate> all) =>
            all.Select(row => EstimatedRows.Name(row, Settings) + (row.Outcome is { } name ? $" on {name}" : ""))
                .Listed(20);
        return rows switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"The run has no such row. It has {Names(Estimates.OrderBy(row => row.Estimand != estimand))}."
            ),
            _ => throw new InputException($"Several rows fit: {Names(rows)}. Give the keys that tell them apart."),
        };
    }

    /// <summary>
    /// The covariances of some of its <see cref="Estimates"/> or <see cref="GroupDifferences"/>, in their order. They are NaN
    /// for an empty row, and between outcomes whose clusters differ.
    /// </summary>
    /// <exception cref="InputException">A row is not one of those, or there are more than 2,000.</exception>
    public double[][] Covariances(params IEnumerable<Estimate> rows)
    {
        var places = Each.SelectMany(own =>
                own.Estimates.Concat(own.GroupDifferences)
                    .Zip([.. own.Layout.Rows, .. own.Layout.Differences], (row, definition) =>
                        (Row: row, own.Run, Definition: definition)
                    )
            )
            .ToLookup(own => own.Row);
        return Inference.Covariances.Of([
            .. rows.Select(row =>
                places[row].FirstOrDefault() is ({ }, var run, var definition)
                    ? (run, definition, row.StdError)
                    : throw new InputException(
                        $"The row {EstimatedRows.Name(row, Settings)} is not one of this result's. Take it from Estimates or Row."
                    )
            ),
        ]);
    }

    /// <summary>
    /// The spillover, overall and total effects of one policy value against another, of any family, with no refit; with
    /// the run's ratios, groups and horizons.
    /// </summary>
    /// <exception cref="InputException">The analysis did not include one of them.</exception>
    public IReadOnlyList<Estimate> Contrast(string policy, double parameter, string referencePolicy, double reference)
    {
        if (ByOutcome is not [])
            return [.. ByOutcome.SelectMany(own => own.Contrast(policy, parameter, referencePolicy, reference))];
        int point = Run.Header.PointOf(policy, parameter);
        int other = Run.Header.PointOf(referencePolicy, reference);
        RowDefinition[] rows = [.. Layout.ByEstimator.SelectMany(layout => layout.Contrast(point, other))];
        return
        [
            .. Summariser
                .Estimate(Run, rows)
                .Zip(rows, AsInRun)
                .Select(row => row with { Outcome = Estimates[0].Outcome }),
        ];
    }

    /// <summary>
    /// By cluster id, the coverage that the <c>least</c> policy gives it for this target: the median over repeats.
    /// </summary>
    /// <exception cref="InputException">The analysis did not include that target.</exception>
    public IReadOnlyDictionary<string, double> RequiredCoverage(double target)
    {
        double exact = Run.Header.Grids.Points()[Run.Header.PointOf("least", target)].Parameter;
        return Run.HasCoverages
            ? Run.Coverages(MainFacet)
                .Where(own => own.Target == exact)
                .ToDictionary(own => own.Cluster, own => own.Coverage)
            : throw new InputException(
                "Only required_coverage.csv names the clusters, and this run was opened without it. Put it back in the folder."
            );
    }

    /// <summary>The same result, with runs that hold nothing of any one unit.</summary>
    internal AnalysisResult Shareable()
    {
        if (Run.Ids is null)
            return this;
        FittedRun[] runs = Anonymous.Of(Each);
        AnalysisResult[] each =
        [
            .. Each.Zip(runs, (own, run) =>
                own.With(run with { SavedCoverages = [.. own.Run.Coverages(own.MainFacet)] }, [.. own.Warnings])
            ),
        ];
        return each is [var only] ? only : SeveralOutcomes.Together(each);
    }

    internal AnalysisResult With(FittedRun run, Notice[] warnings) =>
        new(run, Estimates, CurveTests, Diagnostics, warnings, Notices, GroupDifferences);

    /// <summary>As one of several outcomes, with these adjusted p-values.</summary>
    internal AnalysisResult Named(double?[] adjusted) =>
        new(
            Run,
            [.. Estimates.Zip(adjusted, (row, value) => row with { Outcome = Settings.Outcome, PAdjusted = value })],
            [.. CurveTests.Select(test => test with { Outcome = Settings.Outcome })],
            Diagnostics,
            Warnings,
            Notices,
            [.. GroupDifferences.Select(row => row with { Outcome = Settings.Outcome })]
        );

    internal Estimate? TryFind(string policy, double parameter, Estimand estimand)
    {
        GridPoint point = Run.Header.Grids.Points()[Run.Header.PointOf(policy, parameter)];
        return Only(MainFacet)
            .Estimates.FirstOrDefault(row =>
                row.Policy == point.Grid.Policy
                && row.Parameter == point.Parameter
                && row.Estimand == estimand
                && row.Scale == EffectScale.Difference
            );
    }

    /// <summary>The run's warnings, less those that mark only other rows, and a word on any doubt that only these have.</summary>
    internal IEnumerable<Notice> WarningsOf(IReadOnlyList<Estimate> rows)
    {
        string[] own = [.. rows.SelectMany(row => row.Doubts).Distinct()];
        HashSet<string> others = [.. Estimates.SelectMany(row => row.Doubts).Except(own)];
        return
        [
            .. Warnings.Where(warning => !others.Contains(warning.Code)),
            .. own.Except(Warnings.Select(warning => warning.Code))
                .Select(code => new Notice(
                    code,
                    "Some of these rows have this doubt, though none of the run's own does. "
                        + "The manual's page on troubleshooting explains it."
                )),
        ];
    }

    /// <summary>With the numbers of the run's own row, if it has that one. A saved run's series give them only nearly.</summary>
    private Estimate AsInRun(Estimate row, RowDefinition definition) =>
        Array.FindIndex(Layout.Rows, other =>
            other.Scale == definition.Scale
            && other.Series.SequenceEqual(definition.Series)
            && other.Divisor.SequenceEqual(definition.Divisor)
        )
            is >= 0
                and var place
        && Estimates[place] is { DegreesOfFreedom: not null } own
            ? row with
            {
                Value = own.Value,
                StdError = own.StdError,
                ConfLow = own.ConfLow,
                ConfHigh = own.ConfHigh,
                PValue = own.PValue,
                DegreesOfFreedom = own.DegreesOfFreedom,
            }
            : row;

    /// <summary>The rows whose key has this value, to as many digits as it was given.</summary>
    private static Estimate[] Nearest(Estimate[] rows, Func<Estimate, double?> key, double? wanted) =>
        wanted is null
            ? rows
            : Enumerable
                .Range(3, 15)
                .Reverse()
                .Select(digits => Array.FindAll(rows, row => key(row)?.ToDigits(digits) == wanted))
                .FirstOrDefault(found => found is not [], []);

    /// <summary>The rows that break one slice's down by distance or by time.</summary>
    internal Estimate[] Breakdown(Facet facet) =>
        [
            .. Estimates
                .Where(row =>
                    row is { Facet.IsBreakdown: true, Estimand.Kind.IsCoefficient: false }
                    && (row.Group, row.Horizon) == (facet.Group, facet.Horizon)
                    && row.Reference != row.Parameter
                )
                .OrderBy(row =>
                    (row.Policy, row.Parameter, row.Estimand, row.Scale, row.Since is not null, row.Ring, row.Since)
                ),
        ];

    /// <summary>The result as one population by one horizon sees it.</summary>
    internal AnalysisResult Only(Facet facet) =>
        new(
            Run,
            [.. Estimates.Where(row => row.Facet == facet)],
            [.. CurveTests.Where(test => test.Group == facet.Group)],
            Diagnostics with
            {
                Policies = [.. Support.Where(point => point.Facet == facet)],
            },
            Warnings,
            Notices,
            [.. GroupDifferences.Where(row => row.Horizon == facet.Horizon && !row.Facet.IsBreakdown)]
        );
}
