namespace Spillover.Estimators;

/// <summary>
/// Something that is asked of the units. It holds the options that are its own, says which settings it takes, and
/// assembles a design and an estimator to answer it.
/// </summary>
internal abstract record Question
{
    public virtual UnitNeeds Needs => new();

    /// <summary>What counts equally where there are no weights, and the user has not said.</summary>
    public virtual Averaging UsualAverage => Averaging.Clusters;

    public virtual LargeCategory Categories => LargeCategory.Encoded;

    /// <summary>What its models take of the neighbours where the user has not said.</summary>
    public virtual ClusterFeatures UsualFeatures(AnalysisOptions given) => FeatureSettings.UsualFeatures;

    public ClusterFeatures Features(AnalysisOptions options) => options.ClusterFeatures ?? UsualFeatures(options);

    public abstract Scope Scope(AnalysisOptions given);

    /// <summary>What is wrong with these options, where it needs more than leaving one out.</summary>
    public virtual string? Conflict(AnalysisOptions given) => null;

    /// <summary>Refuses units that it cannot be asked of, and says what else it finds in them.</summary>
    public virtual Messages Inspect(Units units) => SampleChecks.InspectForMeans(units);

    /// <summary>A wild outcome is also a heavy tail, and has the plainer cure.</summary>
    public virtual Notice? Inspect(Units units, IOutcome outcome) =>
        SampleChecks.FindWild(units, outcome)
        ?? (outcome.Coded.One is null ? HeavyTail.Of(units.Data, outcome.ByUnit, outcome.Column.Name) : null);

    /// <summary>Does at once whatever needs no outcome, and returns the way to answer for each.</summary>
    public abstract Func<AskedOutcome, Estimation> Pose(Nuisances shared);
}

/// <summary>One question for one outcome, ready to be fitted.</summary>
internal sealed record Estimation(Units Units, IDesign Design, IOutcome Outcome, IEstimator Estimator)
{
    /// <summary>The treatment that was taken, if it was recorded.</summary>
    public IOutcome? Taken { get; init; }
}
