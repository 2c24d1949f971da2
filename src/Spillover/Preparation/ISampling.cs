using Spillover.Averages;
using Spillover.Data;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>Who is averaged over and with what weights, and how they were drawn.</summary>
internal interface ISampling
{
    IAverage Average { get; }

    /// <summary>Null for the paper's plain average.</summary>
    SamplingFrame? Frame { get; }

    /// <summary>Variables of the sampling that no model sees, though they may confound.</summary>
    IReadOnlyList<Feature> OmittedVariables { get; }

    Remarks Remarks { get; }

    ISamplingDescription Description { get; }

    /// <summary>For a design whose standard errors follow the frame: refuses one that cannot give them.</summary>
    Remarks CheckSamplingUnits(AnalysisOptions options);
}

/// <summary>The paper's: independent clusters that count equally.</summary>
internal sealed class PlainSampling : ISampling, ISamplingDescription
{
    public static PlainSampling Instance { get; } = new();

    public IAverage Average => ClusterAverage.Instance;

    public SamplingFrame? Frame => null;

    public IReadOnlyList<Feature> OmittedVariables => [];

    public Remarks Remarks => Remarks.None;

    public ISamplingDescription Description => this;

    public IReadOnlyList<GroupSummary> Groups => [];

    public Remarks CheckSamplingUnits(AnalysisOptions options) => Remarks.None;

    public string? Averaging(DesignWording design) => null;
}
