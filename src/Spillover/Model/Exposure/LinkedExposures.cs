namespace Spillover.Model.Exposure;

/// <summary>
/// Exposures where each unit has neighbours of its own. A unit's local law is of its own treatment, and then theirs. Units
/// that share one neighbourhood share that law, in which each has its own place.
/// </summary>
internal sealed class LinkedExposures(
    Vicinity links,
    double[] propensities,
    double[] baseChances,
    LawGivenOthers localLaw
) : Exposures(links.Units, propensities, localLaw(baseChances, [], 0))
{
    private TreatmentLaw? _sharedLaw;
    private int? _sharedCount;

    public Vicinity Links => links;

    /// <summary>By source, its place among all the study's units.</summary>
    private int[] StudyUnits => field ??= Arrays.Of(links.Sources, links.UnitOf);

    public PeerTilt? Tilt { get; init; }

    public DrawnLaw? Drawn { get; init; }

    /// <summary>By source.</summary>
    public int[] Treatment { get; } = links.Gather(links.Units.Data.Treatment);

    public override IndependentLaw Independent =>
        field ??= links.IsShared ? new SharedSums(this) : new LinkedSums(this);

    /// <summary>By unit, log H of its own and its neighbours' treatments.</summary>
    public double[] LogPatterns =>
        field ??= ByUnit(unit => LocalLaw(unit).LogProbability(Local(Treatment, unit)) + LogTilt(unit));

    /// <summary>By unit, log H at its observed exposure.</summary>
    public double[] LogCounts => field ??= ByUnit(links.HasStrengths || Tilt is not null ? LogFromTable : LogCount);

    public override (Cluster Cluster, int Unit) Source(int source)
    {
        int unit = links.UnitOf(source);
        Cluster owner = Units.Data.Clusters[Units.Data.ClusterOf[unit]];
        return (owner, unit - owner.Start);
    }

    public override double OwnInverse(int unit)
    {
        int own = Treatment[unit];
        double inverse = LocalLaw(unit).OwnInverse(LocalPlace(unit), own, Local(Treatment, unit).Sum());
        if (Tilt is null)
            return inverse;
        ExposureChances table = Untilted(unit);
        int count = TreatedNeighbours(unit);
        return 1 + (inverse - 1) * Math.Exp(Tilt.LogFactor(table, 1 - own, count) - Tilt.LogFactor(table, own, count));
    }

    public override int Neighbours(int unit) => links.Total(unit);

    public override int TreatedNeighbours(int unit)
    {
        if (links.IsShared)
            return (_sharedCount ??= Local(Treatment, unit).Sum()) - Treatment[unit];
        ReadOnlySpan<int> members = links.Members(unit);
        ReadOnlySpan<int> strengths = links.Strengths(unit);
        int count = 0;
        for (int place = 0; place < members.Length; place++)
            count += Treatment[members[place]] * (strengths.IsEmpty ? 1 : strengths[place]);
        return count;
    }

    public override void Chances(int unit, Span<double> untreated, Span<double> treated)
    {
        if (Tilt is null)
            WriteUntilted(unit, untreated, treated);
        else
            Tilt.Apply(Untilted(unit), untreated, treated);
    }

    private static T[] At<T>(T[] values, ReadOnlySpan<int> places, int before = 0)
    {
        T[] gathered = before + places.Length == 0 ? [] : new T[before + places.Length];
        for (int place = 0; place < places.Length; place++)
            gathered[before + place] = values[places[place]];
        return gathered;
    }

    private void WriteUntilted(int unit, Span<double> untreated, Span<double> treated)
    {
        if (links.HasStrengths)
            WeightedCount.Exposure(LocalLaw(unit), links.Strengths(unit), untreated[..(Neighbours(unit) + 1)], treated);
        else
            LocalLaw(unit).Exposure(LocalPlace(unit), new double[Neighbours(unit) + 2], untreated, treated);
    }

    private ExposureChances Untilted(int unit)
    {
        double[] untreated = new double[Neighbours(unit) + 1];
        double[] treated = new double[untreated.Length];
        WriteUntilted(unit, untreated, treated);
        return new ExposureChances(untreated, treated);
    }

    /// <summary>What the tilt adds to log H at the unit's observed exposure.</summary>
    private double LogTilt(int unit)
    {
        if (Tilt is null)
            return 0;
        ExposureChances table = Untilted(unit);
        int length = Neighbours(unit) + 1;
        double logTotal = Tilt.Apply(table, new double[length], new double[length]);
        return Tilt.LogFactor(table, Treatment[unit], TreatedNeighbours(unit)) - logTotal;
    }

    private double LogCount(int unit)
    {
        TreatmentLaw local = LocalLaw(unit);
        int count = Treatment[unit] + TreatedNeighbours(unit);
        double[] included = new double[Neighbours(unit) + 2];
        local.Inclusion(LocalPlace(unit), included);
        return local.LogMasses[count] + Math.Log(Treatment[unit] == 1 ? included[count] : 1 - included[count]);
    }

    private double LogFromTable(int unit)
    {
        double[][] chances = [new double[Neighbours(unit) + 1], new double[Neighbours(unit) + 1]];
        Chances(unit, chances[0], chances[1]);
        return Math.Log(chances[Treatment[unit]][TreatedNeighbours(unit)]);
    }

    private double[] ByUnit(Func<int, double> value)
    {
        double[] values = new double[Units.Size];
        for (int unit = 0; unit < values.Length; unit++)
            values[unit] = value(unit);
        return values;
    }

    private int LocalPlace(int unit) => links.IsShared ? unit : 0;

    private TreatmentLaw LocalLaw(int unit) => links.IsShared ? _sharedLaw ??= NewLaw(unit) : NewLaw(unit);

    private TreatmentLaw NewLaw(int unit) =>
        Drawn?.Invoke(Local(Law.Chances, unit), Local(StudyUnits, unit), At(StudyUnits, links.Others(unit)))
        ?? localLaw(
            Local(Law.Chances, unit),
            At(Law.Chances, links.Others(unit)),
            At(Treatment, links.Others(unit)).Sum()
        );

    private T[] Local<T>(T[] values, int unit)
    {
        if (links.IsShared)
            return values[..links.Shared.Length];
        T[] local = At(values, links.Members(unit), before: 1);
        local[0] = values[unit];
        return local;
    }
}
