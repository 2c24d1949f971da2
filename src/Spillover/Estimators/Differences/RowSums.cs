using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Differences;

/// <summary>One row's sums over its cells, by PSU.</summary>
internal sealed class RowSums(SeriesKey key, int psuCount)
{
    public SeriesKey Key => key;

    /// <summary>Of the unit-periods that it averages over.</summary>
    public double[] Weights { get; } = Cleared(psuCount);

    public double[] Outcomes { get; } = Cleared(psuCount);

    public double[] Effects { get; } = Cleared(psuCount);

    /// <summary>Of the treated or exposed among those unit-periods.</summary>
    public double[] Exposed
    {
        get => field ?? Weights;
        init;
    }

    public double[] ControlShares { get; } = Cleared(psuCount);

    public double[] ControlDeviations { get; } = Cleared(psuCount);

    /// <summary>By PSU, the weight of the unit-periods whose outcome is that of their base.</summary>
    public Dictionary<int, double> UnchangedMembers { get; } = [];

    public Dictionary<int, double> UnchangedControls { get; } = [];

    /// <summary>By PSU, the weight of the cells of which it is the only control.</summary>
    public Dictionary<int, double> Lone { get; } = [];

    /// <summary>By cause, the weight of the members that no control resembles.</summary>
    public Dictionary<string, double> Unmatched { get; } = [];

    /// <summary>The weight of the cells with too few controls for their covariates.</summary>
    public double Unadjusted { get; set; }

    public double Weight => Kernels.Sum(Weights);

    public double Effect => Kernels.Sum(Effects) / Weight;

    /// <summary>The number of equal PSUs that would give the same variance.</summary>
    public static double Effective(ReadOnlySpan<double> weights, Dependents? dependents = null) =>
        Kernels.Dot(weights, weights) + (dependents?.Between(weights) ?? 0) is > 0 and var pairs
            ? Math.Pow(Kernels.Sum(weights), 2) / pairs
            : 0;

    [MethodImpl(Kernels.Hot)]
    public RowSums Add(IEnumerable<ComparedCell> cells)
    {
        foreach (ComparedCell cell in cells)
        {
            double size = 0;
            foreach (ComparedUnit unit in cell.Units.AsSpan())
            {
                Weights[unit.Psu] += unit.Weight;
                Outcomes[unit.Psu] += unit.Weight * unit.Outcome;
                Effects[unit.Psu] += unit.Weight * unit.Effect;
                if (unit.IsUnchanged)
                    UnchangedMembers[unit.Psu] = UnchangedMembers.GetValueOrDefault(unit.Psu) + unit.Weight;
                size += unit.Weight;
            }

            Kernels.AddScaled(ControlShares, size, cell.Controls.Shares.Span);
            Kernels.AddScaled(ControlDeviations, size, cell.Controls.Deviations.Span);
            AddTo(
                UnchangedControls,
                size,
                cell.UnchangedControls.Select(control => KeyValuePair.Create(control.Psu, control.Share))
            );
            AddTo(Unmatched, 1, cell.Unmatched);
            if (cell.Controls.Lone is >= 0 and var lone)
                Lone[lone] = Lone.GetValueOrDefault(lone) + size;
            Unadjusted += cell.IsUnadjusted ? size : 0;
        }

        return this;
    }

    /// <summary>
    /// Adds another row's effect, as that of unit-periods with these weights, of which it compared only some.
    /// </summary>
    public void AddStandingFor(RowSums row, double[] present)
    {
        double factor = Kernels.Sum(present) / row.Weight;
        Kernels.AddScaled(Effects, factor, row.Effects);
        Kernels.AddScaled(Effects, -factor * row.Effect, row.Weights);
        Kernels.AddScaled(Effects, row.Effect, present);
        Kernels.AddScaled(Exposed, factor, row.Weights);
        Kernels.AddScaled(ControlShares, factor, row.ControlShares);
        Kernels.AddScaled(ControlDeviations, factor, row.ControlDeviations);
        AddTo(UnchangedMembers, factor, row.UnchangedMembers);
        AddTo(UnchangedControls, factor, row.UnchangedControls);
        AddTo(Lone, factor, row.Lone);
        AddTo(Unmatched, factor, row.Unmatched);
        Unadjusted += factor * row.Unadjusted;
    }

    private static void AddTo<T>(Dictionary<T, double> sums, double factor, IEnumerable<KeyValuePair<T, double>> values)
        where T : notnull
    {
        foreach (var (key, value) in values)
            sums[key] = sums.GetValueOrDefault(key) + factor * value;
    }

    /// <summary>
    /// Fresh memory that is read before it is written is mapped twice, which costs more than all the sums.
    /// </summary>
    private static double[] Cleared(int length)
    {
        double[] values = GC.AllocateUninitializedArray<double>(length);
        Array.Clear(values);
        return values;
    }
}
