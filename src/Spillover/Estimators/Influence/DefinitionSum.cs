using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Influence;

/// <summary>
/// The influence value as the paper's Theorem 1 defines it, for any Q, φ, G and H: a sum over treatment vectors, or a
/// sample of them.
/// </summary>
internal sealed class DefinitionSum(
    Cluster cluster,
    ClusterNuisance nuisance,
    Allocation allocation,
    double[] residuals,
    UnitValues units
)
{
    // The mean at a fixed own treatment needs vectors that Q itself may never give, so no proposal is allowed to be
    // certain.
    private const double LeastProposal = 0.05;

    private readonly int _size = cluster.Size;
    private readonly int[] _vector = new int[cluster.Size];
    private readonly double[] _means = new double[cluster.Size],
        _neighbourMasses = new double[cluster.Size];
    private readonly Means[] _totals = new Means[cluster.Size];
    private double _mass,
        _treatedMass;

    public static double[] Residuals(Cluster cluster, ClusterNuisance nuisance)
    {
        double[] fitted = new double[cluster.Size],
            residuals = cluster.Outcome.ToArray();
        nuisance.OutcomeMeans(cluster.Treatment, fitted);
        Kernels.AddScaled(residuals, -1, fitted);
        return residuals;
    }

    public UnitValues Enumerate()
    {
        do Add(1);
        while (ClusterNuisance.NextVector(_vector));
        if (!(Math.Abs(_mass - 1) < 1e-6))
        {
            throw new InputException(
                $"A policy's probabilities sum to {_mass.Rounded(7)} in cluster "
                    + $"{cluster.Id.Quoted()}. They must sum to 1."
            );
        }

        return Finish();
    }

    [MethodImpl(Kernels.Hot)]
    public UnitValues Sample(int draws, bool uniform, ulong seed)
    {
        var random = new RandomStream(seed);
        double[] proposal = new double[_size];
        for (int j = 0; j < _size; j++)
            proposal[j] = uniform ? 0.5 : Math.Clamp(allocation.Proposal(j), LeastProposal, 1 - LeastProposal);
        for (int draw = 0; draw < draws; draw++)
        {
            double chance = 1;
            for (int j = 0; j < _size; j++)
            {
                int treated = _vector[j] = random.NextUniform() < proposal[j] ? 1 : 0;
                chance *= 1 - treated + (2 * treated - 1) * proposal[j];
            }
            Add(1 / (chance * draws));
        }
        return Finish();
    }

    /// <summary>The weighted residuals alone.</summary>
    public UnitValues WeightsOnly()
    {
        cluster.Treatment.CopyTo(_vector);
        double inverse = 1 / nuisance.TreatmentProbability(_vector);
        double ratio = allocation.Masses(_vector, _neighbourMasses, withInfluence: false) * inverse;
        for (int j = 0; j < _size; j++)
            units.Weights[j] = Means.Weights(ratio, _neighbourMasses[j] * inverse, _vector[j]);
        _totals.CopyTo(units.Influence, 0);
        units.AddWeighted(residuals);
        units.ShareTreated = ratio * cluster.TreatedCount / _size;
        return units;
    }

    [MethodImpl(Kernels.Hot)]
    private void Add(double weight)
    {
        double mass = allocation.Masses(_vector, _neighbourMasses, withInfluence: true);
        nuisance.OutcomeMeans(_vector, _means);
        int count = 0;
        for (int j = 0; j < _size; j++)
        {
            double own = _neighbourMasses[j];
            _totals[j] += weight * _means[j] * new Means(mass, _vector[j] * own, (1 - _vector[j]) * own);
            count += _vector[j];
        }
        double probability = weight * allocation.Probability(_vector);
        _mass += probability;
        _treatedMass += probability * count / _size;
    }

    private UnitValues Finish()
    {
        if (allocation.InfluenceAtObserved is not 0 and var atom)
        {
            cluster.Treatment.CopyTo(_vector);
            nuisance.OutcomeMeans(_vector, _means);
            double[] observed = [.. _means];
            for (int j = 0; j < _size; j++)
            {
                _vector[j] ^= 1;
                nuisance.OutcomeMeans(_vector, _means);
                _vector[j] ^= 1;
                _totals[j] +=
                    atom
                    * (
                        _vector[j] == 1
                            ? new Means(observed[j], observed[j], _means[j])
                            : new Means(observed[j], _means[j], observed[j])
                    );
            }
        }
        WeightsOnly().ShareTreated = _treatedMass / _mass;
        return units;
    }
}
