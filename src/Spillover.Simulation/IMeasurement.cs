namespace Spillover.Simulation;

/// <summary>What a design records of each unit's response.</summary>
internal interface IMeasurement
{
    /// <summary>The column that it records beside the outcome; null if there is none.</summary>
    string? Column { get; }

    /// <summary>The outcome's levels that stand for other exits than the event and censoring.</summary>
    IReadOnlyList<string> OtherExits => [];

    /// <summary>The cost of one true mean, in cells of an outcome table.</summary>
    double Work(PolicyLayout layout) => 1;

    /// <summary>From the outcomes as drawn to those that are recorded, and the values of that other column.</summary>
    (double[] Outcomes, double[] Others) Record(
        Population population,
        int[] treatment,
        int[] treatedNeighbours,
        double[] drawn,
        RandomStream random
    );

    /// <summary>For each of the layout's responses, its mean at a unit, own treatment and count of treated neighbours.</summary>
    Func<int, int, int, double>[] Means(Population population, PolicyLayout layout, RunSettings settings);
}

/// <summary>The outcome as it was drawn.</summary>
internal sealed class RecordedValues : IMeasurement
{
    public string? Column => null;

    public (double[] Outcomes, double[] Others) Record(
        Population population,
        int[] treatment,
        int[] treatedNeighbours,
        double[] drawn,
        RandomStream random
    ) => (drawn, []);

    public Func<int, int, int, double>[] Means(Population population, PolicyLayout layout, RunSettings settings) =>
        [population.OutcomeMean];
}
