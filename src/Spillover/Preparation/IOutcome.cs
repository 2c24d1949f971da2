namespace Spillover.Preparation;

/// <summary>Something that was measured on the units, read in their order and not yet modelled.</summary>
internal interface IOutcome
{
    /// <summary>By unit, NaN where it is missing.</summary>
    ResponseCoding.Coded Coded { get; }

    /// <summary>The units that lack it, if any do.</summary>
    RowCount? Gaps { get; }

    IResponse Response(ExposureInputs inputs);
}

/// <summary>The outcome that a study is about.</summary>
internal interface IMainOutcome : IOutcome
{
    bool IsProportion => Coded.One is not null;

    IResponseDescription Describe(RunSettings settings, DataSummary data);
}
