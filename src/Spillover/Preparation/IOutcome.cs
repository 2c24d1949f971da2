namespace Spillover.Preparation;

/// <summary>One outcome's column, with the options as they apply to it.</summary>
internal sealed record AskedOutcome(Column Column, AnalysisOptions Options)
{
    /// <summary>The scales on which its effects are given besides differences.</summary>
    public EffectScale[] Ratios(IOutcome read) =>
        !Options.Ratios ? []
        : read.IsProportion ? [EffectScale.Ratio, EffectScale.OddsRatio]
        : [EffectScale.Ratio];
}

/// <summary>Something that was measured after treatment, read for the units and not yet modelled.</summary>
internal interface IOutcome
{
    Column Column { get; }

    /// <summary>Every value, NaN where it is missing: by unit, or in a panel by row.</summary>
    ResponseCoding.Coded Coded { get; }

    /// <summary>Each unit's mean of them.</summary>
    double[] ByUnit => Coded.Values;

    /// <summary>The units that lack it, if any do.</summary>
    RowCount? Gaps { get; }

    bool IsProportion => Coded.One is not null;

    IResponseDescription Describe(RunSettings settings, DataSummary data);
}

/// <summary>An outcome that each unit has once, and whose mean at every exposure can be learned.</summary>
internal interface IUnitOutcome : IOutcome
{
    IResponse Response(ExposureInputs inputs, ModelSettings settings);
}
