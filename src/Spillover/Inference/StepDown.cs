namespace Spillover.Inference;

/// <summary>
/// Romano and Wolf's p-values, from "Stepwise Multiple Testing as Formalized Data Snooping":
/// each effect is tested against the largest statistic among the outcomes that are no more
/// significant, with the multipliers that bands use.
/// </summary>
internal static class StepDown
{
    /// <summary>By outcome and row; null for a row that tests nothing.</summary>
    public static double?[][] Adjust((FittedRun Run, IReadOnlyList<Estimate> Rows)[] outcomes, Workers workers)
    {
        PointEstimator[] points = Array.ConvertAll(outcomes, outcome => new PointEstimator(outcome.Run));
        var maximum = new GaussianMaximum((ulong)outcomes[0].Run.Header.Settings.Seed);
        int[][]? places = Places(Array.ConvertAll(outcomes, outcome => outcome.Run), points);
        int psuCount = places?.Max(own => own.Max()) + 1 ?? 0;
        var families = (
            from outcome in outcomes.Index()
            from row in outcome.Item.Rows.Index()
            where row.Item is { Estimand.IsEffect: true, PValue: not null }
            orderby row.Item.PValue
            group (Outcome: outcome.Index, Row: row.Index, PValue: row.Item.PValue ?? 1) by (
                row.Item.Policy,
                row.Item.Parameter,
                row.Item.Estimand,
                row.Item.Scale,
                row.Item.Facet
            ) into family
            select family.ToArray()
        ).ToArray();

        double[] AdjustFamily((int Outcome, int Row, double PValue)[] family)
        {
            using var scratch = new Scratch();
            IReadOnlyList<Memory<double>>? series = places is null
                ? null
                : points[0]
                    .Pooling.AsIndependent(
                        Array.ConvertAll(family, test =>
                            Aligned(
                                points[test.Outcome]
                                    .Deviations(outcomes[test.Outcome].Run.Header.Layout.Rows[test.Row], 0, scratch)
                                    .Span,
                                places[test.Outcome],
                                psuCount
                            )
                        )
                    );
            if (series?.Any(one => !one.Span.ContainsAnyExcept(0)) == true)
                series = null;
            double[] values = new double[family.Length];
            for (int step = 0; step < values.Length; step++)
            {
                double own = family[step].PValue;
                double holm = Math.Min(1, own * (values.Length - step));
                double value = series is null
                    ? holm
                    : Math.Clamp(
                        maximum
                            .Evaluate([.. series.Skip(step)], 0.95, Student.NormalQuantile(Math.Max(own, 1e-300)))
                            .Tail,
                        own,
                        holm
                    );
                values[step] = Math.Max(value, values.ElementAtOrDefault(step - 1));
            }

            return values;
        }

        double?[][] adjusted = Array.ConvertAll(outcomes, outcome => new double?[outcome.Rows.Count]);
        foreach (
            var (family, values) in families.Zip(workers.Map(families.Length, family => AdjustFamily(families[family])))
        )
        {
            foreach (var (test, value) in family.Zip(values))
                adjusted[test.Outcome][test.Row] = value;
        }

        return adjusted;
    }

    /// <summary>
    /// Where each outcome's independent PSUs lie among those of all. Null if they cannot be
    /// matched, and Holm's bound then serves.
    /// </summary>
    private static int[][]? Places(FittedRun[] runs, PointEstimator[] points)
    {
        if (Array.TrueForAll(points, points[0].HasSamePsus))
            return Array.ConvertAll(points, own => Kernels.Sequence(own.Pooling.Length));
        if (
            runs.Zip(points)
                .Any(own =>
                    own.First.Variance.Dependents is not null || own.Second.Pooling.Length != own.First.Sizes.Length
                )
        )
        {
            return null;
        }
        var placeOf = runs.SelectMany(run => run.Ids!).Distinct().Index().ToDictionary(id => id.Item, id => id.Index);
        return Array.ConvertAll(runs, run =>
        {
            int[] places = new int[run.Sizes.Length];
            foreach (var (cluster, id) in run.Ids!.Index())
                places[run.Variance.Frame?.Psus[cluster] ?? cluster] = placeOf[id];
            return places;
        });
    }

    private static Memory<double> Aligned(ReadOnlySpan<double> deviations, int[] places, int psuCount)
    {
        double[] aligned = new double[psuCount];
        for (int psu = 0; psu < places.Length; psu++)
            aligned[places[psu]] = deviations[psu];
        return aligned;
    }
}
