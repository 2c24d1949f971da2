namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>Makes what each outcome's regressions adjust for.</summary>
internal interface ISlopeModels
{
    /// <summary>The lottery is null where treatment is as it was found.</summary>
    SlopeModel For(IOutcome outcome, ExperimentAnalysis? lottery, Workers workers);
}

/// <summary>All that one outcome's regressions have beside the terms that they report.</summary>
/// <param name="OfDesign">What the design alone calls for.</param>
/// <param name="Adjustment">That, with the covariates and whatever is made of them.</param>
internal sealed record SlopeModel(Adjustment OfDesign, Adjustment Adjustment)
{
    /// <summary>What the learners take from the outcome first; null if they take nothing.</summary>
    public double[]? Offset { get; init; }

    /// <summary>What own treatment is always multiplied by.</summary>
    public Modifier[] DesignModifiers { get; init; } = [];

    /// <summary>What else it is, in choices from the fullest down. The first that the data can bear is taken.</summary>
    public Step<Modifier[]>[] CovariateModifiers { get; init; } = [];

    /// <summary>What it is also multiplied by where each own treatment has a slope of its own.</summary>
    public Modifier[] SideModifiers { get; init; } = [];

    /// <summary>Further covariates of that regression.</summary>
    public double[][] SideCovariates { get; init; } = [];

    /// <summary>The plain model, where this is another, so that the two can be compared.</summary>
    public Adjustment? Plain { get; init; }

    public Messages Messages { get; init; } = Messages.None;
}

/// <summary>Something with which the effect of one level of own treatment may vary.</summary>
internal sealed record Modifier(int Level, double[] Values)
{
    /// <summary>Its mean over the units that are averaged, so that the level's own slope is their average effect.</summary>
    public double Centre { get; init; }

    /// <summary>
    /// The level's chances, where they are known. Taking them from it keeps the product apart from whatever the
    /// covariates do by themselves.
    /// </summary>
    public double[]? Chances { get; init; }

    /// <summary>Whether it follows from how treatment was assigned. Its centre then has no error, and redraws include it.</summary>
    public bool IsOfDesign { get; init; }

    /// <summary>Whether each unit could have had this level or the control; null if all that are eligible could.</summary>
    public bool[]? Open { get; init; }
}
