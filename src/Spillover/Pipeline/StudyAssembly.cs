namespace Spillover.Pipeline;

/// <summary>
/// The one place where options become a design and its estimators. After it, nobody asks which kind they have.
/// </summary>
internal static class StudyAssembly
{
    public static Study Of(Table table, AnalysisOptions options)
    {
        Selection selection = RowSelection.Of(table, options);
        options = SurvivalSettings.InOneUnit(options, selection.Roles.Time);
        if (options.Period is not null)
            return PanelAssembly.Of(selection, options);

        Sample sample = ClusterBuilder.Build(
            selection,
            NeighboursOf(selection, options),
            rows =>
                options.IsRegression
                    ? ResponseCoding.AnyTreatment(selection.Roles.Treatment, rows, options.Treated, options.Control)
                    : ResponseCoding.Treatment(selection.Roles.Treatment, rows, options.Treated),
            rows => [OutcomeOf(selection, rows, options)],
            options
        );
        ISampling sampling = SamplingOf(sample, options);
        return options.IsRegression ? OfRegression(sample, sampling, options)
            : sample.Roles.Arm is { } arm ? OfTrial(sample, sampling, arm, options)
            : OfObserved(sample, sampling, options);
    }

    public static INeighbourRule NeighboursOf(Selection units, AnalysisOptions options) =>
        options.HasNetwork
            ? new NetworkNeighbours(units, options, RunSettings.Of(options))
            : new ClusterNeighbours(units, RunSettings.Of(options));

    public static ISampling SamplingOf(Sample sample, AnalysisOptions options) =>
        options.NeedsFrame
        || sample.Dependence is not null
        || (sample.Data.Eligible ?? sample.Data.Measured ?? sample.Averaged) is not null
            ? new WeightedSampling(sample, options, RunSettings.Of(options))
            : PlainSampling.Instance;

    private static IMainOutcome OutcomeOf(Selection selection, int[] rows, AnalysisOptions options) =>
        selection.Roles.Time is { } time
            ? new FollowUp(time, selection.Roles.Outcome, rows, selection.Units, options)
            : RecordedOutcome.Of(selection.Roles, rows, options);

    private static Study OfTrial(Sample sample, ISampling sampling, Column arm, AnalysisOptions options)
    {
        if (sample.Roles.Received is { } received)
            sample = sample with { Taken = Receipt.Of(received, arm, sample.Data, options) };
        var design = new TrialDesign(sample, sampling, arm, options);
        return StudyBuilder.Build(
            options,
            sample,
            sampling,
            design,
            new ArmEstimator(sample, sampling, design, options)
        );
    }

    private static Study OfRegression(Sample sample, ISampling sampling, AnalysisOptions options)
    {
        if (sample.Roles.Received is { } received)
            sample = sample with { Taken = Receipt.ForRegression(received, sample.Data, options) };
        ExperimentDesign? lottery = options.DeclaresLottery ? new(sample, sampling, options) : null;
        IDesign design = lottery ?? (IDesign)new AsFoundDesign(sample, sampling, options);
        var estimator = new RegressionEstimator(sample, sampling, design.Variance, options)
        {
            Experiment = lottery?.Experiment,
        };
        return StudyBuilder.Build(options, sample, sampling, design, estimator);
    }

    private static TreatmentSource Declared(ExperimentDesign lottery, AnalysisOptions options)
    {
        double[] chances = lottery.Chances();
        return new TreatmentSource(chances) { IsDeclared = options.Draws is null, Drawn = lottery.Law(chances) };
    }

    /// <summary>
    /// The regression that goes with a chosen policy. It codes the covariates in its own way.
    /// </summary>
    private static RegressionEstimator Beside(
        Sample sample,
        ISampling sampling,
        VarianceRule rule,
        AnalysisOptions options
    )
    {
        var coding = new CovariateCoding(
            sample.Data,
            sample.Neighbourhood,
            sample.Roles,
            options with
            {
                Estimator = Estimator.Regression,
            }
        );
        return new RegressionEstimator(sample, sampling, rule, options)
        {
            Covariates = coding.Without([], []).OfOutcome,
        };
    }

    private static Study OfObserved(Sample sample, ISampling sampling, AnalysisOptions options)
    {
        TreatmentSource? declared = options.DeclaresLottery
            ? Declared(new ExperimentDesign(sample, sampling, options), options)
            : null;
        var design = new ObservationalDesign(sample, sampling, options, declared?.Known);
        TreatmentSource source = declared ?? new TreatmentSource(design.KnownChances);
        var policies = PolicySet.Of(
            options.Policies,
            sample.Data,
            sample.Outcomes.Any(outcome => outcome.Coded.One is not null)
        );
        PolicyTask TaskOf(Sample units, ISampling own) =>
            PolicyTask.Of(
                options,
                units,
                own,
                design.Variance with
                {
                    Frame = own.Frame,
                },
                policies,
                ExposureInputs.Of(units.Data, units.Neighbourhood)
            );

        PolicyTask task = TaskOf(sample, sampling);
        IEstimator estimator =
            options.Estimator == Estimator.Ipw ? new WeightingEstimator(task, design.KnownChances)
            : sample.Rings.Count == 0 ? new EfficientEstimator(task, source)
            : new RingEstimator(task, source, ring => TaskOf(ring, SamplingOf(ring, options)));
        return StudyBuilder.Build(
            options,
            sample,
            sampling,
            design,
            options.AddsSlopes ? [Beside(sample, sampling, design.Variance, options), estimator] : [estimator]
        );
    }
}
