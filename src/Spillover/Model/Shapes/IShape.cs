namespace Spillover.Model.Shapes;

/// <summary>
/// An assumption of how the mean outcome depends on the neighbours' treatments. It gives a unit's weight w and its g̃.
/// </summary>
internal interface IShape
{
    Shape Kind { get; }

    string Name { get; }

    /// <summary>In plain words, following "a unit's mean outcome depends on its neighbours' treatments".</summary>
    string Assumption { get; }

    /// <summary>Whether it speaks for shares that the data do not hold, by weights of either sign.</summary>
    bool Extrapolates { get; }

    /// <summary>Writes each unit's weights, and its value Σ (T + D) g̃ + w (Y − g̃).</summary>
    void Evaluate(TabulatedCluster cluster, IPolicyLaw law, UnitValues units);
}
