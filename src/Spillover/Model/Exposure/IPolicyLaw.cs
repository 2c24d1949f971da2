namespace Spillover.Model.Exposure;

/// <summary>
/// One policy value in one cluster, as each unit's tables over its exposure (t, s): the target T, and D for the
/// policy's being estimated. The tables are summed as they are made, and never stored. A law is valid until the next is
/// asked of its cluster.
/// </summary>
internal interface IPolicyLaw
{
    /// <summary>The share of the cluster that the policy would treat.</summary>
    double ShareTreated { get; }

    /// <summary>
    /// Writes each unit's Σ (T + D) g. If only their mean matters, every unit may be given that instead.
    /// </summary>
    void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters);

    /// <summary>Writes each unit's Q/H for the observed treatments of itself and its neighbours.</summary>
    void PatternWeights(Span<Means> weights);

    /// <summary>Writes each unit's T/H at its observed exposure.</summary>
    void CountWeights(Span<Means> weights);

    /// <summary>Each unit's tables summed against the powers of its scaled count.</summary>
    ReadOnlySpan<UnitMoments> Moments(CountScale[] scales);
}
