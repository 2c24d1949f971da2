namespace Spillover.Preparation;

/// <summary>
/// Keeps the neighbours' features that predict nothing out of the models of a small study. A cluster's units share the error of
/// each such slope, and their weight compounds it. What is missed is weak in both models, and an estimate errs only by the product.
/// </summary>
internal sealed class FeatureScreen(Units units, double[]? outcome)
{
    // Threshold: With so many independent clusters, the models take all the neighbours' features. They then cost next to nothing,
    // and may matter in ways that no line shows.
    private const int FewestForAll = 300;

    // Threshold: Not so one whose variance lies in fewer effective clusters, as the share of neighbours with a rare trait may. A
    // line that is fitted without one of those clusters can be wild in it.
    private const int FewestBearing = 10;

    // Threshold: Of the others, a chance takes a feature that predicts its event with this z, as that of being seen always does. A needless one there can wreck a
    // cluster's weight.
    private const double LeastForChance = 2.5;

    // Threshold: The outcome's model also takes one that predicts the outcome with this z, since it does less harm there.
    private const double LeastForOutcome = 2;

    private readonly ClusteredData _data = units.Data;

    /// <summary>Those of these features that a model should see, beside a unit's own inputs.</summary>
    public Feature[] Telling(Feature[] features, ModelInputs own, Modelled modelled)
    {
        if (modelled == Modelled.BeingSeen && outcome is not null && _data.HasGaps(outcome))
        {
            return Predicting(
                features,
                [
                    .. outcome.Select(
                        (value, unit) =>
                            !_data.IsMeasured(unit) ? double.NaN
                            : double.IsNaN(value) ? 0
                            : 1
                    ),
                ],
                own,
                LeastForChance
            );
        }

        Feature[] doubtful = units.Independent < FewestForAll ? features : Array.FindAll(features, RestsOnFew);
        return doubtful is [] ? features : [.. features.Except(doubtful.Except(Predicting(doubtful, own, modelled)))];
    }

    private bool RestsOnFew(Feature feature)
    {
        double mean = feature.Values.Average();
        double[] deviations = Array.ConvertAll(feature.Values, value => value - mean);
        double[] squares = Products(deviations, deviations);

        // With no clusters, a unit and its neighbours count as one.
        double[] shared = units.HasClusters
            ? squares
            : Arrays.Of(squares.Length, unit => squares[unit] * (1 + units.Neighbourhood.Count(unit)));
        return Math.Pow(Kernels.Sum(squares), 2) < FewestBearing * Kernels.Dot(squares, shared);
    }

    private Feature[] Predicting(Feature[] features, ModelInputs own, Modelled modelled)
    {
        double[] dose = units.Dose;
        Feature[] ofTreatment = Predicting(
            features,
            [.. dose.Select((value, unit) => _data.IsEligible(unit) ? value : double.NaN)],
            own,
            LeastForChance
        );
        if (modelled == Modelled.Treatment || outcome is null)
            return ofTreatment;
        double[] shares = Array.ConvertAll(units.Exposure, share => double.IsFinite(share) ? share : 0);
        ModelInputs treated = own with { Features = [new("own", dose), new("share", shares), .. own.Features] };
        return [.. features.Intersect(ofTreatment.Concat(Predicting(features, outcome, treated, LeastForOutcome)))];
    }

    private Feature[] Predicting(Feature[] features, double[] response, ModelInputs given, double least)
    {
        double[] residuals = features is [] ? [] : LinearIndex.Residuals(response, given);
        return Array.FindAll(features, feature =>
        {
            double[] sums = Products(LinearIndex.Residuals(feature.Values, given), residuals);
            return Math.Abs(Kernels.Sum(sums)) > least * Math.Sqrt(Kernels.Dot(sums, sums));
        });
    }

    /// <summary>Summed by cluster, where there are any.</summary>
    private double[] Products(double[] left, double[] right) =>
        units.HasClusters
            ? Array.ConvertAll(_data.Clusters, cluster =>
                Kernels.Dot(left.AsSpan(cluster.Start, cluster.Size), right.AsSpan(cluster.Start))
            )
            : Arrays.Of(left.Length, unit => left[unit] * right[unit]);
}
