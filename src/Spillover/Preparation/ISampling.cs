namespace Spillover.Preparation;

/// <summary>Who is averaged over and with what weights, and how they were drawn.</summary>
internal interface ISampling
{
    IAverage Average { get; }

    /// <summary>Null for the paper's plain average.</summary>
    SamplingFrame? Frame { get; }

    /// <summary>Variables of the sampling that no model sees, though they may confound.</summary>
    IReadOnlyList<Feature> OmittedVariables { get; }

    Messages Messages { get; }

    string[] GroupNames { get; }

    /// <summary>The design effect is that of these values.</summary>
    ISamplingDescription Describe(RunSettings settings, double[] outcome);

    /// <summary>The clusters that hold a group, where they are few; otherwise null.</summary>
    int[]? ClustersOf(string? group) => Average.MembersOf(1 + Array.IndexOf(GroupNames, group));

    /// <summary>For a design whose standard errors follow the frame: refuses one that cannot give them.</summary>
    Messages CheckSamplingUnits();
}

/// <summary>The paper's: independent clusters that count equally.</summary>
internal sealed class PlainSampling : ISampling, ISamplingDescription
{
    public static PlainSampling Instance { get; } = new();

    public IAverage Average => ClusterAverage.Instance;

    public SamplingFrame? Frame => null;

    public IReadOnlyList<Feature> OmittedVariables => [];

    public Messages Messages => Messages.None;

    public string[] GroupNames => [];

    public IReadOnlyList<GroupSummary> Groups => [];

    public ISamplingDescription Describe(RunSettings settings, double[] outcome) => this;

    public Messages CheckSamplingUnits() => Messages.None;

    public string? Averaging(DesignWording design) => null;
}
