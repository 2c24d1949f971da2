using Spillover.Exposure;

namespace Spillover.Shapes;

/// <summary>
/// An assumption of how the mean outcome depends on the neighbours' treatments. It gives a unit's weight w and its g̃.
/// </summary>
internal interface IShape
{
    /// <summary>Writes each unit's weights, and its value Σ (T + D) g̃ + w (Y − g̃).</summary>
    void Evaluate(TabulatedCluster cluster, IPolicyLaw law, UnitValues units);
}
